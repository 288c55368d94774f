"""Flash that can be written without littlefs, which erases when it likes and stalls for long.

A sector is a file of exactly one block. littlefs keeps nothing but the content in such a block, has
no checksum for it and never moves it. So the block can be programmed and erased directly.
"""

from flashbdev import bdev
from micropython import const

SECTOR_BYTES = const(4096)
_ERASE = const(6)  # This is the block device's ioctl for erasing.
_PIECE_BYTES = const(128)  # Programming holds off interrupts, so it is done in short pieces.


class Sectors:
    """The sectors are the files 0, 1, … of a folder. `blocks` makes and finds them."""

    erases_to_program = False

    def __init__(self, folder: str) -> None:
        self.folder = folder
        self.blocks: list[int] = []

    def __len__(self) -> int:
        return len(self.blocks)

    def read(self, number: int, offset: int, buffer: bytearray) -> None:
        bdev.readblocks(self.blocks[number], buffer, offset)

    def program(self, number: int, offset: int, data: bytes) -> None:
        for at in range(0, len(data), _PIECE_BYTES):
            bdev.writeblocks(self.blocks[number], data[at : at + _PIECE_BYTES], offset + at)

    def erase(self, number: int) -> None:
        bdev.ioctl(_ERASE, self.blocks[number])
