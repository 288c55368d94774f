"""Putting MicroPython on a board with esptool."""

from __future__ import annotations

import http.client
import re
import struct
import subprocess
import sys
import tempfile
import urllib.request
from dataclasses import dataclass
from pathlib import Path

from esptool.bin_image import LoadFirmwareImage
from esptool.util import FatalError

from ..errors import CommandError
from . import asking

OLDEST = (1, 28)
RELEASE = "20260406-v1.28.0"
DOWNLOADS = "https://micropython.org/resources/firmware"
_APPLICATION = 0x10000
_LARGEST_BYTES = 4 << 20


@dataclass(frozen=True)
class Target:
    board: str
    offset: int
    chip_id: int  # in an image's header
    variants: tuple[str, ...] = ()


TARGETS = {
    "ESP32": Target("ESP32_GENERIC", 0x1000, 0, ("SPIRAM",)),
    "ESP32S2": Target("ESP32_GENERIC_S2", 0x1000, 2),
    "ESP32S3": Target("ESP32_GENERIC_S3", 0, 9, ("SPIRAM_OCT",)),
    "ESP32C3": Target("ESP32_GENERIC_C3", 0, 5),
}


def target_of(chip: str) -> Target:
    if chip not in TARGETS:
        raise CommandError(
            f"This board has an {chip}. Use an ESP32, ESP32-S3, ESP32-S2 or ESP32-C3."
        )
    return TARGETS[chip]


def esptool(*arguments: str, quiet: bool) -> str:
    """Run esptool, and return what it printed if that was not shown."""
    command = [sys.executable, "-m", "esptool", *arguments]
    done = subprocess.run(command, capture_output=quiet, text=True, stdin=subprocess.DEVNULL)
    if done.returncode:
        said = f" It said: {(done.stderr or done.stdout).strip()}" if quiet else ""
        raise CommandError(
            "esptool lost or could not reach the chip. Check the cable, hold BOOT while you press"
            f" reset, and run this again.{said}"
        )
    return done.stdout or ""


def detect(port: str) -> tuple[str, str | None]:
    """Return the chip on a port, and the build that its built-in PSRAM calls for."""
    said = esptool("--port", port, "--after", "no-reset", "read-mac", quiet=True)
    found = re.search(r"Connected to (\S+) on", said)
    if not found:
        raise CommandError(f"esptool did not name the chip. It said: {said}")
    chip = found[1].replace("-", "")
    if chip == "ESP32S3":
        return chip, "SPIRAM_OCT" if re.search(r"Embedded PSRAM (8|16)MB", said) else None
    return chip, "SPIRAM" if chip == "ESP32" and "Embedded PSRAM" in said else None


def validate(image: bytes, chip: str, source: object) -> None:
    """Check that an image is a whole, recent MicroPython for this chip."""
    target = TARGETS[chip]
    for name, start in (("bootloader", 0), ("application", _APPLICATION - target.offset)):
        try:
            part = LoadFirmwareImage(chip, image[start:])
        except (FatalError, RuntimeError, TypeError, struct.error):
            part = None
        if part and part.chip_id != target.chip_id:
            raise CommandError(f"{source} is for another chip than the {chip}.")
        if not (part and part.append_digest and part.stored_digest == part.calc_digest):
            raise CommandError(f"{source} is damaged or is no .bin for the {chip}: see its {name}.")
    version = re.search(rb"MicroPython v(\d+)\.(\d+)", image)
    if not version or (int(version[1]), int(version[2])) < OLDEST:
        raise CommandError(f"{source} is not MicroPython {OLDEST[0]}.{OLDEST[1]} or later.")


def _download(chip: str, variant: str | None) -> tuple[bytes, str]:
    target = TARGETS[chip]
    if variant and variant not in target.variants:
        raise CommandError(f"MicroPython has no {variant} build for the {chip}.")
    url = f"{DOWNLOADS}/{'-'.join(filter(None, (target.board, variant, RELEASE)))}.bin"
    print(f"Downloading {url}", flush=True)
    try:
        with urllib.request.urlopen(url, timeout=60) as response:
            return response.read(_LARGEST_BYTES), url
    except (OSError, http.client.HTTPException) as error:
        raise CommandError(
            f"The download failed: {error}. Get the file another way and use --micropython."
        ) from None


def flash(port: str, file: Path | None, variant: str | None) -> None:
    """Erase a board and flash MicroPython, once the image is known good and the user agrees."""
    chip, detected = detect(port)
    target = target_of(chip)
    image, source = (file.read_bytes(), str(file)) if file else _download(chip, variant or detected)
    validate(image, chip, source)
    asking.confirm(f"Erase everything on the {chip} at {port}, and flash MicroPython?")
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder, "micropython.bin")
        copy.write_bytes(image)
        where = ("--chip", chip.lower(), "--port", port, "--baud", "460800")
        esptool(*where, "write-flash", "--erase-all", hex(target.offset), str(copy), quiet=False)
