"""Making the file behind each sector, and finding out which block littlefs gave it."""

import os

import vfs
from flashbdev import bdev

from .sectors import SECTOR_BYTES, Sectors

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


class _Watcher:
    """It stands for the flash, read-only, and notes which block was read last."""

    block = 0

    def readblocks(self, block: int, buffer: bytearray, offset: int = 0) -> None:
        self.block = block
        bdev.readblocks(block, buffer, offset)

    def ioctl(self, operation: int, argument: int) -> "Any":
        return bdev.ioctl(operation, argument)


class _FileSectors(Sectors):
    """These sectors are ordinary files, for a FAT file system such as a UF2 bootloader's."""

    erases_to_program = True

    def read(self, number: int, offset: int, buffer: bytearray) -> None:
        with open(_path(self, number), "rb") as file:
            file.seek(offset)
            file.readinto(buffer)

    def program(self, number: int, offset: int, data: bytes) -> None:
        with open(_path(self, number), "r+b") as file:
            file.seek(offset)
            file.write(data)

    def erase(self, number: int) -> None:
        _write_blank(_path(self, number), b"")


def _path(sectors: Sectors, number: int) -> str:
    return "%s/%d" % (sectors.folder, number)


def _write_blank(path: str, header: bytes) -> None:
    with open(path, "wb") as file:
        file.write(header + b"\xff" * (128 - len(header)))
        for _ in range(SECTOR_BYTES // 128 - 1):
            file.write(b"\xff" * 128)


def _find_new(sectors: Sectors) -> None:
    """Add the blocks of the files that are not known yet, by watching a second littlefs read them.

    Raises OSError if the file system is not littlefs.
    """
    watcher = _Watcher()
    files: Any = None
    if not sectors.erases_to_program:
        files = vfs.VfsLfs2(watcher, readsize=128)  # type: ignore[abstract,arg-type]
    try:
        while True:
            with (files.open if files else open)(_path(sectors, len(sectors)), "rb") as file:
                if file.seek(0, 2) != SECTOR_BYTES:
                    return  # The power failed while this file was being made.
                file.seek(0)
                file.read(1)
            sectors.blocks.append(watcher.block)
    except OSError:
        pass


def find(folder: str) -> Sectors:
    sectors = Sectors(folder)
    try:
        _find_new(sectors)
    except OSError:
        sectors = _FileSectors(folder)
        _find_new(sectors)
    return sectors


def add(sectors: Sectors, header: bytes) -> None:
    """Make a sector that is blank after its header."""
    count = len(sectors)
    try:
        os.stat(sectors.folder)
    except OSError:
        os.mkdir(sectors.folder)
    _write_blank(_path(sectors, count), header)
    _find_new(sectors)
    if len(sectors) == count:
        raise OSError(5)
