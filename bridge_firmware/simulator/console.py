"""A virtual board's serial port: a pseudo-terminal that serial programs open like a real one."""

from __future__ import annotations

import asyncio
import contextlib
import os
import tty
from collections.abc import Iterator
from pathlib import Path
from typing import Self

_CTRL_C = b"\x03"
_RAW_SOFT_RESET = b">OK\r\n"  # The raw REPL says this last when it is told to reset.


def _offer(end: int, data: bytes) -> None:
    """Write what fits. Like a UART, this never waits for the other side."""
    with contextlib.suppress(OSError):
        os.write(end, data)


class Console:
    """A serial port that stays through the board's resets and power cuts, like a USB adapter."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._terminal: tuple[int, int] | None = None
        # One pipe is the board's input, and the other gives it notice of a Ctrl-C.
        self._board: tuple[int, int] | None = None
        self._last_said = b""

    async def __aenter__(self) -> Self:
        self.plug_in()
        return self

    async def __aexit__(self, *error: object) -> None:
        self.unplug()

    def plug_in(self) -> None:
        """Make the port appear at `path`."""
        near, far = self._terminal = os.openpty()
        tty.setraw(far)
        os.set_blocking(near, False)
        self.path.unlink(missing_ok=True)
        self.path.symlink_to(os.ttyname(far))
        asyncio.get_running_loop().add_reader(near, self._pass_on, near)

    def unplug(self) -> None:
        """Take the port away, also from a program that has it open."""
        if self._terminal:
            asyncio.get_running_loop().remove_reader(self._terminal[0])
            self.path.unlink(missing_ok=True)
            for end in self._terminal:
                os.close(end)
            self._terminal = None

    @contextlib.contextmanager
    def wired(self, raw_repl: bool) -> Iterator[tuple[int, int]]:
        """Yield the board's ends of its input and of board/console.py's notices, for one boot."""
        pipes = os.pipe(), os.pipe()
        self._board = pipes[0][1], pipes[1][1]
        for end in self._board:
            os.set_blocking(end, False)
        if raw_repl:
            _offer(self._board[0], b"\x01")
        try:
            yield pipes[0][0], pipes[1][0]
        finally:
            self._board = None
            for end in (*pipes[0], *pipes[1]):
                os.close(end)

    def say(self, data: bytes) -> None:
        """Send the board's output."""
        self._last_said = (self._last_said + data)[-len(_RAW_SOFT_RESET) :]
        if self._terminal:
            _offer(self._terminal[0], data)

    def soft_reset(self) -> bool:
        """Announce the end of the REPL, and return whether it was the raw one, which comes back."""
        raw_repl = self._last_said == _RAW_SOFT_RESET
        self.say(b"MPY: soft reboot\r\n")
        return raw_repl

    def _pass_on(self, near: int) -> None:
        with contextlib.suppress(BlockingIOError):
            typed = os.read(near, 4096)
            if self._board:
                _offer(self._board[0], typed)
                if _CTRL_C in typed:
                    _offer(self._board[1], _CTRL_C)
