"""The board's end of the pipes to the simulator. simulator/events.py reads what this writes."""

import json
import os
import struct
import time

config = json.loads(os.getenv("BOARD"))

CLOCK, PULSES, STREAM_OPENED, STREAM_DATA, STREAM_CLOSED = range(5)
FLASH, RESET, READY, DONE, STARVED, JOINED, ACCESS_POINT = range(5, 12)
PIN, CHARACTERS, VIOLATION, LOW_WATER = range(12, 16)

_pipe = open(config["events_fd"], "wb")
_header = bytearray(23)


def host_us() -> int:
    """Return the low 30 bits of the host's monotonic clock."""
    return time.ticks_us() & 0x3FFFFFFF


def emit(kind: int, ms: int, us: int, pin: int, a: int, b: int, size: int) -> None:
    struct.pack_into("<BIIHIII", _header, 0, kind, ms, us, pin, a, b, size)
    _pipe.write(_header)


def attach(data: "bytes | bytearray | str", start: int, size: int) -> None:
    _pipe.write(data, start, size)  # type: ignore[call-arg]


def halt() -> None:
    """Wait to be killed, without running the firmware's clean-up: a chip would not."""
    while True:
        time.sleep(1)
