"""The firmware that a release carries, and sending it to a bridge."""

import hashlib
import json
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

from .link import Link

FOLDER = Path(__file__).parents[1] / "firmware"
_CHUNK_BYTES = 512  # A chunk of this size fits into a bridge whose heap is nearly full.


@dataclass(frozen=True)
class Bundle:
    """What `firmware/bundle.json` says: a version, and a folder for each architecture's number."""

    version: str
    folders: dict[str, str]
    # These folders hold the same firmware with line numbers, for which only PSRAM has room.
    psram_folders: dict[str, str] = field(default_factory=dict)

    def files(self, arch: int, psram: bool = False) -> dict[str, bytes]:
        """Read the files for a board. This blocks."""
        folders = self.folders | self.psram_folders if psram else self.folders
        root = FOLDER / folders[str(arch)]
        return {
            path.relative_to(root).as_posix(): path.read_bytes() for path in root.rglob("*.mpy")
        }


def load() -> Bundle | None:
    """Return the bundle, unless the integration was copied from the source tree. This blocks."""
    try:
        index = json.loads((FOLDER / "bundle.json").read_text(encoding="utf-8"))
    except FileNotFoundError:
        return None
    return Bundle(index["firmware"], index["folders"], index.get("psram_folders", {}))


def mpy_version(files: dict[str, bytes]) -> str:
    """Return the .mpy version that a bridge's MicroPython must have to load these files."""
    # Only a file with machine code has a minor version. The others have 0 in its place.
    major, minor = max((content[1], content[2] & 3) for content in files.values())
    return f"{major}.{minor}"


async def send(link: Link, files: dict[str, bytes], on_progress: Callable[[float], None]) -> None:
    """Write the files beside the running firmware. The bridge checks them and restarts."""
    total = sum(map(len, files.values()))
    sent = 0
    digest = hashlib.sha256()
    await link.begin_update()
    for name, content in sorted(files.items(), key=lambda file: file[0].split("/")):
        digest.update(name.encode() + b"\0" + hashlib.sha256(content).digest())
        for start in range(0, len(content), _CHUNK_BYTES):
            chunk = content[start : start + _CHUNK_BYTES]
            await link.append_to_update(name, chunk)
            sent += len(chunk)
            on_progress(sent / total)
    await link.finish_update(digest.hexdigest())
