"""The effects.

An effect is a viper function `(frame, i, end, time, amount)`. For each pixel, from word `i` up to
`end` in steps of three, it writes a palette index (0 to 65535) to `frame[i]` and a value (0 to
32767, as the eye sees it) to `frame[i + 1]`. `time` is in milliseconds, already scaled by the speed
and below 2**28; `amount` is the intensity, 0 to 255. An effect keeps no state, so it runs at the
same pace at any frame rate. Products must fit 31 bits, or be masked straight away.
"""

from collections import namedtuple

from . import glowing, moving, sparkling

# `palette` is its default, or "" for the light's colour. A ring runs off the end of the palette
# into its start. One that does not move needs no frames. A `formula` draws in place of a loop.
Effect = namedtuple("Effect", ("name", "loop", "palette", "is_ring", "moves", "formula"))
OWN: "dict[str, Effect]" = {}  # the formulas that are loaded


def _effect(name: str, loop: object, palette: str = "", trait: str = "") -> Effect:
    return Effect(name, loop, palette, trait == "ring", trait != "still", None)


ALL = (
    _effect("Aurora", glowing.aurora, "Aurora"),
    _effect("Breathe", glowing.breathe),
    _effect("Candle", glowing.candle, "Candlelight"),
    _effect("Chase", moving.chase),
    _effect("Colour loop", glowing.colour_loop, "Rainbow", "ring"),
    _effect("Comet", moving.comet),
    _effect("Fairy lights", sparkling.fairy_lights, "Festive"),
    _effect("Fire", glowing.fire, "Fire"),
    _effect("Fireflies", sparkling.fireflies, "Forest"),
    _effect("Gradient", glowing.gradient, "Sunset", "still"),
    _effect("Heartbeat", moving.heartbeat),
    _effect("Lava", glowing.lava, "Lava"),
    _effect("Ocean", glowing.ocean, "Ocean"),
    _effect("Plasma", glowing.plasma, "Neon"),
    _effect("Rain", sparkling.rain, "Ice"),
    _effect("Rainbow", moving.rainbow, "Rainbow", "ring"),
    _effect("Ripple", sparkling.ripple, "Ocean"),
    _effect("Scanner", moving.scanner),
    _effect("Sparkle", sparkling.sparkle),
    _effect("Stripes", moving.stripes, "Candy"),
    _effect("Sunrise", glowing.sunrise, "Dawn"),
    _effect("Twinkle", sparkling.twinkle, "Starlight"),
    _effect("Wipe", moving.wipe, "Neon"),
)
del _effect


def find(name: str) -> "Effect | None":
    for effect in ALL:
        if effect.name == name:
            return effect
    return OWN.get(name)
