"""Frames through a UART, in the background, for parts that hold their colour.

On an inverted line a start bit is high and a stop bit low, so a character can be three bits of
three slots (7N1), or two of four (6N1). The driver takes a whole frame at once, and its interrupt
is in IRAM: neither a stall nor an erase can cut a frame short.
"""

from array import array
from time import sleep_us, ticks_add, ticks_diff, ticks_us

import micropython
from machine import UART, Pin
from micropython import const

from ..board import chip, memory
from ..small import heap
from .base import Output

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from .base import Frames

_DRIVER_BYTES = const(2500)
# If a frame ends within this time, the loop waits for it rather than coming back later.
_NEAR_US = const(1500)
# A UART must have a receiving pin, and its default pin can be one that the flash uses. The
# console's receiving pin is safe, because it is an input already.
_CONSOLE_RX = 3 if chip.NAME == "ESP32" else 20 if chip.NAME == "ESP32C3" else 44


@micropython.viper
def to_characters(out: ptr16, o: int, wire: ptr8, size: int, pairs: ptr16, slots: int) -> object:
    """Write 8 or 12 characters for each 3 of `wire`'s `size` bytes to `out`, from `o` = 0.

    `pairs` has two characters for each value of 6 bits if there are 3 slots, or else of 4.
    """
    i = 0
    if slots == 3:
        while i < size:
            bits = (wire[i] << 16) | (wire[i + 1] << 8) | wire[i + 2]
            out[o] = pairs[bits >> 18]
            out[o + 1] = pairs[(bits >> 12) & 63]
            out[o + 2] = pairs[(bits >> 6) & 63]
            out[o + 3] = pairs[bits & 63]
            o += 4
            i += 3
    while i < size:
        bits = wire[i]
        out[o] = pairs[bits >> 4]
        out[o + 1] = pairs[bits & 15]
        o += 2
        i += 1


def _character(bits: int, slots: int) -> int:
    """Return the character for 3 or 2 bits. It goes out inverted, from its lowest bit."""
    if slots == 3:
        return 0b1011011 ^ (bits >> 2) ^ ((bits & 2) << 2) ^ ((bits & 1) << 6)
    return 0b110111 ^ ((bits >> 1) * 0b11) ^ ((bits & 1) * 0b110000)


def _buffer_bytes(wire_bytes: int, slots: int) -> int:
    return wire_bytes * 8 // 3 if slots == 3 else wire_bytes * 4


def _queue_bytes(size: int) -> int:
    """Return the size of a driver's queue that takes `size` bytes without blocking.

    The driver queues pieces of a quarter of its size, and may skip as much where the queue wraps.
    """
    return (size * 4 // 3 + 256) & ~3


class Uart(Output):
    name = "uart"
    latency_ms = 1
    latency_frames = 2  # A frame is rendered only once the one before it has started.

    @staticmethod
    def idf_bytes(wire_bytes: int, settings: "dict[str, Any]") -> int:
        """Return the most that such an output takes of ESP-IDF's heap."""
        size = _buffer_bytes(wire_bytes, settings["slots"])
        return _queue_bytes(size) + _DRIVER_BYTES

    def __init__(
        self, settings: "dict[str, Any]", pin: Pin, reset_us: int, frames: "Frames", unit: int
    ) -> None:
        """Raises MemoryError or OSError, and then leaves the pin as it was."""
        self.frames = frames
        self.unit = unit
        self.pin = pin
        self.reset_us = reset_us
        self.slots = slots = settings["slots"]
        width = 6 - slots  # One character carries this many of the LEDs' bits.
        singles = [_character(bits, slots) for bits in range(1 << width)]
        self.pairs = array("H", [first | second << 8 for first in singles for second in singles])
        self.buffer = heap.buffer(_buffer_bytes(len(frames.wire), slots))
        self.frame_us = len(frames.wire) * 8 * slots * 1000 // (settings["baud"] // 1000)
        self.pending = False  # This is true while the buffer holds a frame that has not been sent.
        self.ends = ticks_us()
        # The driver connects the pin before it inverts the line, so the pad is held meanwhile.
        # The stubs lack `hold`, which machine_pin.c has.
        pin.init(hold=True)  # type: ignore[call-arg]
        try:
            self.uart = UART(
                unit,
                baudrate=settings["baud"],
                bits=10 - slots,
                parity=None,
                stop=1,
                tx=pin,
                rx=_CONSOLE_RX,
                txbuf=_queue_bytes(len(self.buffer)),
                invert=UART.INV_TX,
            )
        finally:
            pin.init(hold=False)  # type: ignore[call-arg]
        # If the pin is the UART's own one in the IO MUX, such as GPIO 17, holding and releasing it
        # disconnects the UART. `init` connects it again with the line already inverted, and the
        # pull-down keeps the pin low in between.
        self.uart.init()
        self.wait = self._wait_for_end
        memory.before_measuring.append(self.wait)

    def _left_us(self, more_us: int = 0) -> int:
        left_us = ticks_diff(self.ends, ticks_us()) + more_us
        return left_us if 0 < left_us <= self.frame_us + more_us else 0

    def is_silent(self, now: int) -> bool:
        """Return whether it is safe to go on. An erase always is, but cutting the power is not."""
        return not (self.paused and self._left_us(_NEAR_US))

    def _wait_for_end(self) -> None:
        sleep_us(self._left_us())
        while not self.uart.txdone():
            pass

    def _wait_for_latch(self) -> None:
        self._wait_for_end()
        sleep_us(self.reset_us)

    @micropython.native
    def send(self, now: int) -> int:
        frames = self.frames
        if not self.pending:
            wait_ms = ticks_diff(frames.due, now)
            if wait_ms > 0:
                return wait_ms
            wire = frames.render(now)
            to_characters(self.buffer, 0, wire, len(wire), self.pairs, self.slots)
            self.pending = True
        left_us = self._left_us()
        if left_us > _NEAR_US:
            return max(1, (left_us - _NEAR_US) // 1000)
        self._wait_for_latch()
        self.ends = ticks_add(ticks_us(), self.frame_us)
        self.uart.write(self.buffer)
        self.pending = False
        return 0

    def close(self, blank: bool) -> None:
        """Give the pin back to the RMT, which sends the next frame or a blank one."""
        self._wait_for_latch()
        memory.before_measuring.remove(self.wait)
        self.uart.deinit()
        self.pin.init(Pin.OUT, Pin.PULL_DOWN, value=0)
