"""A board at its MicroPython prompt, through mpremote."""

from __future__ import annotations

import contextlib
import hashlib
import io
import re
import struct
from collections.abc import Iterator
from dataclasses import dataclass

from mpremote.transport import TransportError
from mpremote.transport_serial import SerialTransport

from ... import build
from ..errors import CommandError

_REMOVE = """
def _remove(path):
    if os.stat(path)[0] & 0x4000:
        for name in os.listdir(path):
            _remove(path + "/" + name)
        os.rmdir(path)
    else:
        os.remove(path)
    print(end=".")
"""


class NoPromptError(CommandError):
    """No MicroPython answered."""


@dataclass(frozen=True)
class About:
    chip: str
    version: tuple[int, ...]
    mpy: int  # sys.implementation._mpy

    @property
    def architecture(self) -> str | None:
        """Return what to compile for, if this MicroPython can load our .mpy format, 6.3."""
        return build.ARCHITECTURES.get(self.mpy >> 10 & 15) if self.mpy & 0x3FF == 0x306 else None


class Board:
    def __init__(self, transport: SerialTransport) -> None:
        self._transport = transport
        self._folders: set[str] = set()
        transport.exec("import os, sys" + _REMOVE)

    def about(self) -> About:
        question = (
            "os.uname().machine, sys.implementation.version, getattr(sys.implementation, '_mpy', 0)"
        )
        machine, version, mpy = self._transport.eval(f"({question})")
        chip = machine.split()[-1].replace("-", "").replace("UNICORE", "")
        return About(chip, tuple(version[:3]), mpy)

    def read(self, path: str) -> bytes | None:
        return bytes(self._transport.fs_readfile(path)) if self.has(path) else None

    def has(self, path: str) -> bool:
        return bool(self._transport.fs_exists(path))

    def write(self, path: str, content: bytes) -> None:
        """Write a file and check it."""
        parts = path.split("/")
        for folder in ("/".join(parts[:depth]) for depth in range(1, len(parts))):
            if folder not in self._folders and not self.has(folder):
                self._transport.fs_mkdir(folder)
            self._folders.add(folder)
        self._transport.fs_writefile(path, content)
        if self._transport.fs_hashfile(path, "sha256") != hashlib.sha256(content).digest():
            raise CommandError(f"{path} arrived damaged. Try another cable, and run this again.")

    def replace(self, path: str, content: bytes) -> None:
        """Put a file in place in one step, so that a pulled cable leaves the old one."""
        self.write(f"{path}.new", content)
        self._transport.exec(f"os.rename({path + '.new'!r}, {path!r})")

    def remove(self, *paths: str) -> None:
        self._folders.clear()
        for path in paths:
            if self.has(path):
                self._transport.exec(f"_remove({path!r})")

    def restart(self) -> None:
        self._transport.exec_raw_no_follow("import machine, time; time.sleep(0.2); machine.reset()")


@contextlib.contextmanager
def stopped(port: str) -> Iterator[Board]:
    """Interrupt whatever a board runs, and restart it afterwards."""
    lost = (
        f"The board on {port} stopped answering. Check the cable and run this again;"
        " what it had before is still there."
    )
    try:
        transport = SerialTransport(port, timeout=3)
    except TransportError:
        raise CommandError(lost) from None
    try:
        # Opening the port resets some boards, which then miss the first Ctrl-C.
        for _ in range(3):
            with contextlib.suppress(TransportError), contextlib.redirect_stdout(io.StringIO()):
                transport.enter_raw_repl(soft_reset=False, timeout_overall=2)
                break
        else:
            raise NoPromptError(f"No MicroPython answers on {port}. Run `brighttek install` first.")
        board = Board(transport)
        try:
            yield board
        finally:
            with contextlib.suppress(TransportError, OSError, struct.error):
                board.restart()
    except (TransportError, OSError, struct.error) as error:
        if re.search(r"ENOSPC|(OSError:|Errno) 28\b", str(error)):
            raise CommandError("The board's flash is full. Remove other files from it.") from None
        raise CommandError(lost) from None
    finally:
        with contextlib.suppress(OSError):
            transport.close()
        transport.serial.close()
