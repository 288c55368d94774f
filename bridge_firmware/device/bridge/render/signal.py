"""A named signal: a colour in a pattern on some pixels, which an overlay draws over a chain."""

from array import array

import micropython
from micropython import const

from .layer import FRAME_MS, REFRESH_MS

PATTERNS = ("steady", "blink", "pulse", "chase")
_BLINK = const(1)
_PULSE = const(2)
_CHASE = const(3)

# These are the places in a signal's vector.
_STARTED = const(0)
_DURATION = const(1)  # With 0, the signal stays until it is cleared.
_PATTERN = const(2)
_LIGHT = const(3)  # Red, green and blue take three places.
_SIZE = const(6)  # This is the length of the whole vector.
_RUNS = const(7)  # From here on, each run has its first pixel and its end.


@micropython.viper
def lay(frame: ptr16, v: ptr32, clock: int, now: int) -> int:
    """Draw a signal, and return the milliseconds until it has something new to draw.

    It returns 0 once the signal is over. All signals of a chain share the `clock`. Blinking and
    chasing light a pixel every 512 ms, so no mix of them flashes a pixel three times a second.
    """
    wait = int(REFRESH_MS)
    if v[_DURATION]:
        left = v[_DURATION] - ((now - v[_STARTED]) & 0x3FFFFFFF)
        if left <= 0:
            return 0
        if left < wait:
            wait = left
    gain = 32768
    period = wait
    if v[_PATTERN] == _BLINK:
        gain = 0 if clock & 256 else 32768
        period = 256 - (clock & 255)
    elif v[_PATTERN] == _PULSE:
        gain = 1024 - (clock & 2047)
        gain = 8192 + 24 * (gain if gain > 0 else 0 - gain)
        gain = (gain * gain) >> 15
        period = int(FRAME_MS)
    elif v[_PATTERN] == _CHASE:
        period = 64 - (clock & 63)
    red = (v[_LIGHT] * gain) >> 15
    green = (v[_LIGHT + 1] * gain) >> 15
    blue = (v[_LIGHT + 2] * gain) >> 15
    start = uint(frame)
    for at in range(_RUNS, v[_SIZE], 2):
        stop = start + 6 * v[at + 1]
        frame = ptr16(start + 6 * v[at])
        place = v[at] - (clock >> 6)
        while stop > uint(frame):
            # A chase is four pixels lit and four dark. Any other pattern is one stretch.
            end = stop
            lit = 1
            if v[_PATTERN] == _CHASE:
                lit = ((place >> 2) & 1) ^ 1
                end = uint(frame) + 6 * (4 - (place & 3))
                if end > stop:
                    end = stop
                place = (place | 3) + 1
            if lit:
                while end > uint(frame):
                    frame[0] = red
                    frame[1] = green
                    frame[2] = blue
                    frame = ptr16(uint(frame) + 6)
            else:
                while end > uint(frame):
                    frame[0] = 0
                    frame[1] = 0
                    frame[2] = 0
                    frame = ptr16(uint(frame) + 6)
    return period if period < wait else wait


class Signal:
    """`runs` has the first pixel and the end of each run. `light` is red, green and blue."""

    height = 0  # Signals lie below all markers.

    def __init__(
        self,
        name: str,
        light: "list[int]",
        pattern: int,
        runs: "list[int]",
        duration_ms: int,
        now: int,
    ) -> None:
        self.name = name
        self.is_over = False
        self.vector = array("i", [now, duration_ms, pattern] + light + [_RUNS + len(runs)] + runs)

    def lies_within(self, first: int, end: int) -> bool:
        """Return whether it has no pixel outside these words of the frame."""
        return all(first <= 3 * at <= end for at in self.vector[_RUNS:])

    def draw(self, frame: bytearray, clock: int, now: int) -> int:
        return lay(frame, self.vector, clock, now)
