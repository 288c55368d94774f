"""Lending a key to a bridge that has none, since without one it lists nothing and obeys nobody."""

from __future__ import annotations

import base64
import contextlib
import secrets
from collections.abc import Iterator

from ... import build
from ..errors import CommandError
from ..usb import stored
from ..usb.board import Board
from ..usb.following import Port
from .visit import calling

_PATH = "data/key"


class Loan:
    def __init__(self) -> None:
        self.is_open = False
        self._before: bytes | None = None

    def key_of(self, board: Board) -> str:
        """Return the key that the bridge has from its next start: its own, or else a lent one."""
        if own := stored.read(board, "key")[0].get("key"):
            return str(own)
        key = base64.b64encode(secrets.token_bytes(32)).decode()
        self._before, self.is_open = board.read(_PATH), True
        board.replace(_PATH, build.data_file(key=key))
        return key

    def take_back(self, board: Board) -> None:
        if not self.is_open:
            return
        if self._before is None:
            board.remove(_PATH, f"{_PATH}.new")
        else:
            board.replace(_PATH, self._before)
        self.is_open = False


@contextlib.contextmanager
def lending(port: Port) -> Iterator[Loan]:
    """Yield a loan. If Ctrl-C or an error leaves its key on the bridge, go back and remove it."""
    loan = Loan()
    try:
        yield loan
    finally:
        if loan.is_open:
            with contextlib.suppress(CommandError, KeyboardInterrupt), calling(port) as visit:
                loan.take_back(visit.board)
        if loan.is_open:
            print("The bridge may still have the key that it was lent. Run `brighttek key reset`.")
