"""Reading mDNS queries and writing their answers.

This module is loaded only for the few queries that name a bridge.
"""

import struct

from .udp import packed

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .wifi import Wifi

_SERVICE = b"\x0a_brighttek\x04_tcp\x05local\0"


def _questions(packet: bytes) -> "tuple[list[bytes], int]":
    """Return the names that a query asks for, uncompressed and in lower case, and where they end.

    Raises IndexError if the packet is malformed.
    """
    names = []
    end = 12
    for _ in range(0 if packet[2] & 0xF8 else min((packet[4] << 8) | packet[5], 32)):
        name = b""
        at, end = end, 0
        # The count is limited, because the pointers in a name could form a loop.
        for _ in range(16):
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


def _names(wifi: "Wifi") -> "tuple[bytes, bytes]":
    """Return the names of the service's instance and of the host."""
    label = bytes([len(wifi.name)]) + wifi.name.encode()
    return label + _SERVICE, label + b"\x05local\0"


def _records(wifi: "Wifi", api_port: int, plain: bool) -> bytes:
    """Return the bridge's address, pointer, service and text records.

    For a `plain` DNS client they have no cache-flush bit and a short life.
    """
    instance, host = _names(wifi)
    unique = 1 if plain else 0x8001
    out = b""
    for name, kind, group, data in (
        (host, 1, unique, packed(wifi.address)),
        (_SERVICE, 12, 1, instance),
        (instance, 33, unique, struct.pack(">IH", 0, api_port) + host),
        (instance, 16, unique, b"\x10mac=" + wifi.mac.encode()),
    ):
        life_s = 10 if plain else 4500 if kind in (12, 16) else 120
        out += name + struct.pack(">HHIH", kind, group, life_s, len(data)) + data
    return out


def announcement(wifi: "Wifi", api_port: int) -> bytes:
    return b"\0\0\x84\0\0\0\0\4\0\0\0\0" + _records(wifi, api_port, False)


def plain_answer(query: bytes, wifi: "Wifi", api_port: int) -> bytes:
    """Return the answer for a plain DNS client, or nothing if the query is not about us."""
    try:
        names, end = _questions(query)
    except IndexError:
        return b""
    if not any(name in names for name in _names(wifi) + (_SERVICE,)):
        return b""
    header = query[:2] + struct.pack(">HHHI", 0x8400, len(names), 4, 0)
    return header + query[12:end] + _records(wifi, api_port, True)
