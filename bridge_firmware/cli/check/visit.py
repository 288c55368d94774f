"""Interrupting a bridge that is up, and leaving it as it was."""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Iterator
from typing import NamedTuple

from ..usb import console, stored
from ..usb.board import LINK_ERRORS, Board
from ..usb.commands import stopped_bridge
from ..usb.following import Port
from . import memory, pieces

SCRATCH = "brighttek_check"  # This is the only folder that the check writes to.


class Visit(NamedTuple):
    board: Board
    loaded: bool  # The firmware's imports went through.
    online: bool
    on_probation: bool  # It runs an update that no client has reached yet.
    internal: memory.Heap  # This is read first, before a collection frees what the firmware held.


def _is_on_probation(board: Board, slot: str) -> bool:
    return slot != stored.slot(board) and slot == stored.slot(board, "trying.json")


def _put_back(board: Board, slot: str) -> None:
    """Undo what the check, and the restart that ends it, would leave behind."""
    board.interrupt()
    board.remove(SCRATCH)
    if _is_on_probation(board, slot):
        # Otherwise the restart would drop an update that is on probation.
        board.rename("trying.json", "trial.json")
    # The firmware of another version may not have these functions.
    with contextlib.suppress(pieces.BoardError):
        pieces.call(board, "forgive_boot", slot)


@contextlib.contextmanager
def calling(
    port: Port, after: bytes = b"", meanwhile: Callable[[], None] | None = None
) -> Iterator[Visit]:
    """Interrupt a bridge once it has printed `after`, and `meanwhile` has returned."""
    with stopped_bridge(port, after, meanwhile) as board:
        internal = memory.Heap(board, memory.INTERNAL)
        slot, loaded, online = pieces.call(board, "state")
        try:
            yield Visit(board, loaded, online, _is_on_probation(board, slot), internal)
        finally:
            with contextlib.suppress(*LINK_ERRORS):
                _put_back(board, slot)


@contextlib.contextmanager
def visiting(port: Port) -> Iterator[Visit]:
    """Interrupt a bridge that is on its network, or that has had one restart to get there."""
    for after in (b"", console.ONLINE):
        with calling(port, after) as visit:
            if visit.online or after:
                yield visit
                return
        print("The bridge is not on Wi-Fi. Restarting it, and waiting…", flush=True)
