"""The built-in effects.

An effect is a viper function `(frame, i, end, time, amount)`. For each pixel, from word `i` up to
`end` in steps of three, it writes a palette index (0 to 65535) to `frame[i]` and a value (0 to
32767, as the eye sees it) to `frame[i + 1]`. `time` is in milliseconds, already scaled by the speed
and below 2**28; `amount` is the intensity, 0 to 255. An effect keeps no state, so it runs at the
same pace at any frame rate. Products must fit 31 bits, or be masked straight away.

The function is named after its effect, as `colour_loop` is after "Colour loop". Small boards run
it as bytecode, where what is worked out for each pixel must stay below 2**30, or it would allocate.
"""

from collections import namedtuple

from . import tables as tables

# `module` names the module that has the effect's function. `palette` is its default palette, or ""
# for the light's colour. `is_ring` means that it runs from the palette's end into its start. An
# effect for which `moves` is false needs no new frames. An own effect has a `formula` in place of a
# function.
Effect = namedtuple("Effect", ("name", "module", "palette", "is_ring", "moves", "formula"))
OWN: "dict[str, Effect]" = {}  # These are the formulas that are loaded, by name.


def _effect(name: str, module: str, palette: str = "", trait: str = "") -> Effect:
    return Effect(name, module, palette, trait == "ring", trait != "still", None)


ALL = (
    _effect("Aurora", "glowing", "Aurora"),
    _effect("Breathe", "glowing"),
    _effect("Candle", "glowing", "Candlelight"),
    _effect("Chase", "moving"),
    _effect("Colour loop", "glowing", "Rainbow", "ring"),
    _effect("Comet", "moving"),
    _effect("Fairy lights", "sparkling", "Festive"),
    _effect("Fire", "glowing", "Fire"),
    _effect("Fireflies", "sparkling", "Forest"),
    _effect("Gradient", "glowing", "Sunset", "still"),
    _effect("Heartbeat", "moving"),
    _effect("Lava", "glowing", "Lava"),
    _effect("Ocean", "glowing", "Ocean"),
    _effect("Plasma", "glowing", "Neon"),
    _effect("Rain", "sparkling", "Ice"),
    _effect("Rainbow", "moving", "Rainbow", "ring"),
    _effect("Ripple", "sparkling", "Ocean"),
    _effect("Scanner", "moving"),
    _effect("Sparkle", "sparkling"),
    _effect("Stripes", "moving", "Candy"),
    _effect("Sunrise", "glowing", "Dawn"),
    _effect("Twinkle", "sparkling", "Starlight"),
    _effect("Wipe", "moving", "Neon"),
)
del _effect


def find(name: str) -> "Effect | None":
    for effect in ALL:
        if effect.name == name:
            return effect
    return OWN.get(name)
