"""What one light draws at each moment: its fade, and its effect's clock."""

from array import array

import micropython
from micropython import const

from .paint import copy, shade, solid, tint

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from ..effects import Effect

    Colour = tuple[int, int, int, int]  # red, green and blue duty; mireds × 64, or 0 if not a white

FRAME_MS = const(16)
REFRESH_MS = const(2000)  # a still chain is sent again, in case its LEDs were plugged in late
FULL = const(32768)
COOLEST = const(9846)  # 6500 K in mireds × 64
WARMEST = const(33685)  # 1900 K
_TICKS = const(0x3FFFFFFF)

# A layer's vector. FROM, TO and NOW each hold a lightness from 0 to FULL, then a Colour.
_LIGHT = const(0)  # NOW as linear light, in the form that paint.py takes
_FROM = const(4)
_TO = const(9)
_NOW = const(14)
_STARTED = const(19)
_DURATION = const(20)  # plus 1, and 0 once the fade is over
_WAIT = const(21)  # milliseconds until there is something new to draw
_MOVES = const(22)  # whether the effect does
_TIME = const(23)  # the effect's milliseconds
_REMAINDER = const(24)
_LAST = const(25)
_PACE = const(26)  # the effect's milliseconds in 256 real ones
_SIZE = const(27)


@micropython.viper
def luminance(lightness: int) -> int:
    """Turn CIE lightness, 0 to FULL, into linear light, 0 to 65536."""
    if lightness >= FULL:
        return 65536
    if lightness < 2621:
        return lightness * 7255 >> 15
    root = (lightness + 5243) * 28248 >> 15
    return (root * root >> 14) * root >> 15


@micropython.viper
def _look_up(v: ptr32, group: int, whites: ptr16) -> object:
    """Set the duties of a white in FROM, TO or NOW from its mireds.

    `whites` has 16 colours at even steps of mireds from COOLEST to WARMEST, and a spare one.
    """
    place = (v[group + 4] - COOLEST) * 61440 // (WARMEST - COOLEST)
    at = (place >> 12) * 3
    for i in range(3):
        cooler = whites[at + i]
        v[group + 1 + i] = cooler + ((whites[at + 3 + i] - cooler) * (place & 4095) >> 12)


@micropython.viper
def _advance(vector: object, whites: object, now: int) -> int:
    """Bring a vector up to `now`, and return the effect's time."""
    v = ptr32(vector)
    passed = ((now - v[_LAST]) & 0x7FFF) * v[_PACE] + v[_REMAINDER]
    v[_LAST] = now
    v[_REMAINDER] = passed & 255
    time = v[_TIME] + (passed >> 8)
    # Going back by a power of two keeps periodic effects seamless, and a finished sunrise up.
    v[_TIME] = time - 0x8000000 if time >= 0x10000000 else time

    wait = REFRESH_MS
    duration = v[_DURATION] - 1
    if duration >= 0:
        # 4096 steps are more than an eye can tell apart.
        wait = duration >> 12 if duration >> 12 > FRAME_MS else FRAME_MS
        elapsed = (now - v[_STARTED]) & _TICKS
        done = FULL
        if elapsed >= duration:
            v[_DURATION] = 0
        else:
            while duration > 32767:
                duration >>= 1
                elapsed >>= 1
            done = (elapsed << 15) // duration
        v[_NOW] = v[_FROM] + ((v[_TO] - v[_FROM]) * done >> 15)
        v[_NOW + 1] = v[_FROM + 1] + ((v[_TO + 1] - v[_FROM + 1]) * done >> 15)
        v[_NOW + 2] = v[_FROM + 2] + ((v[_TO + 2] - v[_FROM + 2]) * done >> 15)
        v[_NOW + 3] = v[_FROM + 3] + ((v[_TO + 3] - v[_FROM + 3]) * done >> 15)
        v[_NOW + 4] = v[_FROM + 4] + ((v[_TO + 4] - v[_FROM + 4]) * done >> 15)
        if v[_FROM + 4] and v[_TO + 4]:
            _look_up(vector, _NOW, whites)  # from one white to another, along the black-body curve
        elif done < FULL:
            v[_NOW + 4] = 0
        light = int(luminance(v[_NOW]))
        v[_LIGHT] = (light + 1) >> 1
        v[_LIGHT + 1] = uint(v[_NOW + 1] * light + 32768) >> 16
        v[_LIGHT + 2] = uint(v[_NOW + 2] * light + 32768) >> 16
        v[_LIGHT + 3] = uint(v[_NOW + 3] * light + 32768) >> 16
    v[_WAIT] = FRAME_MS if v[_MOVES] and v[_NOW] else wait
    return v[_TIME]


class Layer:
    """Draws the frame's words from `first` up to `end`."""

    amount = 0

    def __init__(self, first: int, end: int, whites: "array[int]") -> None:
        self.first = first
        self.end = end
        self.whites = whites
        self.vector = array("i", bytes(4 * _SIZE))
        self.choose(None, None)

    def choose(self, effect: "Effect | None", source: "array[int] | bytearray | None") -> None:
        """Draw an effect in a palette or in the layer's colour; or a canvas; or just the colour."""
        self.effect = effect
        self.source = source
        self.vector[_MOVES] = bool(effect and effect[3] != "still")
        finish = (shade if source else tint) if effect else (copy if source else solid)
        # Unpacking a tuple is much cheaper than reading as many attributes on every frame.
        places = (self.first, self.end, self.vector, self.whites, self.amount, _advance)
        self.steps: tuple[Any, ...] = places + (effect and effect[1], finish, source)

    def lit(self) -> bool:
        return self.vector[_NOW] > 0

    def colour(self) -> "tuple[int, ...]":
        return tuple(self.vector[_LIGHT + 1 : _LIGHT + 4])

    def take_over(self, other: "Layer") -> None:
        """Carry on from what another layer is showing."""
        self.vector[:] = other.vector
        self.choose(other.effect, other.source)

    def tune(self, speed: int, intensity: int) -> None:
        """Take the two settings, 0 to 100. Speed spans ⅛ to 8 times an effect's own pace."""
        self.vector[_PACE] = round(256 * 2 ** ((speed - 50) * 0.06))
        self.amount = intensity * 255 // 100
        self.choose(self.effect, self.source)

    def rewind(self, now: int) -> None:
        self.vector[_TIME] = 0
        self.vector[_LAST] = now

    def fade_to(self, lightness: int, colour: "Colour", duration_ms: int, now: int) -> None:
        """Fade from what is showing. Out of the dark, or into it, only the lightness changes."""
        v = self.vector
        v[_FROM : _FROM + 5] = v[_NOW : _NOW + 5]
        v[_TO : _TO + 5] = array("i", (lightness,) + colour)
        if colour[3]:
            _look_up(v, _TO, self.whites)
        if not v[_FROM]:
            v[_FROM + 1 : _FROM + 5] = v[_TO + 1 : _TO + 5]
        elif not lightness:
            v[_TO + 1 : _TO + 5] = v[_FROM + 1 : _FROM + 5]
        v[_STARTED] = now
        v[_DURATION] = duration_ms + 1
        _advance(v, self.whites, now)

    @micropython.viper
    def draw(self, frame: object, now: int) -> int:
        """Draw, and return the milliseconds until there is something new to draw."""
        first, end, vector, whites, amount, advance, effect, finish, source = self.steps
        time = advance(vector, whites, now)
        if effect:
            effect(frame, first, end, time, amount)
        finish(frame, first, source, end, vector)
        return int(vector[_WAIT])
