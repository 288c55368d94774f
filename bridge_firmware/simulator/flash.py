"""A virtual board's flash as the host sees it: a littlefs image in a file."""

from __future__ import annotations

import contextlib
import posixpath
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from littlefs import LittleFS, UserContext

from .interpreter import SimulatorError

# MicroPython sets littlefs up like this on a board with 4 MB of flash.
BLOCK_BYTES = 4096
BLOCKS = 512
_SETTINGS: dict[str, Any] = {
    "read_size": 32,
    "prog_size": 32,
    "cache_size": 128,
    "lookahead_size": 32,
    "disk_version": 0x0002_0001,  # MicroPython 1.28 mounts nothing newer.
}


class _Image(UserContext):
    """The library's own block device, without its log line for every access."""

    buffer: bytearray

    def read(self, cfg: object, block: int, off: int, size: int) -> bytearray:
        start = block * BLOCK_BYTES + off
        return self.buffer[start : start + size]

    def prog(self, cfg: object, block: int, off: int, data: bytes) -> int:
        start = block * BLOCK_BYTES + off
        self.buffer[start : start + len(data)] = data
        return 0

    def erase(self, cfg: object, block: int) -> int:
        return self.prog(cfg, block, 0, b"\xff" * BLOCK_BYTES)


def _store(files: LittleFS, contents: Mapping[str, bytes]) -> None:
    for path, content in contents.items():
        if folder := posixpath.dirname(path):
            files.makedirs(folder, exist_ok=True)
        with files.open(path, "wb") as file:
            file.write(content)


class Flash:
    """A board's files. They can be read at any time, and changed while the board is off."""

    def __init__(self, folder: Path) -> None:
        self.image = folder / "flash.bin"
        self.in_use = False
        self._plain_folder = folder / "flash"  # Release 1.0 kept the files here.

    def _plain_files(self) -> dict[str, bytes]:
        paths = (path for path in sorted(self._plain_folder.rglob("*")) if path.is_file())
        return {p.relative_to(self._plain_folder).as_posix(): p.read_bytes() for p in paths}

    @contextlib.contextmanager
    def _mounted(self, changing: bool = False) -> Iterator[LittleFS]:
        if changing and self.in_use:
            raise SimulatorError("The flash cannot be changed while the board runs.")
        exists = self.image.exists()
        content = bytearray(self.image.read_bytes() if exists else b"\xff" * BLOCKS * BLOCK_BYTES)
        files = LittleFS(
            _Image(buffer=content), False, block_size=BLOCK_BYTES, block_count=BLOCKS, **_SETTINGS
        )
        try:
            if not exists:
                files.format()
            if len(content) != BLOCKS * BLOCK_BYTES:
                raise ValueError
            files.mount()
        except Exception:
            raise SimulatorError(f"{self.image} is damaged. Remove it to start afresh.") from None
        if not exists:
            _store(files, self._plain_files())
        yield files
        if changing:
            self.image.parent.mkdir(parents=True, exist_ok=True)
            unfinished = self.image.with_suffix(".new")
            unfinished.write_bytes(content)
            unfinished.replace(self.image)

    def files(self) -> list[str]:
        """Return the path of every file."""
        with self._mounted() as files:
            found = (f"{root}/{name}" for root, _, names in files.walk("/") for name in names)
            return sorted(path.lstrip("/") for path in found)

    def exists(self, path: str) -> bool:
        """Return whether there is such a file or folder."""
        return any(f"{found}/".startswith(f"{path}/") for found in self.files())

    def read(self, path: str) -> bytes:
        """Return a file's content. Raises FileNotFoundError."""
        with self._mounted() as files, files.open(path, "rb") as file:
            return bytes(file.read())

    def write(self, contents: Mapping[str, bytes]) -> None:
        """Write files, by their paths."""
        with self._mounted(changing=True) as files:
            _store(files, contents)

    def remove(self, path: str) -> None:
        """Remove a file or a folder, if it is there."""
        if self.exists(path):
            with self._mounted(changing=True) as files:
                files.remove(path, recursive=True)
