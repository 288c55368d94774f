"""Flash that can be written without littlefs, which erases when it likes and stalls for long.

A sector is a file of exactly one block. littlefs keeps nothing but the content in such a block, has
no checksum for it and never moves it. So the block can be programmed and erased directly.
"""

import os

import vfs
from flashbdev import bdev
from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

SECTOR_BYTES = const(4096)
_ERASE = const(6)  # the block device's ioctl
_PIECE_BYTES = const(128)  # programming holds off interrupts, so it is done in short pieces


class _Watcher:
    """The flash, read-only. It notes the block that was read last."""

    block = 0

    def readblocks(self, block: int, buffer: bytearray, offset: int = 0) -> None:
        self.block = block
        bdev.readblocks(block, buffer, offset)

    def ioctl(self, operation: int, argument: int) -> "Any":
        return bdev.ioctl(operation, argument)


class Sectors:
    """The files 0, 1, … of a folder. Raises OSError if the file system is not littlefs."""

    erases_to_program = False

    def __init__(self, folder: str) -> None:
        self.folder = folder
        self.blocks: list[int] = []
        self.find_new()

    def __len__(self) -> int:
        return len(self.blocks)

    def path(self, number: int) -> str:
        return "%s/%d" % (self.folder, number)

    def find_new(self) -> None:
        """Learn the blocks of further files, by watching a second littlefs read them."""
        watcher = _Watcher()
        files: Any = vfs.VfsLfs2(watcher, readsize=128)  # type: ignore[abstract,arg-type]
        try:
            while True:
                with files.open(self.path(len(self)), "rb") as file:
                    if file.seek(0, 2) != SECTOR_BYTES:
                        return  # the power failed while it was made
                    file.seek(0)
                    file.read(1)
                self.blocks.append(watcher.block)
        except OSError:
            pass

    def add(self, header: bytes) -> None:
        """Make a sector that is blank after its header. This goes through littlefs."""
        count = len(self)
        try:
            os.stat(self.folder)
        except OSError:
            os.mkdir(self.folder)
        with open(self.path(count), "wb") as file:
            file.write(header + b"\xff" * (_PIECE_BYTES - len(header)))
            for _ in range(SECTOR_BYTES // _PIECE_BYTES - 1):
                file.write(b"\xff" * _PIECE_BYTES)
        self.find_new()
        if len(self) == count:
            raise OSError(5)

    def read(self, number: int, offset: int, buffer: bytearray) -> None:
        bdev.readblocks(self.blocks[number], buffer, offset)

    def program(self, number: int, offset: int, data: bytes) -> None:
        for at in range(0, len(data), _PIECE_BYTES):
            bdev.writeblocks(self.blocks[number], data[at : at + _PIECE_BYTES], offset + at)

    def erase(self, number: int) -> None:
        bdev.ioctl(_ERASE, self.blocks[number])
