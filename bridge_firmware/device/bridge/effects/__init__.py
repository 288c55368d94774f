"""The effects.

An effect is a viper function `(frame, i, end, time, amount)`. For each pixel, from word `i` up to
`end` in steps of three, it writes a palette index (0 to 65535) to `frame[i]` and a value (0 to
32767, as the eye sees it) to `frame[i + 1]`. `time` is in milliseconds, already scaled by the speed
and below 2**28; `amount` is the intensity, 0 to 255. An effect keeps no state, so it runs at the
same pace at any frame rate. Products must fit 31 bits, or be masked straight away.

The function is named after its effect, as `colour_loop` is after "Colour loop". Small boards may
run it as bytecode, so what is worked out for each pixel must stay below 2**30, or it would allocate.
"""

from collections import namedtuple

from ..board import chip
from . import tables as tables

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

# `palette` is its default, or "" for the light's colour. A ring runs off the end of the palette
# into its start. One that does not move needs no frames. A `formula` draws in place of a loop.
Effect = namedtuple("Effect", ("name", "palette", "is_ring", "moves", "formula"))
OWN: "dict[str, Effect]" = {}  # the formulas that are loaded
MACHINE_CODE: "dict[str, Any]" = {}  # the loops that are loaded as such, by their functions' names


def _effect(name: str, palette: str = "", trait: str = "") -> Effect:
    return Effect(name, palette, trait == "ring", trait != "still", None)


ALL = (
    _effect("Aurora", "Aurora"),
    _effect("Breathe"),
    _effect("Candle", "Candlelight"),
    _effect("Chase"),
    _effect("Colour loop", "Rainbow", "ring"),
    _effect("Comet"),
    _effect("Fairy lights", "Festive"),
    _effect("Fire", "Fire"),
    _effect("Fireflies", "Forest"),
    _effect("Gradient", "Sunset", "still"),
    _effect("Heartbeat"),
    _effect("Lava", "Lava"),
    _effect("Ocean", "Ocean"),
    _effect("Plasma", "Neon"),
    _effect("Rain", "Ice"),
    _effect("Rainbow", "Rainbow", "ring"),
    _effect("Ripple", "Ocean"),
    _effect("Scanner"),
    _effect("Sparkle"),
    _effect("Stripes", "Candy"),
    _effect("Sunrise", "Dawn"),
    _effect("Twinkle", "Starlight"),
    _effect("Wipe", "Neon"),
)
del _effect


def find(name: str) -> "Effect | None":
    for effect in ALL:
        if effect.name == name:
            return effect
    return OWN.get(name)


def _function_name(effect: Effect) -> str:
    return effect.name.lower().replace(" ", "_")


def loop_of(effect: Effect) -> "Any":
    """Return a built-in effect's function, and load it first if need be."""
    name = _function_name(effect)
    if name in MACHINE_CODE:
        return MACHINE_CODE[name]
    from .singly import load

    return load(name)


if chip.HAS_PSRAM or chip.NAME == "ESP32S3":
    from . import glowing, moving, sparkling

    for _each in ALL:
        _name = _function_name(_each)
        for _group in (glowing, moving, sparkling):
            if hasattr(_group, _name):
                MACHINE_CODE[_name] = getattr(_group, _name)
