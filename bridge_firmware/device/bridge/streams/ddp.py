"""DDP."""

from micropython import const

from ..board import memory
from .feed import WHITE, WIDE
from .reasons import MALFORMED, OUTSIDE, UNSUPPORTED

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from ..net.wifi import Wifi
    from .feed import Feed
    from .reasons import Outcome

PORT = const(4048)
# The first byte.
_VERSION_MASK = const(0xC0)
_VERSION = const(0x40)
_TIMECODE = const(0x10)
_REPLY = const(0x04)
_QUERY = const(0x02)
_PUSH = const(0x01)
# The type's two fields. Senders fill them in loosely, so all is RGB that is not plainly otherwise.
_HSL = const(2)
_RGBW = const(3)
_GREY = const(4)
_16_BITS = const(4)
_32_BITS = const(6)
_ANSWERING_BYTES = const(1500)


class Ddp:
    def __init__(self, feeds: "list[Feed]", wifi: "Wifi") -> None:
        self.feeds = feeds
        self.wifi = wifi

    def take(self, packet: bytes, now: int, sender: "Any" = None) -> "Outcome":
        if len(packet) < 10 or (packet[0] & _VERSION_MASK) != _VERSION:
            return MALFORMED
        flags, colours, size = packet[0], (packet[2] >> 3) & 7, packet[2] & 7
        if flags & _REPLY:
            return 0
        if flags & _QUERY:
            memory.need(_ANSWERING_BYTES)
            from .ddp_discovery import answers

            return answers(packet[3], self.feeds, self.wifi, sender)
        is_other = colours in (_HSL, _GREY) or (size == _32_BITS and colours != _RGBW)
        if is_other or 1 < packet[3] < 255:  # the ids between are no display
            return UNSUPPORTED
        if packet[4]:
            return OUTSIDE
        start = 14 if flags & _TIMECODE else 10
        count = max(0, min((packet[8] << 8) | packet[9], len(packet) - start))
        offset = (packet[5] << 16) | (packet[6] << 8) | packet[7]
        form = (WIDE if size == _16_BITS else 0) | (WHITE if colours == _RGBW else 0)
        reason = OUTSIDE if count else 0
        for feed in self.feeds:
            at = offset - feed.chain.ddp_offset
            if feed.take(packet, start, count, at, form, flags & _PUSH, now):
                reason = 0
        return reason
