"""The names of the firmware's effects and palettes, which are needed even without a bridge."""

EFFECTS = (
    *("Aurora", "Breathe", "Candle", "Chase", "Colour loop", "Comet", "Fairy lights", "Fire"),
    *("Fireflies", "Gradient", "Heartbeat", "Lava", "Ocean", "Plasma", "Rain", "Rainbow"),
    *("Ripple", "Scanner", "Sparkle", "Stripes", "Sunrise", "Twinkle", "Wipe"),
)
AUTOMATIC = "Automatic"
# Automatic can stand for any of these.
PALETTES = (
    *("Light's colour", "Aurora", "Candlelight", "Candy", "Dawn", "Festive", "Fire", "Forest"),
    *("Ice", "Lava", "Neon", "Ocean", "Pastel", "Rainbow", "Starlight", "Sunset"),
)
