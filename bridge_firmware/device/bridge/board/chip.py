"""What the chip under the firmware can do."""

import gc
import os
import sys

import esp32
import machine
from micropython import const

CLOCK_STEP_NS = const(25)  # machine.bitstream runs the RMT at 40 MHz
_INTERNAL_DMA = const(0x808)  # MALLOC_CAP_INTERNAL | MALLOC_CAP_DMA
_WIFI_RESERVE = const(24_000)
_WORKING_BYTES = const(9000)  # what must stay free for clients, messages and the next layout

# Top clock in MHz, I2S units, pins that can drive LEDs, and those of them that are read at reset.
# Left out are flash, input-only, console and USB pins: Pin() accepts several of those.
_ESP32_PINS = (0, 2, 4, 5, 12, 13, 14, 15, 16, 17, 18, 19, 21, 22, 23, 25, 26, 27, 32, 33)
_S_PINS = bytes(range(19)) + bytes((21, 33, 34, 35, 36, 37, 38, 39, 40, 41, 42, 45))
_CHIPS = {
    "ESP32": (240, 2, bytes(_ESP32_PINS), (0, 2, 5, 12, 15)),
    "ESP32S2": (240, 1, _S_PINS, (0, 45)),
    "ESP32S3": (240, 2, _S_PINS + bytes((46, 47, 48)), (0, 3, 45, 46)),
    "ESP32C3": (160, 1, bytes(range(11)), (2, 8, 9)),
}


def _exists(pin: int) -> bool:
    """Ask the build, which knows the pins that its PSRAM takes. This configures nothing."""
    try:
        machine.Pin(pin)
    except ValueError:
        return False
    return True


def spare_bytes() -> int:
    """Return how much of the heap can be taken for good."""
    gc.collect()
    return gc.mem_free() - _WORKING_BYTES


def dma_bytes() -> int:
    """Return how much DMA memory can be taken without starving Wi-Fi."""
    return sum(region[1] for region in esp32.idf_heap_info(_INTERNAL_DMA)) - _WIFI_RESERVE


# "Generic ESP32S3 module with ESP32S3"; later builds write "ESP32-S3".
NAME = os.uname().machine.split()[-1].replace("-", "").replace("UNICORE", "")
# The .mpy architecture: 10 is xtensawin and 11 is rv32imc.
ARCH = sys.implementation._mpy >> 10 & 15
MHZ, I2S_UNITS, _pins, STRAPPING = _CHIPS.get(NAME, (160, 0, b"", ()))
PINS = bytes([pin for pin in _pins if _exists(pin)])
del _CHIPS, _ESP32_PINS, _S_PINS, _pins
