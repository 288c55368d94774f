"""DDP."""

import json
from array import array

from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..net.wifi import Wifi
    from .feed import Feed

PORT = const(4048)
# The first byte's version, reply and query bits, and what they are in packets that we take.
_KIND_MASK = const(0xC6)
_DATA = const(0x40)
_QUERY = const(0x42)
_REPLY = const(0x45)
_TIMECODE = const(0x10)
_CONFIG_ID = const(250)
_STATUS_ID = const(251)
# What _read_ddp makes of a header.
_START = const(0)
_COUNT = const(1)
_OFFSET = const(2)
_WIDE = const(3)
_PUSH = const(4)


def _read_ddp(header: "array[int]", packet: bytes, size: int) -> bool:
    """If a packet has pixels for us, put its data's start, count, offset, width and push flag."""
    if size < 10 or (packet[0] & _KIND_MASK) != _DATA or packet[4] != 0:
        return False
    if packet[3] > 1 and packet[3] < 255:
        return False
    # Senders that leave the type open, or predate it, mean 8-bit RGB.
    kind = packet[2]
    if kind > 1 and kind != 0x0B and kind != 0x0C and kind != 0x80:
        return False
    start = 14 if packet[0] & _TIMECODE else 10
    count = (packet[8] << 8) | packet[9]
    header[_START] = start
    header[_COUNT] = count if start + count <= size else (size - start if size > start else 0)
    header[_OFFSET] = (packet[5] << 16) | (packet[6] << 8) | packet[7]
    header[_WIDE] = 1 if kind == 0x0C else 0
    header[_PUSH] = packet[0] & 1
    return True


class Ddp:
    def __init__(self, feeds: "list[Feed]", wifi: "Wifi") -> None:
        self.feeds = feeds
        self.wifi = wifi
        self.header = array("i", range(5))

    def groups(self) -> "list[bytes]":
        return []

    def take(self, packet: bytes, now: int) -> "bytes | None":
        """Take a packet, and return the answer if it was a query."""
        if not _read_ddp(self.header, packet, len(packet)):
            return self._describe(packet)
        start, count, offset, wide, push = self.header
        for feed in self.feeds:
            feed.take(packet, start, count, offset - feed.chain.ddp_offset, wide, push, now)
        return None

    def _describe(self, packet: bytes) -> "bytes | None":
        """Answer the discovery that xLights does."""
        target = packet[3] if len(packet) >= 10 and (packet[0] & _KIND_MASK) == _QUERY else 0
        if target == _STATUS_ID:
            about = {"man": "Brighttek", "mod": self.wifi.name, "mac": self.wifi.mac, "push": True}
            text = json.dumps({"status": about})
        elif target == _CONFIG_ID:
            chains = [feed.chain for feed in self.feeds]
            ports = [
                {"port": c.pins[0], "l": c.stack.pixels, "ss": c.ddp_offset // 3} for c in chains
            ]
            text = json.dumps({"config": {"ip": self.wifi.address, "ports": ports}})
        else:
            return None
        header = bytes((_REPLY, 0, 0, target, 0, 0, 0, 0, len(text) >> 8, len(text) & 255))
        return header + text.encode()
