"""What one light draws at each moment: its fade, and its effect's clock."""

from array import array

import micropython
from micropython import const

from .paint import copy, fill, shade, tint

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..effects import Effect

    Colour = tuple[int, int, int, int]  # red, green and blue duty; mireds × 64, or 0 if not a white

FRAME_MS = const(16)
REFRESH_MS = const(2000)  # a still chain is sent again, in case its LEDs were plugged in late
FULL = const(32768)
COOLEST = const(9846)  # 6500 K in mireds × 64
WARMEST = const(33685)  # 1900 K
_TICKS = const(0x3FFFFFFF)

# A layer's vector. FROM, TO and NOW each hold a lightness from 0 to FULL, then a Colour.
_FROM = const(0)
_TO = const(5)
_NOW = const(10)
_STARTED = const(15)
_DURATION = const(16)  # 0 once the fade is over
_TIME = const(17)  # the effect's milliseconds
_REMAINDER = const(18)
_LAST = const(19)
_PACE = const(20)  # the effect's milliseconds in 256 real ones
_GAIN = const(21)  # the lightness as linear light, 0 to FULL
_OUT = const(22)  # the colour × that light
_SIZE = const(25)


@micropython.viper
def progress(started: int, duration: int, now: int) -> int:
    """Return how much of a duration has passed, from 0 to FULL."""
    elapsed = (now - started) & _TICKS
    if elapsed >= duration:
        return FULL
    while duration > 32767:
        duration >>= 1
        elapsed >>= 1
    return (elapsed << 15) // duration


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
    """Bring a vector up to `now`, and return how long until its fade needs the next frame."""
    v = ptr32(vector)
    passed = ((now - v[_LAST]) & 0x7FFF) * v[_PACE] + v[_REMAINDER]
    v[_LAST] = now
    v[_REMAINDER] = passed & 255
    time = v[_TIME] + (passed >> 8)
    # Going back by a power of two keeps periodic effects seamless, and a finished sunrise up.
    v[_TIME] = time - 0x8000000 if time >= 0x10000000 else time

    duration = v[_DURATION]
    if not duration:
        return REFRESH_MS
    done = int(progress(v[_STARTED], duration - 1, now))
    if done == FULL:
        v[_DURATION] = 0
    for i in range(5):
        v[_NOW + i] = v[_FROM + i] + ((v[_TO + i] - v[_FROM + i]) * done >> 15)
    if v[_FROM + 4] and v[_TO + 4]:
        # From one white to another, stay on the black-body curve.
        _look_up(vector, _NOW, whites)
    else:
        v[_NOW + 4] = v[_TO + 4] if done == FULL else 0
    light = int(luminance(v[_NOW]))
    v[_GAIN] = (light + 1) >> 1
    for i in range(3):
        v[_OUT + i] = uint(v[_NOW + 1 + i]) * uint(light) + uint(32768) >> 16
    # 4096 steps are more than an eye can tell apart.
    return duration >> 12 if duration >> 12 > FRAME_MS else FRAME_MS


class Layer:
    """Draws the frame's words from `first` up to `end`."""

    def __init__(self, first: int, end: int, whites: "array[int]") -> None:
        self.first = first
        self.end = end
        self.whites = whites
        self.vector = array("i", bytes(4 * _SIZE))
        # With neither an effect nor a canvas the layer is one colour.
        self.effect: Effect | None = None
        self.canvas: bytearray | None = None
        self.palette: array[int] | None = None  # None tints the effect with the layer's colour
        self.amount = 0

    def lit(self) -> bool:
        return self.vector[_NOW] > 0

    def colour(self) -> "tuple[int, ...]":
        return tuple(self.vector[_OUT:])

    def take_over(self, other: "Layer") -> None:
        """Carry on from what another layer is showing."""
        self.vector[:] = other.vector
        self.effect = other.effect
        self.canvas = other.canvas
        self.palette = other.palette

    def tune(self, speed: int, intensity: int) -> None:
        """Take the two settings, 0 to 100. Speed spans ⅛ to 8 times an effect's own pace."""
        self.vector[_PACE] = round(256 * 2 ** ((speed - 50) * 0.06))
        self.amount = intensity * 255 // 100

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

    def draw(self, frame: bytearray, now: int) -> int:
        """Draw, and return the milliseconds until there is something new to draw."""
        v = self.vector
        wait = _advance(v, self.whites, now)
        effect = self.effect
        if effect and v[_GAIN]:
            effect[1](frame, self.first, self.end, v[_TIME], self.amount)
            if self.palette:
                shade(frame, self.first, self.palette, self.end, v[_GAIN])
            else:
                tint(frame, self.first, self.end, v[_OUT], v[_OUT + 1], v[_OUT + 2])
            return wait if effect[3] == "still" else FRAME_MS
        if self.canvas:
            copy(frame, self.first, self.canvas, self.end, v[_GAIN])
        else:
            fill(frame, self.first, self.end, 3, v[_OUT], v[_OUT + 1], v[_OUT + 2])
        return wait
