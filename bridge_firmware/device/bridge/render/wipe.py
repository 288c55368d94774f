"""Drawing wipes. A wipe is a front that travels along a light, and reveals or hides its picture.

Each pixel has two weights, 0 to 255 as the eye sees them: how much of the new picture shows, and
how much of the snapshot has gone. A front moves them one way only, so several can run at once, and
one that is stopped leaves them where they are.
"""

from array import array
from time import ticks_add, ticks_diff

import micropython
from micropython import const

from ..small import heap
from .layer import WIDTH
from .paint import snapshot

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from .crossfade import Span
    from .layer import Layer

# Each direction's number is its place in the list of transition styles.
_FORWARD = const(1)
_BACKWARD = const(2)
_OUTWARD = const(3)
_INWARD = const(4)
_DISSOLVE = const(5)

# A front's state is an array, its vector, so that viper can read it. These are its indices. Each
# pixel belongs to one of the front's steps. Its *place* on the front's way is the distance between
# _ORIGIN and twice the number of its step.
_STARTED = const(0)
_DURATION = const(1)
_REVEALS = const(2)
_DIRECTION = const(3)
_STEPS = const(4)
_PIXELS = const(5)  # This is the length of the light, or of one row on a matrix.
_OFFSET = const(6)  # The span starts at this pixel of that length.
_ORIGIN = const(7)
_EDGE = const(8)  # The soft edge is this many places wide.
_WAY = const(9)  # The head travels this far, which is the last place plus the edge.
_HEAD = const(10)  # This is 256 times the place that the head has reached.
_PASSED = const(11)  # This is 256 times the place before which all weights are final.

_MOST_FRONTS = const(3)
_SAME_CALL_MS = const(100)


@micropython.viper
def sweep(weights: ptr8, v: ptr32, first: int, end: int, now: int) -> bool:
    """Move the weights of the pixels from `first` up to `end`. Returns whether it still runs."""
    duration = v[_DURATION]
    elapsed = (now - v[_STARTED]) & 0x3FFFFFFF
    running = elapsed < duration
    head = v[_WAY] << 8
    if running:
        while duration > 32767:
            duration >>= 1
            elapsed >>= 1
        head = (((elapsed << 15) // duration) * v[_WAY]) >> 7
    passed = v[_PASSED]
    if head - (v[_EDGE] << 8) > passed:
        v[_PASSED] = head - (v[_EDGE] << 8)
    v[_HEAD] = head
    shift = v[_OFFSET] - first
    while first < end:
        if first + shift == v[_PIXELS]:  # The next row starts here.
            shift = 0 - first
        place = 2 * ((first + shift) * v[_STEPS] // v[_PIXELS]) - v[_ORIGIN]
        if v[_DIRECTION] == _DISSOLVE:
            place = ((place * 20011 + 4099) & 32767) + 977
            place = ((place * place) >> 15) & 255
        else:
            if place < 0:
                place = 0 - place
            if v[_DIRECTION] == _INWARD:
                place = v[_ORIGIN] - place
        # Rounding down gives the two middle steps of an even number the same place.
        place = (place >> 1) << 9
        if place >= head or place < passed:
            # The pixels up to the edge are skipped. The place changes by at most two for each
            # pixel, so none of them can be in it.
            if v[_DIRECTION] != _DISSOLVE:
                first += (place - head if place >= head else passed - place - 1) >> 9
                if first + shift >= v[_PIXELS]:
                    first = v[_PIXELS] - shift - 1
        else:
            share = (head - place) // v[_EDGE]
            if share > 255:
                share = 255
            at = first << 1
            if share > weights[at + 1]:
                weights[at + 1] = share
            if v[_REVEALS]:
                if share > weights[at]:
                    weights[at] = share
            elif 255 - share < weights[at]:
                weights[at] = 255 - share
        first += 1
    return running


@micropython.viper
def weigh(frame: ptr16, weights: ptr8, before: ptr8, first: int, end: int) -> object:
    """Mix the frame and a snapshot by the weights. A pixel's first is never above its second."""
    stop = uint(frame) + 6 * end
    frame = ptr16(uint(frame) + 6 * first)
    before = ptr8(uint(before) + 3 * first)
    weights = ptr8(uint(weights) + 2 * first)
    while stop > uint(frame):
        if not weights[1]:
            frame[0] = before[0] * before[0]
            frame[1] = before[1] * before[1]
            frame[2] = before[2] * before[2]
        elif weights[1] - weights[0] == 255:
            frame[0] = 0
            frame[1] = 0
            frame[2] = 0
        elif weights[0] < 255:
            new = (weights[0] * weights[0]) >> 1
            old = 32513 - ((weights[1] * weights[1] + 1) >> 1)
            old += old >> 7
            frame[0] = (before[0] * before[0] * old + frame[0] * new) >> 15
            frame[1] = (before[1] * before[1] * old + frame[1] * new) >> 15
            frame[2] = (before[2] * before[2] * old + frame[2] * new) >> 15
        frame = ptr16(uint(frame) + 6)
        before = ptr8(uint(before) + 3)
        weights = ptr8(uint(weights) + 2)


def front(
    span: "Span", layer: "Layer", way: "Sequence[int]", duration_ms: int, now: int
) -> "array[int]":
    """Return the vector of a front that travels along a layer, for one of the layer's spans.

    `way` holds whether it reveals, its direction, and its number of steps, or 0 for a soft edge.
    """
    reveals, direction, steps = way
    pixels = (direction != _DISSOLVE and layer.vector[WIDTH]) or (layer.end - layer.first) // 3
    # Without a direction it is a fade, which is a single step.
    count = (min(steps, pixels) or pixels) if direction else 1
    origin, last = 0, 2 * (count - 1)
    if direction == _BACKWARD:
        origin = last
    elif direction in (_OUTWARD, _INWARD):
        origin, last = count - 1, (count - 1) & ~1
    elif direction == _DISSOLVE:
        last = 254
    edge = 2 if steps else max(4, last // 8)
    offset = (span.first - layer.first) // 3 % pixels
    values = [now, duration_ms, reveals, direction, count, pixels, offset, origin]
    return array("i", values + [edge, last + edge, 0, 0])


class Wipes:
    """The fronts in each span of a chain. Those of one span all reveal, or all take away."""

    def __init__(self, frame: bytearray, before: bytearray, spans: "list[Span]") -> None:
        self.frame = frame
        self.before = before
        self.weights = heap.buffer(len(frame) // 3)
        self.fronts: dict[Span, Sequence[array[int]]] = dict.fromkeys(spans, ())

    def is_darkening(self, span: "Span") -> bool:
        return any(not v[_REVEALS] for v in self.fronts[span])

    def _set_weights(self, span: "Span", weight: int) -> None:
        first, end = span.first // 3, span.end // 3
        for i in range(2 * first, 2 * end):
            self.weights[i] = weight

    def freeze(self, span: "Span", direction: int) -> None:
        """Hold the picture that a span is showing, until a front in this `direction` replaces it.

        Fronts that run in other directions carry on.
        """
        snapshot(self.frame, span.first, self.before, span.end)
        span.vector = None
        self._set_weights(span, 0)
        ways = [way for way in range(_FORWARD, _DISSOLVE) if way != direction]
        self.fronts[span] = [v for v in self.fronts[span] if v[_DIRECTION] in ways]
        for v in self.fronts[span]:
            # The front is set back by the width of its edge. Otherwise the pixels in the edge would
            # jump to the new picture.
            back = max(0, v[_HEAD] - v[_PASSED])
            v[_STARTED] = ticks_add(v[_STARTED], v[_DURATION] * back // (v[_WAY] << 8))
            v[_HEAD] -= back

    def add(self, span: "Span", new: "array[int]", is_frozen: bool) -> None:
        """Start a front in a span.

        A revealing front stops those that hide, and the other way round. It also replaces an
        identical front that the same call started. It is left out if it would only follow an
        identical one over pixels that are lit already.
        """
        if not (self.fronts[span] or is_frozen):
            self._set_weights(span, 255)
        fronts = []
        for v in self.fronts[span]:
            is_twin = v[_REVEALS:_HEAD] == new[_REVEALS:_HEAD]
            age_ms = ticks_diff(new[_STARTED], v[_STARTED])
            is_ahead = v[_DURATION] - age_ms <= new[_DURATION]
            if is_twin and is_ahead and new[_REVEALS]:
                return
            if v[_REVEALS] == new[_REVEALS] and not (is_twin and age_ms < _SAME_CALL_MS):
                fronts.append(v)
        self.fronts[span] = (fronts + [new])[-_MOST_FRONTS:]

    def draw(self, now: int) -> bool:
        """Draw the fronts into the frame, and return whether any still runs."""
        any_running = False
        for span in self.fronts:
            if self.fronts[span]:
                first, end = span.first // 3, span.end // 3
                running = False
                for v in self.fronts[span]:
                    running = sweep(self.weights, v, first, end, now) or running
                weigh(self.frame, self.weights, self.before, first, end)
                if running:
                    any_running = True
                else:
                    self.fronts[span] = ()
        return any_running
