"""The chips as MicroPython's generic builds present them.

Pins are typed from ports/esp32/machine_pin.h. The two ESP32s' heaps are those of MicroPython
1.28.0's official images, on an emulated chip. The other chips have not been tried. Theirs come from
the low end of public logs, less the 13 kB by which those were too high for the ESP32.
`brighttek check` measures them on a board.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

# The connected driver takes the first figure of internal memory. The watchdog, multicast and the
# heap's own bookkeeping take the second.
WIFI_BYTES = 44_800 + 3200


@dataclass(frozen=True, kw_only=True)
class Chip:
    machine: str  # The board gives this as os.uname().machine.
    architecture: str = "xtensawin"
    pins: tuple[int, ...]  # Pin() accepts these.
    fatal_pins: tuple[int, ...] = ()  # Pin() accepts these too, but they are wired to the flash.
    input_pins: tuple[int, ...] = ()
    # The IO MUX gives the outputs of UART 1 and 2 these pins, or -1 for none (soc/uart_pins.h).
    uart_mux_pins: tuple[int, int] = (-1, -1)
    mhz: int = 240
    i2s_units: int
    uarts: int = 3  # The console has the first of them.
    uart_mhz: int = 80
    first_area_bytes: int = 64 * 1024  # Python's heap has this size before it grows.
    # ESP-IDF has these three free when main.py starts: internal regions, smallest first; memory
    # that can only hold machine code; and PSRAM.
    region_bytes: tuple[int, ...]
    code_only_bytes: int = 0
    psram_bytes: int = 0
    wifi_bytes: int = WIFI_BYTES


_ESP32 = Chip(
    machine="Generic ESP32 module with ESP32",
    pins=(*range(24), 25, 26, 27, *range(32, 40)),
    fatal_pins=tuple(range(6, 12)),
    input_pins=tuple(range(34, 40)),
    uart_mux_pins=(10, 17),
    i2s_units=2,
    first_area_bytes=56 * 1024,
    region_bytes=(8000, 15_000, 116_336),
    code_only_bytes=10_416,
)
_S2 = Chip(
    machine="Generic ESP32S2 module with ESP32S2",
    pins=(*range(22), *range(33, 47)),
    input_pins=(46,),
    uart_mux_pins=(17, -1),
    i2s_units=1,
    uarts=2,
    region_bytes=(13_000, 87_000),
)
_S3 = Chip(
    machine="Generic ESP32S3 module with ESP32S3",
    pins=(*range(22), *range(33, 49)),
    uart_mux_pins=(17, -1),
    i2s_units=2,
    uart_mhz=40,
    region_bytes=(8000, 32_000, 157_000),
)

CHIPS = {
    "esp32": _ESP32,
    "esp32-psram": replace(
        _ESP32,
        machine="Generic ESP32 module with SPIRAM with ESP32",
        pins=tuple(pin for pin in _ESP32.pins if pin not in (16, 17)),
        region_bytes=(15_000, 72_000, 112_000),
        psram_bytes=2_000_000,
    ),
    "esp32s2": _S2,
    "esp32s2-psram": replace(_S2, region_bytes=(13_000, 127_000), psram_bytes=2_000_000),
    "esp32s3": _S3,
    "esp32s3-psram": replace(
        _S3,
        machine="Generic ESP32S3 module with Octal-SPIRAM with ESP32-S3",
        pins=(*range(22), *range(38, 49)),
        region_bytes=(8000, 32_000, 207_000),
        psram_bytes=2_000_000,
    ),
    "esp32c3": Chip(
        machine="ESP32C3 module with ESP32C3",
        architecture="rv32imc",
        pins=(*range(14), 20, 21),
        fatal_pins=(11, 12, 13),
        mhz=160,
        i2s_units=1,
        uarts=2,
        uart_mhz=40,
        region_bytes=(8000, 22_000, 129_000),
    ),
}
