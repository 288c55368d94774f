"""E1.31, or sACN."""

from collections import namedtuple
from time import ticks_diff

from micropython import const

from .feed import SILENCE_MS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .feed import Feed

PORT = const(5568)
_UNIVERSE_PIXELS = const(170)
_UNIVERSE_BYTES = const(510)
# Where a packet's fields are.
_ROOT_VECTOR = const(21)
_SENDER = const(22)
_FRAMING_VECTOR = const(43)
_PRIORITY = const(108)
_SEQUENCE = const(111)
_OPTIONS = const(112)
_UNIVERSE = const(113)
_COUNT = const(123)
_START_CODE = const(125)
_LEVELS = const(126)
_PREVIEW = const(0x80)  # among the options
_TERMINATED = const(0x40)

Source = namedtuple("Source", ("sender", "priority", "sequence", "heard"))


def _universes(feed: "Feed") -> range:
    first = feed.chain.universe
    return range(first, first + (feed.chain.stack.pixels - 1) // _UNIVERSE_PIXELS + 1)


def _admits(last: "Source | None", source: Source) -> bool:
    """Apply the rules on priority and order. Among equals, the first sender stays."""
    if not (last and 0 <= ticks_diff(source.heard, last.heard) < SILENCE_MS):
        return True
    if source.sender != last.sender:
        return source.priority > last.priority
    return ((last.sequence - source.sequence) & 255) >= 20


class E131:
    def __init__(self, feeds: "list[Feed]") -> None:
        self.sources: dict[Feed, dict[int, Source]] = {feed: {} for feed in feeds}  # by universe

    def groups(self) -> "list[bytes]":
        numbers = [universe for feed in self.sources for universe in _universes(feed)]
        return [bytes((239, 255, number >> 8, number & 255)) for number in numbers]

    def take(self, packet: bytes, now: int) -> None:
        if len(packet) < _LEVELS or packet[4:16] != b"ASC-E1.17\0\0\0":
            return
        is_data = packet[_ROOT_VECTOR] == 4 and packet[_FRAMING_VECTOR] == 2
        if not is_data or packet[_START_CODE] or packet[_OPTIONS] & _PREVIEW:
            return
        universe = (packet[_UNIVERSE] << 8) | packet[_UNIVERSE + 1]
        count = ((packet[_COUNT] << 8) | packet[_COUNT + 1]) - 1
        count = min(count, len(packet) - _LEVELS, _UNIVERSE_BYTES)
        source = Source(packet[_SENDER : _SENDER + 16], packet[_PRIORITY], packet[_SEQUENCE], now)
        for feed, sources in self.sources.items():
            if universe in _universes(feed) and _admits(sources.get(universe), source):
                sources[universe] = source
                if packet[_OPTIONS] & _TERMINATED:
                    del sources[universe]
                    if not sources:
                        feed.stop(now)
                else:
                    at = (universe - feed.chain.universe) * _UNIVERSE_BYTES
                    feed.take(packet, _LEVELS, count, at, 0, 0, now)
