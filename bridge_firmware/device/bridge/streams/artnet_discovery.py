"""Answering ArtPoll, with which Art-Net's senders find their receivers."""

import struct

from micropython import const

from ..net.udp import packed

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Any

    from ..net.wifi import Wifi
    from .universes import Universes

_TARGETED = const(0x20)  # With this flag, a poll asks only about a range of universes.
_LAST_UNIVERSE = const(32767)
# These are the offsets of a reply's fields.
_ADDRESS = const(10)
_NET = const(18)
_SHORT_NAME = const(26)
_LONG_NAME = const(44)
_PORT_COUNT = const(173)
_PORT_TYPES = const(174)
_OUTPUT_STATES = const(182)
_OUTPUT_UNIVERSES = const(190)
_MAC = const(201)
_SIZE = const(239)
_UNKNOWN_OEM = const(0x00FF)
_STATUS = const(0xD0)  # The indicators are normal, and the network cannot change the universes.
_STATUS_2 = const(0x0E)  # Universes have 15 bits, and the IP address comes from DHCP.
# As a port's type, this means an output. As its state, it means that it is sending.
_OUTPUT = const(0x80)


def _reply(universes: "list[int]", index: int, patch: "Universes", wifi: "Wifi") -> bytearray:
    """Describe up to four universes, which differ only in their last four bits."""
    chain, address = patch.feed.chain, packed(wifi.address or "0.0.0.0")
    reply = bytearray(_SIZE)
    reply[:_ADDRESS] = b"Art-Net\0\0\x21"
    struct.pack_into("<4sH", reply, _ADDRESS, address, 6454)
    net, subnet = universes[0] >> 8, (universes[0] >> 4) & 15
    struct.pack_into(">BBHBB", reply, _NET, net, subnet, _UNKNOWN_OEM, 0, _STATUS)
    struct.pack_into("17s", reply, _SHORT_NAME, wifi.name.encode())
    # Art-Net's names are ASCII.
    name = bytes([byte for byte in chain.base.name.encode() if byte < 128])
    struct.pack_into("63s", reply, _LONG_NAME, b"Brighttek " + name)
    reply[_PORT_COUNT] = len(universes)
    for i, universe in enumerate(universes):
        reply[_PORT_TYPES + i] = _OUTPUT
        reply[_OUTPUT_STATES + i] = _OUTPUT if chain.stack.live else 0
        reply[_OUTPUT_UNIVERSES + i] = universe & 15
    struct.pack_into("6s4sBB", reply, _MAC, bytes.fromhex(wifi.mac), address, index, _STATUS_2)
    return reply


def replies(
    poll: bytes, patches: "list[Universes]", wifi: "Wifi", to: "Any"
) -> "Iterator[tuple[bytearray, Any]]":
    flags, _, highest, lowest = struct.unpack(">BBHH", (poll[12:18] + bytes(6))[:6])
    index = 0
    for patch in patches:
        numbers = [number for number in patch.numbers if number <= _LAST_UNIVERSE]
        while numbers:
            group = [number for number in numbers[:4] if number >> 4 == numbers[0] >> 4]
            numbers = numbers[len(group) :]
            index += 1
            if not flags & _TARGETED or (group[0] <= highest and lowest <= group[-1]):
                yield _reply(group, index, patch, wifi), to
