"""What the board tells the simulator. board/link.py writes it."""

from __future__ import annotations

import asyncio
import struct
from collections.abc import AsyncIterator
from enum import IntEnum
from typing import NamedTuple

_HEADER = struct.Struct("<BIIHIII")


class Kind(IntEnum):
    """What has happened. Each comment says what the event's other fields then hold."""

    CLOCK = 0
    # `a` is 1 if the pin rests low, and `b` is the host's clock in µs. `data` has the four pulse
    # times and then the bytes.
    PULSES = 1
    STREAM_OPENED = 2  # A DMA buffer plays for `a` nanoseconds.
    STREAM_DATA = 3  # `data` is a DMA buffer, and `a` buffers have played before it.
    STREAM_CLOSED = 4
    FLASH = 5  # `a` is the block, and `b` is 1 for an erase or 0 for a program.
    RESET = 6  # `data` is the cause.
    READY = 7
    # An order was carried out. After "collect", `pin` counts the open sockets, and `a` and `b` the
    # free bytes of Python's heap and of ESP-IDF's.
    DONE = 8
    STARVED = 9  # ESP-IDF's heap has no room for a packet.
    JOINED = 10  # `data` is a multicast group.
    ACCESS_POINT = 11  # `data` has its name and password on a line each, or is empty as it closes.
    PIN = 12  # `a` is 0 if the pin is no longer driven, 1 if it rests low, and 2 if it rests high.
    # A UART starts sending in `a` µs, with a divider of `b` sixteenths. `data` has its clock in
    # MHz, the data bits of a character, and then the characters.
    CHARACTERS = 13
    VIOLATION = 14  # `data` says what happened on the pin.
    LOW_WATER = 15  # ESP-IDF's internal heap has never had fewer than `a` bytes free in this boot.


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
