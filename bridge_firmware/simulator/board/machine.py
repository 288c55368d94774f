"""`machine`, after ports/esp32/modmachine.c and machine_bitstream.c."""

import struct

from . import clock, idf_heap, link, pins
from .i2s import I2S as I2S
from .pins import Pin as Pin
from .uart import UART as UART

_chip = link.config["chip"]
_RMT_BYTES = 720  # Each call makes a channel and an encoder, and frees them again.
PWRON_RESET, HARD_RESET, WDT_RESET, DEEPSLEEP_RESET, SOFT_RESET = range(1, 6)

failing_bitstreams = 0
_pulses = bytearray(16)


def freq(hz: int = 0) -> "int | None":
    if not hz:
        return clock.mhz * 1_000_000
    if hz // 1_000_000 not in (20, 40, 80, 160, _chip["mhz"]):
        raise ValueError("frequency must be 20MHz, 40MHz, 80Mhz, 160MHz or 240MHz")
    clock.mhz = hz // 1_000_000
    return None


def reset() -> None:
    clock.reset("software")


def reset_cause() -> int:
    causes = {"power": PWRON_RESET, "watchdog": WDT_RESET}
    return causes.get(link.config["reset_cause"], HARD_RESET)


class WDT:
    def __init__(self, id: int = 0, timeout: int = 5000) -> None:
        self.timeout_ms = timeout
        self.feed()

    def feed(self) -> None:
        clock.watchdog_ms = clock.ms + self.timeout_ms


def bitstream(pin: Pin, encoding: int, timing: "tuple[int, ...]", data: bytearray) -> None:
    global failing_bitstreams
    if encoding:
        raise ValueError("encoding")
    if len(timing) != 4:
        raise ValueError("requested length 4")
    clock.charge(100)
    if failing_bitstreams or not idf_heap.take(_RMT_BYTES):
        failing_bitstreams = max(0, failing_bitstreams - 1)
        raise OSError(12, "ESP_ERR_NO_MEM")
    for i in range(4):
        struct.pack_into("<I", _pulses, 4 * i, timing[i] // 25 * 25)
    rests = pins.levels[pin.number]
    link.emit(link.PULSES, clock.ms, clock.us, pin.number, rests, link.host_us(), 16 + len(data))
    link.attach(_pulses, 0, 16)
    link.attach(data, 0, len(data))
    bit_ns = max(timing[0] // 25 + timing[1] // 25, timing[2] // 25 + timing[3] // 25) * 25
    clock.advance(len(data) * bit_ns // 125 + 1)
    idf_heap.give_back(_RMT_BYTES)
    clock.take_allocated()
