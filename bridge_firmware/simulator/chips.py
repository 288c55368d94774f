"""The chips as MicroPython's generic builds present them, typed from ports/esp32/machine_pin.h."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class Chip:
    machine: str  # os.uname().machine
    pins: tuple[int, ...]  # what Pin() accepts
    fatal_pins: tuple[int, ...]  # accepted, but wired to the flash
    input_pins: tuple[int, ...]
    mhz: int
    i2s_units: int
    heap_bytes: int  # with Wi-Fi up; an estimate
    dma_bytes: int = 0  # for rings, when the heap is in PSRAM; otherwise they come out of the heap


_ESP32_PINS = (*range(24), 25, 26, 27, *range(32, 40))
_ESP32_PSRAM_PINS = tuple(pin for pin in _ESP32_PINS if pin not in (16, 17))
_ESP32 = (tuple(range(6, 12)), tuple(range(34, 40)), 240, 2)
_S3_PINS = (*range(22), *range(33, 49))
_S3_OCTAL_PINS = (*range(22), *range(38, 49))

CHIPS = {
    "esp32": Chip("Generic ESP32 module with ESP32", _ESP32_PINS, *_ESP32, 100 * 1024),
    "esp32-psram": Chip(
        "Generic ESP32 module with SPIRAM with ESP32", _ESP32_PSRAM_PINS, *_ESP32, 2_000_000, 80_000
    ),
    "esp32s2": Chip(
        "Generic ESP32S2 module with ESP32S2", _S3_PINS[:-2], (), (46,), 240, 1, 100 * 1024
    ),
    "esp32s3": Chip("Generic ESP32S3 module with ESP32S3", _S3_PINS, (), (), 240, 2, 150 * 1024),
    "esp32s3-psram": Chip(
        "Generic ESP32S3 module with Octal-SPIRAM with ESP32-S3",
        *(_S3_OCTAL_PINS, (), (), 240, 2, 2_000_000, 140_000),
    ),
    "esp32c3": Chip(
        "ESP32C3 module with ESP32C3", (*range(14), 20, 21), (11, 12, 13), (), 160, 1, 130 * 1024
    ),
}
