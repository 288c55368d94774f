"""Reading the packets of DDP, the Distributed Display Protocol."""

from micropython import const

from ..small import heap
from .per_packet import KIND_MASK, NO_FORM, WHITE, WIDE, DdpTaker
from .reasons import MALFORMED

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from ..net.wifi import Wifi
    from .feed import Feed
    from .reasons import Outcome

PORT = const(4048)
# A packet without pixels has one of these in the KIND_MASK bits of its first byte.
_QUERY = const(0x42)
_REPLY = const(0x44)
# A packet's data type has two fields, for the colours and for their size. These are values of them.
_HSL = const(2)
_RGBW = const(3)
_GREY = const(4)
_16_BITS = const(4)
_32_BITS = const(6)
_ANSWERING_BYTES = const(1500)


def _form(colours: int, size: int) -> int:
    """Return the form of a packet's pixels, from the two fields of its data type.

    Senders fill those in loosely, so whatever is not plainly something else counts as RGB.
    """
    if colours in (_HSL, _GREY) or (size == _32_BITS and colours != _RGBW):
        return NO_FORM
    return (WIDE if size == _16_BITS else 0) | (WHITE if colours == _RGBW else 0)


class Ddp(DdpTaker):
    feeds: "list[Feed]"
    forms = bytes([_form(kind >> 3, kind & 7) for kind in range(64)])

    def __init__(self, feeds: "list[Feed]", wifi: "Wifi") -> None:
        self.feeds = feeds
        self.wifi = wifi

    def take_other(self, packet: bytes, sender: "Any") -> "Outcome":
        kind = packet[0] & KIND_MASK if len(packet) >= 10 else 0
        if kind != _QUERY:
            return 0 if kind == _REPLY else MALFORMED
        heap.need(_ANSWERING_BYTES)
        from .ddp_discovery import answers

        return answers(packet[3], self.feeds, self.wifi, sender)
