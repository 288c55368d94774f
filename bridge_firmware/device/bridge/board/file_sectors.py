"""Sectors on a board whose file system is FAT, as under a UF2 bootloader: ordinary files."""

import os

from .sectors import SECTOR_BYTES, Sectors


class FileSectors(Sectors):
    erases_to_program = True

    def find_new(self) -> None:
        try:
            while os.stat(self.path(len(self)))[6] == SECTOR_BYTES:
                self.blocks.append(0)
        except OSError:
            pass

    def read(self, number: int, offset: int, buffer: bytearray) -> None:
        with open(self.path(number), "rb") as file:
            file.seek(offset)
            file.readinto(buffer)

    def program(self, number: int, offset: int, data: bytes) -> None:
        with open(self.path(number), "r+b") as file:
            file.seek(offset)
            file.write(data)

    def erase(self, number: int) -> None:
        with open(self.path(number), "r+b") as file:
            for _ in range(SECTOR_BYTES // 256):
                file.write(b"\xff" * 256)
