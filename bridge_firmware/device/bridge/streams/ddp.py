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
# The first byte's version, reply and query bits, and what they are in the packets that we know.
_KIND_MASK = const(0xC6)
_DATA = const(0x40)
_QUERY = const(0x42)
_REPLY = const(0x44)
_TIMECODE = const(0x10)
_PUSH = const(0x01)
# The type's two fields.
_HSL = const(2)
_RGBW = const(3)
_GREY = const(4)
_16_BITS = const(4)
_32_BITS = const(6)
_NO_FORM = const(255)
_ANSWERING_BYTES = const(1500)


def _form(colours: int, size: int) -> int:
    """Senders fill the type in loosely, so all is RGB that is not plainly something else."""
    if colours in (_HSL, _GREY) or (size == _32_BITS and colours != _RGBW):
        return _NO_FORM
    return (WIDE if size == _16_BITS else 0) | (WHITE if colours == _RGBW else 0)


_FORMS = bytes([_form(kind >> 3, kind & 7) for kind in range(64)])


class Ddp:
    def __init__(self, feeds: "list[Feed]", wifi: "Wifi") -> None:
        self.feeds = feeds
        self.wifi = wifi

    def take(self, packet: bytes, now: int, sender: "Any" = None) -> "Outcome":
        room = len(packet) - 10
        if room < 0 or (packet[0] & _KIND_MASK) != _DATA:
            return self._take_other(packet, sender)
        form = _FORMS[packet[2] & 63]
        if form == _NO_FORM or 1 < packet[3] < 255:  # the ids between are no display
            return UNSUPPORTED
        if packet[4]:
            return OUTSIDE
        start, push = 10, packet[0] & _PUSH
        if packet[0] & _TIMECODE:
            start, room = 14, max(room - 4, 0)
        count = (packet[8] << 8) | packet[9]
        if count > room:
            count = room
        offset = (packet[5] << 16) | (packet[6] << 8) | packet[7]
        reason = OUTSIDE if count else 0
        for feed in self.feeds:
            if feed.take(packet, start, count, offset - feed.chain.ddp_offset, form, push, now):
                reason = 0
        return reason

    def _take_other(self, packet: bytes, sender: "Any") -> "Outcome":
        kind = packet[0] & _KIND_MASK if len(packet) >= 10 else 0
        if kind != _QUERY:
            return 0 if kind == _REPLY else MALFORMED
        memory.need(_ANSWERING_BYTES)
        from .ddp_discovery import answers

        return answers(packet[3], self.feeds, self.wifi, sender)
