"""`brighttek wifi`, `brighttek key` and `brighttek logs`."""

from __future__ import annotations

import contextlib
import tempfile
from argparse import Namespace
from collections.abc import Iterator
from pathlib import Path

from ... import build
from ...device.bridge.board import storage
from ..errors import CommandError
from . import asking, console, ports
from .board import Board, stopped
from .following import Port


@contextlib.contextmanager
def stopped_bridge(port: Port, after: bytes = b"") -> Iterator[Board]:
    with stopped(port, after=after) as board:
        if not board.has("slot.json"):
            raise CommandError("This board is not a bridge yet. Run `brighttek install`.")
        yield board


def store_wifi(board: Board, settings: dict[str, str]) -> None:
    for path in ("data/wifi", "data/wifi.old"):
        board.replace(path, build.data_file(**settings))


def wifi(options: Namespace) -> None:
    port = ports.choose(options.port)
    settings = asking.wifi(options.ssid)
    with stopped_bridge(port) as board:
        store_wifi(board, settings)
    console.report_address(port)


def _stored_key(board: Board) -> str:
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder, "key")
        for path in ("data/key", "data/key.old"):
            copy.write_bytes(board.read(path) or b"")
            with contextlib.suppress(ValueError):
                return str(storage.read_header(str(copy)).get("key", ""))
    return ""


def key(options: Namespace) -> None:
    with stopped_bridge(ports.choose(options.port)) as board:
        if options.action == "show":
            print(_stored_key(board) or "The bridge has no key. Home Assistant will give it one.")
        else:
            board.remove("data/key.old", "data/key")
            print("The key is gone. Home Assistant will ask before it gives the bridge a new one.")


def logs(options: Namespace) -> None:
    for line in console.lines(ports.choose(options.port)):
        print(line, flush=True)
