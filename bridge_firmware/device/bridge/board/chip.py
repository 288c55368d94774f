"""What the chip under the firmware can do."""

import os
import sys

import esp32
import machine
from micropython import const

CLOCK_STEP_NS = const(25)  # The RMT runs at 40 MHz under machine.bitstream.
_SPIRAM = const(0x400)  # This is MALLOC_CAP_SPIRAM.

# Each chip has its top clock in MHz, its I2S units, the pins that can drive LEDs, and those of them
# that are read at reset. Flash, input-only, console and USB pins are left out, although Pin()
# accepts several of them.
_ESP32_PINS = (0, 2, 4, 5, 12, 13, 14, 15, 16, 17, 18, 19, 21, 22, 23, 25, 26, 27, 32, 33)
_S_PINS = bytes(range(19)) + bytes((21, 33, 34, 35, 36, 37, 38, 39, 40, 41, 42, 45))
_CHIPS = {
    "ESP32": (240, 2, bytes(_ESP32_PINS), (0, 2, 5, 12, 15)),
    "ESP32S2": (240, 1, _S_PINS, (0, 45)),
    "ESP32S3": (240, 2, _S_PINS + bytes((46, 47, 48)), (0, 3, 45, 46)),
    "ESP32C3": (160, 1, bytes(range(11)), (2, 8, 9)),
}


def _exists(pin: int) -> bool:
    """Return whether MicroPython allows a pin, which PSRAM may have taken. It sets nothing up."""
    try:
        machine.Pin(pin)
    except ValueError:
        return False
    return True


def _family(machine_name: str) -> str:
    """Return the family of a build whose name ends in "ESP32S3", or in "ESP32-S3-FN8" or such."""
    exact = machine_name.split()[-1].replace("-", "")
    # A letter and a digit after "ESP32" name a family, except in variants of the first ESP32 such
    # as D0WD.
    is_later = exact[6:7].isdigit() and exact[5] not in "DU" and exact[5:7] != "S0"
    return exact[:7] if is_later else exact[:5]


NAME = _family(os.uname().machine)
HAS_PSRAM = bool(esp32.idf_heap_info(_SPIRAM))
# This is the .mpy architecture: 10 is xtensawin and 11 is rv32imc.
ARCH = (sys.implementation._mpy >> 10) & 15
MHZ, I2S_UNITS, _pins, STRAPPING = _CHIPS.get(NAME, (160, 0, b"", ()))
PINS = bytes([pin for pin in _pins if _exists(pin)])
del _CHIPS, _ESP32_PINS, _S_PINS, _pins, _exists, _family
