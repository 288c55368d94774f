"""Which chip a board has, and what a bridge can do on it."""

from __future__ import annotations

import re
from dataclasses import dataclass

from ..errors import CommandError


@dataclass(frozen=True)
class Target:
    board: str
    offset: int
    chip_id: int  # An image's header names the chip by this number.
    # This names the build that is needed for PSRAM which the plain build does not use.
    variant: str | None = None


TARGETS = {
    "ESP32": Target("ESP32_GENERIC", 0x1000, 0, "SPIRAM"),
    "ESP32S2": Target("ESP32_GENERIC_S2", 0x1000, 2),
    "ESP32S3": Target("ESP32_GENERIC_S3", 0, 9, "SPIRAM_OCT"),
    "ESP32C3": Target("ESP32_GENERIC_C3", 0, 5),
}
S2_NEEDS_PSRAM = "An ESP32-S2 without PSRAM has too little memory to start Wi-Fi"
PSRAM_MODULES = {"ESP32": "PSRAM, as a WROVER does", "ESP32S3": "octal PSRAM, as an N16R8 does"}


def family(machine: str) -> str:
    """Return "ESP32S3" for a name that ends "ESP32-S3-FN8". Another maker's chip keeps its name."""
    chip = machine.rpartition(" with ")[2]
    found = re.match(r"ESP32-?([CHPS][1-9]\d*)?", chip)
    return f"ESP32{found[1] or ''}" if found else chip


def target_of(chip: str) -> Target:
    if chip not in TARGETS:
        raise CommandError(
            f"This board has an {chip}. Use an ESP32, ESP32-S3, ESP32-S2 or ESP32-C3."
        )
    return TARGETS[chip]


def require_wifi_memory(chip: str, psram: bool) -> None:
    if chip == "ESP32S2" and not psram:
        raise CommandError(
            f"{S2_NEEDS_PSRAM}, and MicroPython finds none on this one."
            " Use an S2 with PSRAM, or an ESP32, ESP32-S3 or ESP32-C3."
        )


def runs_2020(chip: str, psram: bool) -> bool:
    return psram or chip == "ESP32S3"


def abilities(chip: str, psram: bool) -> str:
    """Return which parts a board runs."""
    if runs_2020(chip, psram):
        return f"{'With its PSRAM it' if psram else 'It'} runs all five parts."
    return (
        "It runs the four 8-bit parts, but not the 2020, which needs an ESP32-S3 or a board"
        " with PSRAM."
    )


def variant_advice(chip: str, machine: str) -> str | None:
    """Return how to reach PSRAM that a board may have, if its build does not look for it."""
    if chip not in PSRAM_MODULES or "SPIRAM" in machine:
        return None
    return (
        f"If the module has {PSRAM_MODULES[chip]}, this MicroPython does not use it:"
        f" `brighttek install --variant {TARGETS[chip].variant}` erases the board and flashes"
        " one that does."
    )
