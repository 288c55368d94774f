"""Packets for the cases that no sender on PyPI makes."""

import socket
import struct

from sacn.messages.data_packet import DataPacket


def ddp(data, offset=0, push=True, kind=0x0B, target=1, flags=0x40):
    timecode = bytes(4 if flags & 0x10 else 0)
    header = struct.pack(">BBBBIH", flags | push, 0, kind, target, offset, len(data))
    return header + timecode + bytes(data)


def e131(data, universe=1, sender=1, **fields):
    packet = DataPacket((sender,) * 16, "test", universe, tuple(data), **fields)
    return bytes(packet.getBytes())


def artnet(opcode, body):
    return b"Art-Net\0" + struct.pack("<H", opcode) + b"\0\x0e" + body


def art_dmx(data, universe=0, sequence=0):
    header = struct.pack("<BBH", sequence, 0, universe) + struct.pack(">H", len(data))
    return artnet(0x5000, header + bytes(data))


ART_SYNC, ART_POLL = artnet(0x5200, bytes(2)), artnet(0x2000, bytes(2))


def send(port, *packets, source="127.0.0.1"):
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as sock:
        sock.bind((source, 0))
        for packet in packets:
            sock.sendto(packet, ("127.0.0.1", port))
