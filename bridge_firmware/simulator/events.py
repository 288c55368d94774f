"""What the board tells the simulator. board/link.py writes it."""

from __future__ import annotations

import asyncio
import struct
from collections.abc import AsyncIterator
from enum import IntEnum
from typing import NamedTuple

_HEADER = struct.Struct("<BIIHIII")


class Kind(IntEnum):
    CLOCK = 0
    PULSES = 1  # a: 1 if the pin rests low; b: the host's µs; data: four pulse times, the bytes
    STREAM_OPENED = 2  # a: nanoseconds a DMA buffer
    STREAM_DATA = 3  # a: how many buffers played before this one
    STREAM_CLOSED = 4
    FLASH = 5  # a: the block; b: 1 for an erase, 0 for a program
    RESET = 6  # data: the cause
    READY = 7
    DONE = 8  # an order was carried out; after "collect", pin: open sockets, a, b: free bytes
    STARVED = 9  # ESP-IDF's heap has no room for a packet
    JOINED = 10  # data: a multicast group
    ACCESS_POINT = 11  # data: its name and password on a line each, or nothing when it closes
    PIN = 12  # a: 0 if it is no longer driven, 1 if it rests low, 2 if high
    # a: µs until they start; b: the divider in sixteenths; data: MHz, data bits, the characters
    CHARACTERS = 13
    VIOLATION = 14  # data: what happened on the pin
    LOW_WATER = 15  # a: the fewest bytes that ESP-IDF's internal heap has had free in this boot


class Event(NamedTuple):
    kind: int
    uptime_ns: int
    pin: int
    a: int
    b: int
    data: bytes


async def read(pipe: asyncio.StreamReader) -> AsyncIterator[list[Event]]:
    """Yield the events in batches, as they come, until the board is gone."""
    pending = b""
    while chunk := await pipe.read(1 << 16):
        pending += chunk
        events, at = [], 0
        while at + _HEADER.size <= len(pending):
            kind, ms, us, pin, a, b, size = _HEADER.unpack_from(pending, at)
            end = at + _HEADER.size + size
            if end > len(pending):
                break
            events.append(
                Event(kind, (ms * 1000 + us) * 1000, pin, a, b, pending[end - size : end])
            )
            at = end
        pending = pending[at:]
        yield events
