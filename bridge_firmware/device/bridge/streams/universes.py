"""Where a chain lies in the DMX universes of E1.31 or Art-Net, and whose packets it takes."""

from collections import namedtuple
from time import ticks_diff

from micropython import const

from .reasons import LOWER_PRIORITY, OTHER_SENDER, OUT_OF_ORDER

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .feed import Feed

# A packet that is this far behind in the sequence comes from a sender that has restarted.
_LATE = const(20)

# A packet whose sequence number is None is never out of order.
Source = namedtuple("Source", ("sender", "priority", "sequence", "heard"))


class Universes:
    def __init__(self, feed: "Feed", first: int, silence_ms: int) -> None:
        self.feed = feed
        self.silence_ms = silence_ms
        self.size = feed.chain.stream.get("size", 510)
        self.skipped = feed.chain.stream.get("channel", 1) - 1
        last = first + (self.skipped + 3 * feed.chain.stack.pixels - 1) // self.size
        self.numbers = range(first, last + 1)
        self.sources: dict[int, Source] = {}

    def admits(self, universe: int, source: Source, may_repeat: bool) -> bool:
        """Apply the rules on priority and order. Among equals, the first sender stays."""
        last, reason = self.sources.get(universe), 0
        if last and 0 <= ticks_diff(source.heard, last.heard) < self.silence_ms:
            if source.sender != last.sender:
                if source.priority <= last.priority:
                    reason = LOWER_PRIORITY if source.priority < last.priority else OTHER_SENDER
            elif source.sequence is not None and last.sequence is not None:
                behind = (last.sequence - source.sequence) & 255
                reason = OUT_OF_ORDER if may_repeat <= behind < _LATE else 0
        if reason:
            self.feed.refuse(reason, source.heard)
        else:
            self.sources[universe] = source
        return not reason

    def take(
        self, universe: int, packet: bytes, start: int, count: int, mark: int, now: int
    ) -> bool:
        """Take `count` channels from packet[start]. Returns whether any falls on the chain."""
        at = (universe - self.numbers[0]) * self.size - self.skipped
        count = min(count, len(packet) - start, self.size)
        concerns = self.feed.take(packet, start, count, at, 0, mark, now)
        if concerns:
            self.feed.silence_ms = self.silence_ms
        return concerns
