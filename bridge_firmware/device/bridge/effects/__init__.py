"""The effects.

An effect is a viper function `(frame, i, end, time, amount)`. For each pixel, from word `i` up to
`end` in steps of three, it writes a palette index (0 to 65535) to `frame[i]` and a value (0 to
32767, as the eye sees it) to `frame[i + 1]`. `time` is in milliseconds, already scaled by the speed
and below 2**28; `amount` is the intensity, 0 to 255. An effect keeps no state, so it runs at the
same pace at any frame rate. Products must fit 31 bits, or be masked straight away.
"""

from . import glowing, moving, sparkling

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    Effect = tuple[str, Callable[..., object], str, str]

# Name, function, default palette ("" for the light's colour) and trait: a "ring" runs off the end
# of the palette into its start, and a "still" needs no frames.
ALL: "tuple[Effect, ...]" = (
    ("Aurora", glowing.aurora, "Aurora", ""),
    ("Breathe", glowing.breathe, "", ""),
    ("Candle", glowing.candle, "Candlelight", ""),
    ("Chase", moving.chase, "", ""),
    ("Colour loop", glowing.colour_loop, "Rainbow", "ring"),
    ("Comet", moving.comet, "", ""),
    ("Fairy lights", sparkling.fairy_lights, "Festive", ""),
    ("Fire", glowing.fire, "Fire", ""),
    ("Fireflies", sparkling.fireflies, "Forest", ""),
    ("Gradient", glowing.gradient, "Sunset", "still"),
    ("Heartbeat", moving.heartbeat, "", ""),
    ("Lava", glowing.lava, "Lava", ""),
    ("Ocean", glowing.ocean, "Ocean", ""),
    ("Plasma", glowing.plasma, "Neon", ""),
    ("Rain", sparkling.rain, "Ice", ""),
    ("Rainbow", moving.rainbow, "Rainbow", "ring"),
    ("Ripple", sparkling.ripple, "Ocean", ""),
    ("Scanner", moving.scanner, "", ""),
    ("Sparkle", sparkling.sparkle, "", ""),
    ("Stripes", moving.stripes, "Candy", ""),
    ("Sunrise", glowing.sunrise, "Dawn", ""),
    ("Twinkle", sparkling.twinkle, "Starlight", ""),
    ("Wipe", moving.wipe, "Neon", ""),
)


def find(name: "str | None") -> "Effect | None":
    for effect in ALL:
        if effect[0] == name:
            return effect
    return None
