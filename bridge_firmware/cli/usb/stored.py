"""Reading what a bridge has stored, from the host."""

from __future__ import annotations

import contextlib
import json
import tempfile
from pathlib import Path
from typing import Any

from ...device.bridge.board import storage
from .board import Board


def slot(board: Board, path: str = "slot.json") -> str | None:
    """Return the firmware slot that one of main.py's files names."""
    try:
        return str(json.loads(board.read(path) or "")["slot"])
    except (ValueError, KeyError, TypeError):
        return None


def read(board: Board, name: str) -> tuple[dict[str, Any], list[str]]:
    """Return the header and records of a data file's good copy; empty if it has none."""
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder, name)
        for path in (f"data/{name}", f"data/{name}.old"):
            copy.write_bytes(content := board.read(path) or b"")
            with contextlib.suppress(ValueError):
                header = storage.read_header(str(copy))
                if header["version"] <= storage.FORMAT:
                    return header, content.decode().split("\n")[1:-2]
    return {}, []
