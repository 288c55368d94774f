"""Interrupting a bridge that is up, and leaving it as it was."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator
from typing import NamedTuple

from ..usb import console, stored
from ..usb.board import LINK_ERRORS, Board
from ..usb.commands import stopped_bridge
from ..usb.following import Port
from . import memory, pieces

SCRATCH = "brighttek_check"  # the one folder that the check writes to


class Visit(NamedTuple):
    board: Board
    loaded: bool  # whether the firmware's imports went through
    online: bool
    internal: memory.Heap  # taken first, before a collection frees what the firmware held


def _put_back(board: Board, slot: str) -> None:
    """Undo what the check, and the restart that ends it, would leave behind."""
    board.interrupt()
    board.remove(SCRATCH)
    if slot != stored.slot(board) and slot == stored.slot(board, "trying.json"):
        board.rename("trying.json", "trial.json")  # a restart would drop an update that is on trial
    with contextlib.suppress(pieces.BoardError):  # another version's firmware
        pieces.call(board, "forgive_boot", slot)


@contextlib.contextmanager
def visiting(port: Port) -> Iterator[Visit]:
    """Interrupt a bridge that is on its network, or that has had one restart to get there."""
    for after in (b"", console.ONLINE):
        with stopped_bridge(port, after) as board:
            internal = memory.Heap(board, memory.INTERNAL)
            slot, loaded, online = pieces.call(board, "state")
            try:
                if online or after:
                    yield Visit(board, loaded, online, internal)
                    return
            finally:
                with contextlib.suppress(*LINK_ERRORS):
                    _put_back(board, slot)
        print("The bridge is not on Wi-Fi. Restarting it, and waiting…", flush=True)
