"""What one light draws at each moment: its two fades, and its effect's clock."""

from array import array

import micropython
from micropython import const

from ..effects.loops import loop_of
from .colour import DIMMEST, look_up, luminance
from .paint import copy, shade, solid, tint

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from ..effects import Effect
    from .colour import Colour

FRAME_MS = const(16)
# A still chain is sent again this often, in case its LEDs were plugged in late.
REFRESH_MS = const(2000)
_TICKS = const(0x3FFFFFFF)

# These are the places in a layer's vector. Its first four words are what paint.py calls `light`.
_GAIN = const(0)
_LIGHT = const(1)
# Each fade has a clock: the tick at which it started, and its ms plus 1, or 0 once it is over.
_LEVEL_CLOCK = const(4)
_COLOUR_CLOCK = const(6)
_LEVEL_FROM = const(8)  # The three levels are lightnesses.
_LEVEL_TO = const(9)
LEVEL = const(10)
_COLOUR_FROM = const(11)  # Each of the three colours is a Colour, which takes five places.
_COLOUR_TO = const(16)
_COLOUR = const(21)
_MIREDS = const(3)
COLOUR_DEPTH = const(25)
_WAIT = const(26)  # There is something new to draw in this many milliseconds.
_MOVES = const(27)  # This says whether the effect moves.
TIME = const(28)  # This is the effect's clock, in milliseconds.
REMAINDER = const(29)  # The clock has this many 256ths of a millisecond more.
LAST = const(30)  # The clock was last advanced at this tick.
PACE = const(31)  # The effect's clock gains this many milliseconds in 256 real ones.
LIT = const(32)  # This is the level as a gain, from 0 to FULL.
UNDIMMED = const(33)  # If this is set, the layer draws at full brightness and a dimmer dims it.
HAS_SOURCE = const(34)  # If this is set, a palette or a frame gives the colours.
HOLDS = const(35)  # If this is set, the level waits for the fade's end, as under a wipe.
LAPS = const(36)  # This counts how often TIME has gone back.
# The rest are not taken over from another layer. A frame reads words faster than attributes.
FIRST = const(37)
END = const(38)
AMOUNT = const(39)  # This is the intensity, from 0 to 255.
WIDTH = const(40)  # A row has this many pixels, or 0 on a line.
_SIZE = const(41)


@micropython.viper
def _advance(vector: object, whites: object, now: int) -> int:
    """Bring a vector up to `now`, and return the effect's time."""
    v = ptr32(vector)
    passed = ((now - v[LAST]) & 0x7FFF) * v[PACE] + v[REMAINDER]
    v[LAST] = now
    v[REMAINDER] = passed & 255
    time = v[TIME] + (passed >> 8)
    # Going back by a power of two keeps periodic effects seamless, and a finished sunrise up.
    if time >= 0x10000000:
        time -= 0x8000000
        v[LAPS] = v[LAPS] + 1
    v[TIME] = time

    v[_WAIT] = REFRESH_MS
    fading = v[_LEVEL_CLOCK + 1] | v[_COLOUR_CLOCK + 1]
    for clock in range(_LEVEL_CLOCK, _LEVEL_FROM, 2):
        duration = v[clock + 1] - 1
        if duration < 0:
            continue
        # 4096 steps are more than an eye can tell apart.
        wait = (duration >> 12) if (duration >> 12) > int(FRAME_MS) else int(FRAME_MS)
        if wait < v[_WAIT]:
            v[_WAIT] = wait
        elapsed = (now - v[clock]) & _TICKS
        done = 32768  # This says how far the fade has come, from 0 to 32768.
        if elapsed >= duration:
            v[clock + 1] = 0
        else:
            while duration > 32767:
                duration >>= 1
                elapsed >>= 1
            done = (elapsed << 15) // duration
        if clock == _LEVEL_CLOCK:
            if v[HOLDS] and v[clock + 1]:
                done = 0
            v[LEVEL] = v[_LEVEL_FROM] + (((v[_LEVEL_TO] - v[_LEVEL_FROM]) * done) >> 15)
            continue
        for i in range(5):
            start = v[_COLOUR_FROM + i]
            v[_COLOUR + i] = start + (((v[_COLOUR_TO + i] - start) * done) >> 15)
        if v[_COLOUR_FROM + _MIREDS] and v[_COLOUR_TO + _MIREDS]:
            # A fade between two whites follows the black-body curve.
            look_up(vector, _COLOUR, whites)
        elif v[_COLOUR_CLOCK + 1]:
            v[_COLOUR + _MIREDS] = 0
    if fading:
        level = v[LEVEL]
        light = int(luminance(level))
        v[LIT] = (light + 1) >> 1
        if v[UNDIMMED]:
            level = 32768
            light = 65536
        v[_GAIN] = (light + 1) >> 1
        dimmest = int(DIMMEST)
        if level > dimmest and v[COLOUR_DEPTH] < 32768:
            light = int(luminance(dimmest + (((level - dimmest) * v[COLOUR_DEPTH]) >> 15)))
        for i in range(3):
            v[_LIGHT + i] = uint(v[_COLOUR + i] * light + 32768) >> 16
    if v[_MOVES] and v[LEVEL]:
        v[_WAIT] = FRAME_MS
    return v[TIME]


class Layer:
    """A layer draws one light's pixels into a frame."""

    drawn = False  # A zone's layer is not drawn while the zone shows what its chain does.
    palette = ""  # `source` was built from the palette of this name.

    def __init__(self, first: int, count: int, whites: "array[int]") -> None:
        self.first = 3 * first  # `first` and `end` count the frame's words.
        self.end = 3 * (first + count)
        self.whites = whites
        self.vector = array("i", bytes(4 * _SIZE))
        self.vector[FIRST], self.vector[END] = self.first, self.end
        self.effect: Effect | None = None
        self.loop: Callable[..., object] | None = None
        self.choose(None, None)

    def choose(self, effect: "Effect | None", source: "array[int] | bytearray | None") -> None:
        """Draw an effect in a palette or in the layer's colour; or a frame; or just the colour."""
        if effect is not self.effect:
            self.loop = loop_of(effect) if effect and not effect.formula else None
        self.effect = effect
        self.source = source
        self.vector[_MOVES] = bool(effect and effect.moves)
        self.vector[HAS_SOURCE] = bool(source)
        self.finish: Callable[..., object] = (
            (shade if source else tint) if effect else (copy if source else solid)
        )
        if effect and effect.formula:
            self.finish = effect.formula.draw

    def level(self) -> int:
        return self.vector[LEVEL]

    def target_level(self) -> int:
        return self.vector[_LEVEL_TO]

    def colour(self) -> "Colour":
        return self.vector[_COLOUR : _COLOUR + 5]

    def target_colour(self) -> "Colour":
        return self.vector[_COLOUR_TO : _COLOUR_TO + 5]

    def fades_ms(self, now: int) -> "tuple[int, int]":
        """Return the whole lengths of the level's and the colour's fades, or -1 if one is over."""
        _advance(self.vector, self.whites, now)
        return self.vector[_LEVEL_CLOCK + 1] - 1, self.vector[_COLOUR_CLOCK + 1] - 1

    def level_left_ms(self, now: int) -> int:
        """Return what is left of the level's fade, which must be running."""
        return self.vector[_LEVEL_CLOCK + 1] - ((now - self.vector[_LEVEL_CLOCK]) & _TICKS)

    def take_over(self, other: "Layer") -> None:
        """Carry on from what another layer is showing, fades and all."""
        self.vector[:FIRST] = other.vector[:FIRST]
        self.palette, self.effect, self.loop = other.palette, other.effect, other.loop
        self.choose(other.effect, other.source)

    def tune(self, speed: int, intensity: int) -> None:
        """Take the two settings, 0 to 100. Speed spans ⅛ to 8 times an effect's own pace."""
        self.vector[PACE] = round(256 * 2 ** ((speed - 50) * 0.06))
        self.vector[AMOUNT] = intensity * 255 // 100

    def rewind(self, now: int) -> None:
        self.vector[TIME] = self.vector[LAPS] = 0
        self.vector[LAST] = now

    def fade_level(self, level: int, duration_ms: int, now: int) -> None:
        self.vector[_LEVEL_FROM] = self.vector[LEVEL]
        self.vector[_LEVEL_TO] = level
        self.vector[HOLDS] = False
        self._start(_LEVEL_CLOCK, duration_ms, now)

    def fade_colour(self, colour: "Colour", duration_ms: int, now: int) -> None:
        """Start a fade of the colour. A layer that is dark takes the colour at once."""
        self.vector[_COLOUR_FROM : _COLOUR_FROM + 5] = self.colour()
        self.vector[_COLOUR_TO : _COLOUR_TO + 5] = colour
        self._start(_COLOUR_CLOCK, duration_ms if self.level() else 0, now)

    def _start(self, clock: int, duration_ms: int, now: int) -> None:
        self.vector[clock] = now
        self.vector[clock + 1] = duration_ms + 1
        _advance(self.vector, self.whites, now)

    @micropython.viper
    def draw(self, frame: object, now: int) -> int:
        """Draw, and return the milliseconds until there is something new to draw."""
        vector, loop = self.vector, self.loop
        v = ptr32(vector)
        time = _advance(vector, self.whites if v[_COLOUR_CLOCK + 1] else b"", now)
        if loop:
            loop(frame, v[FIRST], v[END], time, v[AMOUNT])
        self.finish(frame, self.source, v[FIRST], v[END], vector)
        return v[_WAIT]
