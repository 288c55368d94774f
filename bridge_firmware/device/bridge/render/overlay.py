"""All that lies over a chain's picture and changes no setting: signals and markers.

Each of these items has a `name` (empty for a marker), a `height`, `is_over` and `draw`, which
returns the milliseconds until there is something new to draw, or 0 once the item is over.
"""

from ..small import features, heap
from .layer import REFRESH_MS
from .paint import duplicate

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


class Overlay:
    """It draws on a copy of the frame, because a stream's picture cannot be drawn again.

    Most rows of the small boards have no room for a copy, and draw on the frame itself. There a
    DDP stream or a cross-fade can keep a trace of an item for a moment. The rows with the other
    streams do make a copy, since WLED's format can leave one picture showing for good.
    """

    def __init__(self, frame_bytes: int, now: int) -> None:
        try:
            self.frame = heap.buffer(frame_bytes if features.has("streams") else 0)
        except MemoryError:
            self.frame = bytearray()
        self.started = now
        self.items: list[Any] = []  # They are drawn in this order.

    def names(self) -> "list[str]":
        """Return the signals' names, the newest last."""
        return [item.name for item in self.items if item.name]

    def add(self, new: "Any") -> None:
        """Put an item above all that are no higher, in place of one of its name and height."""
        items = [item for item in self.items if (item.name, item.height) != (new.name, new.height)]
        items.insert(sum([item.height <= new.height for item in items]), new)
        self.items = items

    def draw(self, below: bytearray, now: int) -> int:
        """Draw, and return the milliseconds until there is something new to draw."""
        frame, clock, wait_ms = self.frame or below, now - self.started, REFRESH_MS
        duplicate(frame, below, len(self.frame) >> 1)
        for item in self.items:
            if next_ms := item.draw(frame, clock, now):
                wait_ms = min(wait_ms, next_ms)
            else:
                item.is_over = True
        return wait_ms
