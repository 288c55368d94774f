"""What the project assumes of a board. docs/check.md says what rests on each figure.

"The official image" is MicroPython 1.28.0's own build on an emulated ESP32. The sizes of the heaps
and Wi-Fi's share of them are those of the simulator's chips.
"""

from __future__ import annotations

from ...simulator.chips import CHIPS, Chip

# The base imports and those that a row of the table adds may take this much of Python's heap.
MODULE_BYTES = 88_000
# With PSRAM and a 2020, nearly all modules stay loaded, and take about 170 kB. Some readings are
# 13 kB higher, since the collector keeps whatever a stale word points at.
PSRAM_MODULE_BYTES = 190_000
# A small board with formulas, wipes, signals and zones has this much machine code.
CODE_BYTES = 34_000
EFFECTS_CODE_BYTES = 14_000  # On an S3 the effects' machine code comes on top.
PSRAM_CODE_BYTES = 50_000
SOCKET_BYTES = 2000
# This covers the margin, a write to each of two clients, their answers and the RMT.
NETWORK_BYTES = 12_000
MARGIN_BYTES = 6000  # ESP-IDF's heap must never have less free, whatever clients do.
LATE_CODE_BYTES = 4000  # The modules that load when a layout needs them take this much.
IMPORT_DEPTH = 8
STACK_LEFT_BYTES = 8000  # The official image leaves 8.4 of 15.4 kB at that depth.
PIXEL_CYCLES = 1350  # A pixel takes 900 instructions of 1.5 cycles.
# Bytecode adds this, as Fire takes 4500 instructions a pixel on the official image.
BYTECODE_CYCLES = 7000
HANDSHAKE_S = 3
PROGRAM_MS = 2
ERASE_MS = 60
RATE_SHARE = 0.02  # I2S or a UART may be this far from its rate.


def model(chip: str, psram: bool) -> Chip:
    """Return the simulator's board that stands for a real one."""
    return CHIPS.get(chip.lower() + "-psram" * psram, CHIPS[chip.lower()])


def _runs_bytecode(chip: Chip) -> bool:
    return not (chip.psram_bytes or chip.machine.endswith("S3"))


def pixel_cycles(chip: Chip) -> int:
    """Return what a pixel of the dearest effect may cost."""
    return PIXEL_CYCLES + BYTECODE_CYCLES * _runs_bytecode(chip)


def internal_bytes(chip: Chip) -> int:
    """Return the internal memory that the firmware and Wi-Fi leave, in both heaps together."""
    small = CODE_BYTES + EFFECTS_CODE_BYTES * (not _runs_bytecode(chip))
    code = max(0, (PSRAM_CODE_BYTES if chip.psram_bytes else small) - chip.code_only_bytes)
    left = sum(chip.region_bytes) - chip.wifi_bytes - SOCKET_BYTES - code
    # With PSRAM, Python's heap grows there, and so does not count.
    return (
        left
        if chip.psram_bytes
        else left + chip.first_area_bytes * 125 // 128 - MODULE_BYTES - 2000
    )
