"""`brighttek wifi`, `brighttek key` and `brighttek logs`."""

from __future__ import annotations

import contextlib
from argparse import Namespace
from collections.abc import Callable, Iterator

from ... import build
from ..errors import CommandError
from . import asking, console, ports, stored
from .board import Board, stopped
from .following import Port


@contextlib.contextmanager
def stopped_bridge(
    port: Port, after: bytes = b"", meanwhile: Callable[[], None] | None = None
) -> Iterator[Board]:
    with stopped(port, after=after, meanwhile=meanwhile) as board:
        if not board.has("slot.json"):
            raise CommandError("This board is not a bridge yet. Run `brighttek install`.")
        board.put_off_watchdog()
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


def key(options: Namespace) -> None:
    with stopped_bridge(ports.choose(options.port)) as board:
        if options.action == "show":
            found = stored.read(board, "key")[0].get("key")
            print(found or "The bridge has no key. Home Assistant will give it one.")
        else:
            board.remove("data/key.old", "data/key")
            print("The key is gone. Home Assistant will ask before it gives the bridge a new one.")


def logs(options: Namespace) -> None:
    for line in console.lines(ports.choose(options.port)):
        print(line, flush=True)
