"""The boards without PSRAM, and their table."""

import runpy
from typing import NamedTuple

from bridge_firmware import build

from .firmware import micropython

# Only the 32-bit interpreter has the chip's object sizes.
NARROW = {"micropython": micropython(32)}
SMALL = {"chip": "esp32", **NARROW}
MARGIN_BYTES = 6000  # ESP-IDF's heap must always keep this much free.


class Row(NamedTuple):
    chip: str
    pixels: int
    chains: int
    zones: int
    features: list[str]

    def __str__(self):
        return f"{self.pixels}/{self.chains}/{self.zones} {'+'.join(self.features[-2:])}"


def table():
    """Return the firmware's rows, by the simulator's name for each chip."""
    names = {}
    for module in ("table_esp32", "table_c3_s3"):
        names |= runpy.run_path(str(build.DEVICE / f"bridge/small/{module}.py"))
    chips = {"ESP32": names["ESP32_ROWS"], "ESP32C3": names["C3_ROWS"], "ESP32S3": names["S3_ROWS"]}
    return {
        chip.lower(): [Row(chip, *row[:3], row[3].split()) for row in rows]
        for chip, rows in chips.items()
    }
