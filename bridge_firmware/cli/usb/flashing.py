"""Putting MicroPython on a board with esptool."""

from __future__ import annotations

import http.client
import re
import struct
import subprocess
import sys
import tempfile
import urllib.request
from pathlib import Path
from typing import NamedTuple

from esptool.bin_image import LoadFirmwareImage
from esptool.util import FatalError

from ..errors import CommandError
from . import asking, chips
from .chips import TARGETS
from .following import Port

OLDEST = (1, 28)
RELEASE = "20260406-v1.28.0"
DOWNLOADS = "https://micropython.org/resources/firmware"
_APPLICATION = 0x10000
_LARGEST_BYTES = 4 << 20


class Found(NamedTuple):
    chip: str
    psram: bool  # esptool sees only PSRAM that is inside the chip's package.
    variant: str | None  # This PSRAM needs this build of MicroPython.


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


def _ask_rom(port: Port) -> str:
    """Return what esptool says of the chip. Entering the ROM can take the port from under it."""
    tries = 3 if port.own_usb else 1
    while True:
        if port.own_usb:
            port.open().close()
        try:
            return esptool("--port", port.name, "--after", "no-reset", "read-mac", quiet=True)
        except CommandError:
            tries -= 1
            if not tries:
                raise


def detect(port: Port) -> Found:
    """Return the chip on a port, which is left in its boot ROM."""
    said = _ask_rom(port)
    named = re.search(r"Connected to (\S+) on", said)
    if not named:
        raise CommandError(f"esptool did not name the chip. It said: {said}")
    chip = chips.family(named[1])
    psram = bool(re.search(r"(?<!No )(?<!Unknown )Embedded PSRAM", said))
    # An S3's smaller PSRAM is quad, which the plain build uses.
    plain = not psram or (chip == "ESP32S3" and not re.search(r"PSRAM (8|16)MB", said))
    return Found(chip, psram, None if plain else chips.target_of(chip).variant)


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


def download(chip: str, variant: str | None) -> tuple[bytes, str]:
    target = TARGETS[chip]
    if variant and variant != target.variant:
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


def flash(port: Port, file: Path | None, variant: str | None) -> None:
    """Erase a board and flash MicroPython, once the image is known good and the user agrees."""
    chip, psram, detected = detect(port)
    target = chips.target_of(chip)
    image, source = (file.read_bytes(), str(file)) if file else download(chip, variant or detected)
    validate(image, chip, source)
    if chip == "ESP32S2" and not psram:
        print(
            f"{chips.S2_NEEDS_PSRAM}. This chip has none inside, and whether its module has any"
            " (a WROVER does, a WROOM does not) shows only once MicroPython runs."
        )
    elif not chips.runs_2020(chip, psram or bool(variant)):
        print(f"No PSRAM is inside this {chip}. {chips.abilities(chip, psram)}")
    if target.variant and not (psram or variant or file):
        print(f"If its module has {chips.PSRAM_MODULES[chip]}, add --variant {target.variant}.")
    asking.confirm(f"Erase everything on the {chip} at {port}, and flash MicroPython?")
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder, "micropython.bin")
        copy.write_bytes(image)
        if not port.find():
            raise port.gone()
        where = ("--chip", chip.lower(), "--port", port.name, "--baud", "460800")
        esptool(*where, "write-flash", "--erase-all", hex(target.offset), str(copy), quiet=False)
