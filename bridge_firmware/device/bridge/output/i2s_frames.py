"""Frames through I2S, in the background, for parts that hold their colour.

The ring plays zeros, and clears each buffer that it has played. A frame goes in as whole buffers,
in one call, so the ring can only run dry between frames. The driver does not tell how far it has
played, so this keeps the earliest and the latest time at which the ring can run dry.
"""

from time import sleep_us, ticks_add, ticks_diff, ticks_us

import micropython
from machine import I2S, Pin
from micropython import const

from ..small import heap
from .base import Output

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from .base import Frames

_BUFFER_BYTES = const(2048)  # Each of the driver's DMA buffers holds 256 stereo frames.
# The next frame fits into the ring when this many buffers of the last one are still to play.
_AHEAD_BUFFERS = const(4)
_DRIVER_BYTES = const(1200)
# A buffer that may start to play sooner than this gets silence, since it could be written too late.
_SAFE_US = const(1500)


@micropython.viper
def to_samples(out: ptr8, o: int, wire: ptr8, size: int, table: ptr8, slots: int) -> object:
    """Write `slots` bytes for each of `wire`'s `size` to `out`, from `o`, a multiple of 4.

    `table` has four bytes for each value, in the wire's order. Samples are little-endian, and go
    out from their highest bit. With 3 slots, the last one leaves a zero after it.
    """
    i = 0
    while i < size:
        at = wire[i] << 2
        out[o ^ 3] = table[at]
        out[(o + 1) ^ 3] = table[at + 1]
        out[(o + 2) ^ 3] = table[at + 2]
        out[(o + 3) ^ 3] = table[at + 3]
        o += slots
        i += 1


def _table(slots: int) -> bytearray:
    zero, one = (0b100, 0b110) if slots == 3 else (0b1000, 0b1110)
    nibbles = [
        sum([(one if value >> bit & 1 else zero) << (bit * slots) for bit in range(4)])
        for value in range(16)
    ]
    table = bytearray(1024)
    for value in range(256):
        high, low = nibbles[value >> 4], nibbles[value & 15]
        if slots == 3:
            high, low = (high << 4) | (low >> 8), (low & 255) << 8
        at = 4 * value
        table[at], table[at + 1] = high >> 8, high & 255
        table[at + 2], table[at + 3] = low >> 8, low & 255
    return table


def _frame_buffers(wire_bytes: int, settings: "dict[str, Any]", reset_us: int) -> int:
    size: int = wire_bytes * settings["slots"] + reset_us * (settings["rate_hz"] // 1000 + 1) // 125
    return (size + 4) // _BUFFER_BYTES + 1


class I2sFrames(Output):
    name = "i2s"

    @staticmethod
    def idf_bytes(wire_bytes: int, settings: "dict[str, Any]") -> int:
        """Return the most that such an output takes of ESP-IDF's heap."""
        buffers = _frame_buffers(wire_bytes, settings, 2000)
        return (buffers + _AHEAD_BUFFERS + 1) * _BUFFER_BYTES + _DRIVER_BYTES

    def __init__(
        self, settings: "dict[str, Any]", pin: Pin, reset_us: int, frames: "Frames", unit: int
    ) -> None:
        """Raises MemoryError or OSError, and then leaves the pin as it was."""
        self.frames = frames
        self.unit = unit
        self.pin = pin
        self.slots = settings["slots"]
        self.table = _table(self.slots)
        self.buffers = _frame_buffers(len(frames.wire), settings, reset_us)
        # `guarded` is one buffer of silence followed by the frame. `unguarded` is the frame alone.
        self.guarded = heap.buffer((self.buffers + 1) * _BUFFER_BYTES)
        self.unguarded = memoryview(self.guarded)[_BUFFER_BYTES:]
        self.buffer_us = 256_000_000 // settings["rate_hz"]
        ring = self.buffers + _AHEAD_BUFFERS + 1
        self.lap_us = (ring + 1) * self.buffer_us
        self.latency_ms = self.lap_us // 1000 + len(frames.wire) // 200 + 5
        self.hushed = False
        self.clock_pins = [Pin(number) for number in settings["clock_pins"]]
        self.i2s = I2S(
            unit,
            sck=self.clock_pins[0],
            ws=self.clock_pins[1],
            sd=pin,
            mode=I2S.TX,
            bits=32,
            format=I2S.STEREO,
            rate=settings["rate_hz"],
            ibuf=ring * _BUFFER_BYTES,
        )
        self._wait_a_lap()

    def _wait_a_lap(self) -> None:
        """Send nothing until the ring has gone round once.

        Only after that does the driver hand out its buffers in order, from the next one to play.
        """
        self.earliest = self.latest = ticks_us()
        self.resumes = ticks_add(self.latest, self.lap_us)

    def _until_us(self, tick: int) -> int:
        left_us = ticks_diff(tick, ticks_us())
        return left_us if 0 < left_us <= 2 * self.lap_us else 0

    def fill(self, hushed: bool) -> bool:
        if self.hushed and not hushed:  # An erase may have held off the driver's interrupt.
            latest = self.latest
            self._wait_a_lap()
            self.latest = latest if self._until_us(latest) else self.latest
        self.hushed = hushed
        return False

    def is_silent(self, now: int) -> bool:
        return self.hushed and not self._until_us(self.latest)

    @micropython.native
    def send(self, now: int) -> int:
        frames, buffer_us = self.frames, self.buffer_us
        wait_ms = ticks_diff(frames.due, now)
        if wait_ms > 0:
            return wait_ms
        wait_us = self._until_us(self.latest) - _AHEAD_BUFFERS * buffer_us
        wait_us = buffer_us if self.hushed else max(wait_us, self._until_us(self.resumes))
        if wait_us > 0:
            return wait_us // 1000 + 1
        wire = frames.render(now)
        to_samples(self.guarded, _BUFFER_BYTES, wire, len(wire), self.table, self.slots)
        least_us, most_us = self._until_us(self.earliest), self._until_us(self.latest)
        guarded = least_us < _SAFE_US
        length_us = (self.buffers + guarded) * buffer_us
        # The clock's divider does not give exactly the rate that was asked for.
        slack_us = length_us >> 8
        started = ticks_us()
        self.i2s.write(self.guarded if guarded else self.unguarded)
        self.earliest = ticks_add(started, least_us + length_us - slack_us)
        most_us = max(most_us, buffer_us + _SAFE_US)
        self.latest = ticks_add(started, most_us + length_us + slack_us)
        return 0

    def close(self, blank: bool) -> None:
        """Give the pin back to the RMT, which sends the next frame or a blank one."""
        sleep_us(self._until_us(self.latest))
        self.i2s.deinit()
        self.pin.init(Pin.OUT, Pin.PULL_DOWN, value=0)
        for pin in self.clock_pins:
            pin.init(Pin.IN)
