"""Reading the packets of E1.31, which is also called sACN."""

from micropython import const

from .per_packet import SILENCE_MS
from .reasons import MALFORMED, OUTSIDE, PREVIEW, UNSUPPORTED
from .universes import Source, Universes

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from .feed import Feed
    from .reasons import Outcome

PORT = const(5568)
# These are the offsets of a packet's fields.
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
_EXTENDED = const(8)  # Sync and discovery packets have this root vector.
# These are bits of the options.
_PREVIEW = const(0x80)
_TERMINATED = const(0x40)


class E131:
    def __init__(self, feeds: "list[Feed]") -> None:
        self.feeds = feeds
        self.patches = [Universes(feed, feed.chain.universe, SILENCE_MS) for feed in feeds]

    def groups(self) -> "list[bytes]":
        numbers = [universe for patch in self.patches for universe in patch.numbers]
        return [bytes((239, 255, number >> 8, number & 255)) for number in numbers]

    def take(self, packet: bytes, now: int, sender: "Any") -> "Outcome":
        if len(packet) <= _ROOT_VECTOR or packet[4:16] != b"ASC-E1.17\0\0\0":
            return MALFORMED
        if packet[_ROOT_VECTOR] == _EXTENDED:
            return 0
        if len(packet) < _LEVELS or packet[_ROOT_VECTOR] != 4 or packet[_FRAMING_VECTOR] != 2:
            return MALFORMED
        universe = (packet[_UNIVERSE] << 8) | packet[_UNIVERSE + 1]
        count = ((packet[_COUNT] << 8) | packet[_COUNT + 1]) - 1
        source = Source(packet[_SENDER : _SENDER + 16], packet[_PRIORITY], packet[_SEQUENCE], now)
        reason = OUTSIDE
        for patch in self.patches:
            if universe not in patch.numbers:
                continue
            if packet[_START_CODE] or packet[_OPTIONS] & _PREVIEW:
                patch.feed.refuse(UNSUPPORTED if packet[_START_CODE] else PREVIEW, now)
            elif not patch.admits(universe, source, False):
                pass
            elif packet[_OPTIONS] & _TERMINATED:
                del patch.sources[universe]
                if not patch.sources:
                    patch.feed.stop(now)
            elif not patch.take(universe, packet, _LEVELS, count, 0, now):
                continue
            reason = 0
        return reason
