"""Announces the bridge as _brighttek._tcp, and answers for its .local name.

MicroPython's own responder cannot add a service, and stands back when it finds the port taken.
"""

import struct
from time import ticks_diff

from micropython import const

from .udp import Udp, packed

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .poller import Poller
    from .wifi import Wifi

_PORT = const(5353)
_GROUP = "224.0.0.251"
_SERVICE = b"\x0a_brighttek\x04_tcp\x05local\0"


def questions(packet: bytes) -> "tuple[list[bytes], int]":
    """Return the names that a query asks for, uncompressed and in lower case, and where they end.

    Raises IndexError if the packet is malformed.
    """
    names = []
    end = 12
    for _ in range(0 if packet[2] & 0xF8 else min((packet[4] << 8) | packet[5], 32)):
        name = b""
        at, end = end, 0
        for _ in range(16):  # labels and pointers, which could form a loop
            size = packet[at]
            if size >= 0xC0:
                end = end or at + 6
                at = ((size & 63) << 8) | packet[at + 1]
            else:
                name += packet[at : at + size + 1]
                at += size + 1
                if not size:
                    break
        end = end or at + 4
        names.append(name.lower())
    return names, end


class Responder:
    def __init__(self, poller: "Poller", name: str, mac: str, api_port: int) -> None:
        """Must run before Wi-Fi connects. Raises OSError if the built-in responder came first."""
        self.udp = Udp(poller, _PORT)
        label = bytes([len(name)]) + name.encode()
        self.instance = label + _SERVICE
        self.host = label + b"\x05local\0"
        self.mac = mac
        self.api_port = api_port
        self.address = ""
        self.owed = self.sent = 0

    def _answers(self, plain: bool) -> bytes:
        """Return all four records. Plain DNS clients want no cache-flush bit and a short life."""
        unique = 1 if plain else 0x8001
        out = b""
        for name, kind, group, data in (
            (self.host, 1, unique, packed(self.address)),
            (_SERVICE, 12, 1, self.instance),
            (self.instance, 33, unique, struct.pack(">IH", 0, self.api_port) + self.host),
            (self.instance, 16, unique, b"\x10mac=" + self.mac.encode()),
        ):
            life_s = 10 if plain else 4500 if kind in (12, 16) else 120
            out += name + struct.pack(">HHIH", kind, group, life_s, len(data)) + data
        return out

    def announce(self, wifi: "Wifi", now: int) -> None:
        self.address = wifi.address
        self.udp.join(packed(_GROUP), wifi)
        self.owed = 3
        self.sent = now

    def service(self, now: int) -> None:
        received = self.udp.receive() if self.udp.ready else None
        if received and self.address and b"brighttek" in received[0].lower():
            packet, sender = received
            try:
                names, end = questions(packet)
            except IndexError:
                return
            if _SERVICE in names or self.instance in names or self.host in names:
                if sender[1] == _PORT:
                    self.owed = self.owed or 1
                else:
                    header = packet[:2] + struct.pack(">HHHI", 0x8400, len(names), 4, 0)
                    self.udp.send(header + packet[12:end] + self._answers(True), sender)
        # At most one multicast a second (RFC 6762, section 6).
        if self.owed and not 0 <= ticks_diff(now, self.sent) < 1000:
            self.owed -= 1
            self.sent = now
            self.udp.send(b"\0\0\x84\0\0\0\0\4\0\0\0\0" + self._answers(False), (_GROUP, _PORT))
