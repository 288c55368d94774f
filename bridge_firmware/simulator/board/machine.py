"""`machine`, after ports/esp32/machine_pin.c and machine_bitstream.c."""

import struct

from . import clock, idf_heap, link
from .i2s import I2S as I2S

_chip = link.config["chip"]
_RENDER_NS_PER_BYTE = 1875  # 900 instructions a pixel at 1.5 cycles and 240 MHz
_RMT_BYTES = 1000  # each call makes a channel and an encoder, and frees them again
PWRON_RESET, HARD_RESET, WDT_RESET, DEEPSLEEP_RESET, SOFT_RESET = range(1, 6)

failing_bitstreams = 0
_outputs = bytearray(64)  # 1 for an output that rests low, 2 for one that rests high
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


class Pin:
    IN, OUT, PULL_DOWN, PULL_UP = 1, 3, 1, 2

    def __init__(self, number: int, mode: int = 0, pull: int = 0, value: int = 1) -> None:
        if number not in _chip["pins"]:
            raise ValueError("invalid pin")
        self.number = number
        if mode:
            self.init(mode, pull, value)

    def init(self, mode: int, pull: int = 0, value: int = 1) -> None:
        """Without `value` the level is whatever it was; assume the worse."""
        if self.number in _chip["fatal_pins"]:
            clock.reset("crash")
        if mode == Pin.OUT and self.number in _chip["input_pins"]:
            raise ValueError("pin can only be input")
        _outputs[self.number] = 1 + value if mode == Pin.OUT else 0


def bitstream(pin: Pin, encoding: int, timing: "tuple[int, ...]", data: bytearray) -> None:
    global failing_bitstreams
    if encoding:
        raise ValueError("encoding")
    if len(timing) != 4:
        raise ValueError("requested length 4")
    clock.charge(100 + len(data) * _RENDER_NS_PER_BYTE // 1000 * 240 // clock.mhz)
    if failing_bitstreams or idf_heap.free() < _RMT_BYTES:
        failing_bitstreams = max(0, failing_bitstreams - 1)
        raise OSError(12, "ESP_ERR_NO_MEM")
    for i in range(4):
        struct.pack_into("<I", _pulses, 4 * i, timing[i] // 25 * 25)
    link.emit(link.PULSES, clock.ms, clock.us, pin.number, _outputs[pin.number], 0, 16 + len(data))
    link.attach(_pulses, 0, 16)
    link.attach(data, 0, len(data))
    bit_ns = max(timing[0] // 25 + timing[1] // 25, timing[2] // 25 + timing[3] // 25) * 25
    clock.advance(len(data) * bit_ns // 125 + 1)
    clock.take_allocated()
