"""Named signals. They are drawn on a copy of the frame, so what lies below is never touched."""

from array import array

import micropython
from micropython import const

from ..board import memory
from .layer import FRAME_MS, REFRESH_MS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

PATTERNS = ("steady", "blink", "pulse", "chase")
_BLINK = const(1)
_PULSE = const(2)
_CHASE = const(3)

# A signal's vector.
_STARTED = const(0)
_DURATION = const(1)  # 0 for until it is cleared
_PATTERN = const(2)
_LIGHT = const(3)  # red, green and blue
_SIZE = const(6)  # of the whole vector, or 0 once the signal is over
_RUNS = const(7)  # the first pixel and the end of each


@micropython.viper
def duplicate(shown: ptr16, frame: ptr16, end: int) -> object:
    stop = uint(frame) + 2 * end
    while stop > uint(frame):
        shown[0] = frame[0]
        shown[1] = frame[1]
        shown[2] = frame[2]
        shown = ptr16(uint(shown) + 6)
        frame = ptr16(uint(frame) + 6)


@micropython.viper
def lay(frame: ptr16, v: ptr32, clock: int, now: int) -> int:
    """Draw a signal, and return the milliseconds until it has something new to draw.

    All signals of a chain share the `clock`. Blinking and chasing light a pixel every 512 ms, so
    in no mix of them does one flash three times a second.
    """
    wait = int(REFRESH_MS)
    if v[_DURATION]:
        left = v[_DURATION] - ((now - v[_STARTED]) & 0x3FFFFFFF)
        if left <= 0:
            v[_SIZE] = 0
            return wait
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


def signal(
    light: "list[int]", pattern: int, runs: "list[int]", duration_ms: int, now: int
) -> "array[int]":
    """Return a signal's vector."""
    return array("i", [now, duration_ms, pattern] + light + [_RUNS + len(runs)] + runs)


class Overlay:
    """A chain's signals, the newest last.

    They are drawn on a copy of the frame. With a `size` of 0 they are drawn on the frame itself,
    where a stream or the start of a cross-fade can keep a trace of them for a moment.
    """

    def __init__(self, size: int, now: int) -> None:
        self.frame = memory.buffer(size)
        self.started = now
        self.names: list[str] = []
        self.vectors: list[array[int]] = []

    def add(self, name: str, vector: "array[int]") -> None:
        self.remove([name])
        self.names.append(name)
        self.vectors.append(vector)

    def remove(self, names: "Sequence[str]") -> None:
        for name in names:
            if name in self.names:
                del self.vectors[self.names.index(name)]
                self.names.remove(name)

    def within(self, first: int, end: int) -> "list[str]":
        """Return the signals that have no pixel outside some words of the frame."""
        found = zip(self.names, self.vectors)
        return [name for name, v in found if all(first <= 3 * at <= end for at in v[_RUNS:])]

    def drop_ended(self) -> bool:
        """Returns whether there were any."""
        ended = [name for name, v in zip(self.names, self.vectors) if not v[_SIZE]]
        self.remove(ended)
        return bool(ended)

    def draw(self, below: bytearray, now: int) -> int:
        """Draw, and return the milliseconds until there is something new to draw."""
        frame, clock, wait_ms = self.frame or below, now - self.started, REFRESH_MS
        duplicate(frame, below, len(self.frame) >> 1)
        for v in self.vectors:
            wait_ms = min(wait_ms, lay(frame, v, clock, now))
        return wait_ms
