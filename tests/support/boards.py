"""The boards without PSRAM, and their table."""

import ast
from types import SimpleNamespace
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
    module = ast.parse((build.DEVICE / "bridge/small/table.py").read_text())
    module.body = [node for node in module.body if isinstance(node, ast.Assign)]
    names = {"const": int, "chip": SimpleNamespace(NAME="")}
    exec(ast.unparse(module), names)
    chips = {"ESP32": names["_ESP32"], "ESP32C3": names["_C3"], "ESP32S3": names["_S3"]}
    return {
        chip.lower(): [Row(chip, *row[:3], row[3].split()) for row in rows]
        for chip, rows in chips.items()
    }
