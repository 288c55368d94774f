"""The names of the firmware's effects and palettes, for while no bridge is there to ask."""

EFFECTS = (
    *("Aurora", "Breathe", "Candle", "Chase", "Colour loop", "Comet", "Fairy lights", "Fire"),
    *("Fireflies", "Gradient", "Heartbeat", "Lava", "Ocean", "Plasma", "Rain", "Rainbow"),
    *("Ripple", "Scanner", "Sparkle", "Stripes", "Sunrise", "Twinkle", "Wipe"),
)
AUTOMATIC = "Automatic"
# Those that Automatic can stand for.
PALETTES = (
    *("Light's colour", "Aurora", "Candlelight", "Candy", "Dawn", "Festive", "Fire", "Forest"),
    *("Ice", "Lava", "Neon", "Ocean", "Pastel", "Rainbow", "Starlight", "Sunset"),
)
