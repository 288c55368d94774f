"""What goes into a board's flash: MicroPython, and a file system with the firmware."""

from __future__ import annotations

import tempfile
from pathlib import Path

from bridge_firmware import build
from bridge_firmware.cli.errors import CommandError
from bridge_firmware.cli.usb import flashing
from bridge_firmware.simulator.flash import Flash

from . import partitions
from .boards import Board

# The page cannot know whether a board has PSRAM, so the image has a firmware for either case. This
# boot.py chooses between them at the first start, and is then gone.
_CHOOSE_SLOT = b"""import micropython
micropython.kbd_intr(-1)
import esp32, os
if "psram.json" in os.listdir():
    if esp32.idf_heap_info(1 << 10):  # MALLOC_CAP_SPIRAM
        os.rename("psram.json", "slot.json")
    else:
        os.remove("psram.json")
os.remove("boot.py")
"""


def _stock(board: Board, folder: Path | None) -> tuple[bytes, str]:
    if not folder:
        return flashing.download(board.chip, board.variant)
    words = filter(None, (board.target.board, board.variant, flashing.RELEASE))
    path = folder / f"{'-'.join(words)}.bin"
    return path.read_bytes(), str(path)


def micropython(board: Board, folder: Path | None) -> bytes:
    """Return a board's MicroPython, from a folder or downloaded. Only its partitions change."""
    image, source = _stock(board, folder)
    flashing.validate(image, board.chip, source)
    start = partitions.TABLE_OFFSET - board.target.offset
    end = start + partitions.TABLE_BYTES
    try:
        table = partitions.with_file_system(image[start:end])
    except ValueError as error:
        raise CommandError(f"{source} cannot be used: {error}.") from None
    if board.target.offset + len(image) > partitions.FILES_OFFSET:
        raise CommandError(f"{source} cannot be used: it reaches into our file system.")
    return image[:start] + table + image[end:]


def files(architecture: str) -> dict[str, bytes]:
    """Return what `brighttek install` would copy to any such board, but no Wi-Fi settings."""
    content = {f"a/{name}": data for name, data in build.firmware(architecture).items()}
    if build.may_have_psram(architecture):
        content |= {f"b/{name}": data for name, data in build.firmware(architecture, True).items()}
        content |= {"psram.json": build.slot_file("b"), "boot.py": _CHOOSE_SLOT}
    return content | {"slot.json": build.slot_file("a"), "main.py": build.loader()}


def file_system(architecture: str) -> bytes:
    """Return a littlefs image of those files."""
    with tempfile.TemporaryDirectory() as folder:
        flash = Flash(Path(folder))
        flash.write(files(architecture))
        return flash.image.read_bytes()
