"""The boards to choose from. ESP Web Tools can tell chips apart, but not their PSRAM."""

from __future__ import annotations

from dataclasses import dataclass

from bridge_firmware.cli.usb import chips


@dataclass(frozen=True)
class Board:
    name: str  # This name is used in file names.
    family: str  # The family is spelt as in ESP Web Tools.
    title: str
    hint: str
    variant: str | None = None  # This is the variant of MicroPython's build.
    architecture: str = "xtensawin"

    @property
    def chip(self) -> str:
        return chips.family(self.family)

    @property
    def target(self) -> chips.Target:
        return chips.TARGETS[self.chip]


_ALL_PARTS = "Runs all five parts."
_NO_2020 = "Runs every part but the 2020."
BOARDS = (
    Board(
        "esp32s3-octal",
        "ESP32-S3",
        "ESP32-S3 with octal PSRAM",
        f"Marked R8 or R16, as in N16R8. {_ALL_PARTS}",
        "SPIRAM_OCT",
    ),
    Board("esp32s3", "ESP32-S3", "Any other ESP32-S3", f"Marked R2, or with no R. {_ALL_PARTS}"),
    Board("esp32-psram", "ESP32", "ESP32 with PSRAM", f"Such as a WROVER. {_ALL_PARTS}", "SPIRAM"),
    Board("esp32", "ESP32", "ESP32 without PSRAM", f"Such as a WROOM. {_NO_2020}"),
    Board(
        "esp32s2",
        "ESP32-S2",
        "ESP32-S2 with PSRAM",
        f"Marked R2 or WROVER. {_ALL_PARTS} An S2 without PSRAM cannot start Wi-Fi.",
    ),
    Board("esp32c3", "ESP32-C3", "ESP32-C3", _NO_2020, architecture="rv32imc"),
)
