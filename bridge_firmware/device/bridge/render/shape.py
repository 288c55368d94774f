"""Drawing on a chain whose pixels are not simply its LEDs in order, such as a matrix.

The frame holds the pixels row by row, and a table says which pixel each LED shows.
"""

import micropython

from ..small import heap
from .layer import END, WIDTH, Layer
from .limit import encode

TYPE_CHECKING = False
if TYPE_CHECKING:
    from array import array
    from typing import Any


@micropython.viper
def gather(shown: ptr16, table: ptr16, frame: ptr16, end: int) -> object:
    """Write `end` words of LEDs. For each LED the table has its pixel plus 1, or 0 for none."""
    start = uint(frame)
    stop = uint(shown) + 2 * end
    while stop > uint(shown):
        if table[0]:
            frame = ptr16(6 * (table[0] - 1) + start)
            shown[0] = frame[0]
            shown[1] = frame[1]
            shown[2] = frame[2]
        else:
            shown[0] = 0
            shown[1] = 0
            shown[2] = 0
        shown = ptr16(uint(shown) + 6)
        table = ptr16(uint(table) + 2)


@micropython.viper
def line_up(shown: ptr16, frame: ptr16, counts: ptr8, i: int, end: int) -> int:
    """Copy each pixel from word `i` up to `end` once for each of its LEDs, as `counts` gives them.

    Returns the number of words written.
    """
    written = 0
    stop = uint(frame) + 2 * end
    frame = ptr16(uint(frame) + 2 * i)
    counts = ptr8(uint(counts) + i // 3)
    while stop > uint(frame):
        left = counts[0]
        while left:
            shown[0] = frame[0]
            shown[1] = frame[1]
            shown[2] = frame[2]
            shown = ptr16(uint(shown) + 6)
            written += 3
            left -= 1
        frame = ptr16(uint(frame) + 6)
        counts = ptr8(uint(counts) + 1)
    return written


@micropython.viper
def copy_down(frame: ptr16, i: int, row_end: int, end: int) -> object:
    """Repeat the words from `i` up to `row_end` until `end`."""
    stop = uint(frame) + 2 * end
    above = ptr16(uint(frame) + 2 * i)
    frame = ptr16(uint(frame) + 2 * row_end)
    while stop > uint(frame):
        frame[0] = above[0]
        frame[1] = above[1]
        frame[2] = above[2]
        frame = ptr16(uint(frame) + 6)
        above = ptr16(uint(above) + 6)


def _measure(frame: bytearray, shape: "Shape", i: int, v: "array[int]", _: int, end: int) -> int:
    """Return the current that the LEDs of the words from `i` up to `end` would draw.

    It takes the arguments of `encode`, so that a Dimmer can call either.
    """
    shown = shape.frame  # This buffer is unused until the frame is gathered.
    return encode(shown, shown, 0, v, -1, line_up(shown, frame, shape.counts, i, end))


class Rows(Layer):
    """A layer of whole rows. An effect for a line is drawn for the first, and copied."""

    def draw(self, frame: object, now: int) -> int:
        if not self.loop:
            return Layer.draw(self, frame, now)
        vector = self.vector
        vector[END] = row_end = self.first + 3 * vector[WIDTH]
        try:
            wait_ms = Layer.draw(self, frame, now)
        finally:
            vector[END] = self.end
        copy_down(frame, self.first, row_end, self.end)
        return wait_ms


class Shape:
    """A chain's shape. Its tables start empty, and layout/shapes.py fills them in."""

    def __init__(self, profile: "dict[str, Any]") -> None:
        shape = profile["shape"]
        self.width = shape.get("width", 0)
        self.frame = heap.buffer(6 * profile["pixels"])  # This frame is in the LEDs' order.
        self.table = heap.buffer(2 * profile["pixels"])
        is_uneven = "map" in shape or shape.get("mirrored")
        # This counts each pixel's LEDs, where a pixel can have two or none.
        self.counts = heap.buffer(shape["length"] if is_uneven else 0)
        self.measure: Any = _measure if is_uneven else None

    def layer(self, first: int, count: int, whites: "array[int]") -> Layer:
        if not self.width or first % self.width or count % self.width:
            return Layer(first, count, whites)
        layer = Rows(first, count, whites)
        layer.vector[WIDTH] = self.width
        return layer

    def gather(self, frame: bytearray) -> bytearray:
        """Return a frame as the LEDs show it."""
        gather(self.frame, self.table, frame, len(self.frame) >> 1)
        return self.frame
