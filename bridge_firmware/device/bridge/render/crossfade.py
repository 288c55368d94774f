"""Letting a new picture emerge from the one that was showing."""

from array import array

import micropython
from micropython import const

from .layer import LIT
from .paint import snapshot

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .layer import Layer

# A cross-fade's state is an array, its vector, so that viper can read it. These are its indices.
_STARTED = const(0)
_DURATION = const(1)  # It is set to 0 when the cross-fade is over.
_PEAK = const(2)  # This is the highest gain that the layer has had since the start.
_FIRST_WORD = const(3)
_END_WORD = const(4)


@micropython.viper
def blend(frame: ptr16, before: ptr8, v: ptr32, layer: ptr32, now: int) -> bool:
    """Mix a snapshot into the frame, and return whether the cross-fade still runs.

    The old picture is dimmed along with the layer, so its brightness fades on beneath.
    """
    duration = v[_DURATION]
    left = duration - ((now - v[_STARTED]) & 0x3FFFFFFF)
    if left <= 0:
        v[_DURATION] = 0
        return False
    while duration > 32767:
        duration >>= 1
        left >>= 1
    old = (left << 15) // duration
    new = 32768 - old
    if layer[LIT] >= v[_PEAK]:
        v[_PEAK] = layer[LIT]
    else:
        old = old * layer[LIT] // v[_PEAK]
    stop = uint(frame) + 2 * v[_END_WORD]
    frame = ptr16(uint(frame) + 2 * v[_FIRST_WORD])
    before = ptr8(uint(before) + v[_FIRST_WORD])
    while stop > uint(frame):
        frame[0] = (before[0] * before[0] * old + frame[0] * new) >> 15
        frame[1] = (before[1] * before[1] * old + frame[1] * new) >> 15
        frame[2] = (before[2] * before[2] * old + frame[2] * new) >> 15
        frame = ptr16(uint(frame) + 6)
        before = ptr8(uint(before) + 3)
    return True


class Span:
    """A stretch of the frame that is one zone or lies between zones, with its own cross-fade."""

    vector: "array[int] | None" = None

    def __init__(self, first: int, end: int, zone: "Layer | None") -> None:
        self.first = first
        self.end = end
        self.zone = zone

    def start(self, frame: bytearray, before: bytearray, duration_ms: int, now: int) -> None:
        self.vector = None
        if duration_ms:
            snapshot(frame, self.first, before, self.end)
            self.vector = array("i", (now, duration_ms, 0, self.first, self.end))

    def is_undimmable(self) -> bool:
        """Return whether the old picture lies over a layer that has no light to take away."""
        return bool(self.vector and not self.vector[_PEAK])


@micropython.native
def draw_cross_fades(
    spans: "list[Span]", frame: bytearray, before: bytearray, base: "Layer", now: int
) -> bool:
    """Draw every span's cross-fade, and return whether any still runs."""
    running = False
    for span in spans:
        v = span.vector
        if v is not None:
            zone = span.zone
            if blend(frame, before, v, (zone if zone and zone.drawn else base).vector, now):
                running = True
            else:
                span.vector = None
    return running
