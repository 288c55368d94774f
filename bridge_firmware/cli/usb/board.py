"""A board at its MicroPython prompt, through mpremote."""

from __future__ import annotations

import contextlib
import hashlib
import io
import re
import struct
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from mpremote.transport import TransportError
from mpremote.transport_serial import SerialTransport

from ... import build
from ..errors import CommandError
from . import chips
from .following import PORT_ERRORS, RETRY_S, Port

PROMPT_TIMEOUT_S = 6.0
BOOT_TIMEOUT_S = 30.0
_HEARD_BYTES = 8000
LINK_ERRORS = (TransportError, struct.error, *PORT_ERRORS)

_RESTART = "import machine, time; time.sleep_ms(200); machine.reset()"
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
# 1 << 10 is MALLOC_CAP_SPIRAM. Other chips, and old builds, cannot be asked.
_FIND_PSRAM = """
try:
    import esp32
    print(len(esp32.idf_heap_info(1 << 10)))
except (ImportError, AttributeError):
    print(0)
"""


class NoPromptError(CommandError):
    """No MicroPython answered."""


@dataclass(frozen=True)
class About:
    machine: str
    version: tuple[int, ...]
    mpy: int  # This is sys.implementation._mpy.
    psram: bool

    @property
    def chip(self) -> str:
        return chips.family(self.machine)

    @property
    def release(self) -> str:
        return ".".join(map(str, self.version))

    @property
    def architecture(self) -> str | None:
        """Return what to compile for, if this MicroPython can load our .mpy format, 6.3."""
        return build.ARCHITECTURES.get(self.mpy >> 10 & 15) if self.mpy & 0x3FF == 0x306 else None


class Board:
    def __init__(self, transport: SerialTransport, heard: str = "") -> None:
        # This is the last of what the board printed while we waited for its prompt.
        self.heard = heard
        self._transport = transport
        self._folders: set[str] = set()
        transport.exec("import os, sys" + _REMOVE)

    def about(self) -> About:
        question = (
            "os.uname().machine, sys.implementation.version, getattr(sys.implementation, '_mpy', 0)"
        )
        machine, version, mpy = self._transport.eval(f"({question})")
        return About(machine, tuple(version[:3]), mpy, int(self._transport.exec(_FIND_PSRAM)) > 0)

    def run(self, code: str, timeout_s: float = 10) -> tuple[str, str]:
        """Run code, and return what it printed and its traceback, if any."""
        said, error = self._transport.exec_raw(code, timeout=timeout_s)
        return said.decode(errors="replace"), error.decode(errors="replace")

    def interrupt(self) -> None:
        """Come back to the prompt from whatever was under way."""
        _interrupt(self._transport)

    def put_off_watchdog(self) -> None:
        """Set the watchdog to an hour, so that it does not bite while we work.

        main.py does this too, unless Ctrl-C comes between two failed starts.
        """
        self._transport.exec("import machine; machine.WDT(timeout=3_600_000)")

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
        self.rename(f"{path}.new", path)

    def rename(self, old: str, new: str) -> None:
        self._transport.exec(f"os.rename({old!r}, {new!r})")

    def remove(self, *paths: str) -> None:
        self._folders.clear()
        for path in paths:
            if self.has(path):
                self._transport.exec(f"_remove({path!r})")


def _interrupt(transport: SerialTransport) -> None:
    # mpremote would print any output that it did not expect.
    with contextlib.redirect_stdout(io.StringIO()):
        transport.enter_raw_repl(soft_reset=False, timeout_overall=2)


def _close(transport: SerialTransport) -> None:
    with contextlib.suppress(*PORT_ERRORS):
        transport.close()
    transport.serial.close()


def _listen(transport: SerialTransport, port: Port, words: bytes, deadline: float) -> bytes:
    """Wait until the board has printed some words, or the time is up. Returns what it printed."""
    heard = b""
    while words not in heard and time.monotonic() < deadline:
        heard = heard[-_HEARD_BYTES:] + transport.read_until(1, words, timeout_overall=0.5)
        if port.moved():
            raise TransportError("the port was a lingering one")
    return heard


def _reach_prompt(
    port: Port, timeout_s: float, after: bytes, meanwhile: Callable[[], None] | None
) -> tuple[SerialTransport, bytes]:
    """Interrupt a board. Its port may be missing for now, or be about to vanish in a reset."""
    listen_until = time.monotonic() + (BOOT_TIMEOUT_S if after else 0)
    deadline = listen_until + timeout_s
    while True:
        transport = None
        with contextlib.ExitStack() as unless_reached, contextlib.suppress(*LINK_ERRORS):
            if port.find():
                transport = SerialTransport(port.name, timeout=3)
                unless_reached.callback(_close, transport)
                transport.serial.write_timeout = 3
                heard = _listen(transport, port, after, listen_until)
                if meanwhile:
                    started = time.monotonic()
                    meanwhile()
                    deadline += time.monotonic() - started
                # Opening the port resets some boards, which then miss the first Ctrl-C.
                while True:
                    with contextlib.suppress(TransportError):
                        _interrupt(transport)
                        unless_reached.pop_all()
                        return transport, heard
                    if port.moved() or time.monotonic() > deadline:
                        break
        if time.monotonic() > deadline:
            if not transport:
                raise port.gone()
            raise NoPromptError(f"No MicroPython answers on {port}. Run `brighttek install` first.")
        time.sleep(RETRY_S)


@contextlib.contextmanager
def stopped(
    port: Port,
    booting: bool = False,
    after: bytes = b"",
    meanwhile: Callable[[], None] | None = None,
) -> Iterator[Board]:
    """Interrupt a board, once it has printed `after` or had time to, and restart it afterwards.

    `meanwhile` is called just before the interruption, with the port open and the board running.
    """
    timeout_s = BOOT_TIMEOUT_S if booting else PROMPT_TIMEOUT_S
    transport, heard = _reach_prompt(port, timeout_s, after, meanwhile)
    try:
        try:
            yield Board(transport, heard.decode(errors="replace").replace("\r", ""))
        finally:
            with contextlib.suppress(*LINK_ERRORS):
                _interrupt(transport)  # The user's Ctrl-C may have come in the middle of a command.
                transport.exec_raw_no_follow(_RESTART)
    except LINK_ERRORS as error:
        if re.search(r"ENOSPC|(OSError:|Errno) 28\b", str(error)):
            raise CommandError("The board's flash is full. Remove other files from it.") from None
        raise CommandError(
            f"The board on {port} stopped answering. Check the cable and run this again;"
            " what it had before is still there."
        ) from None
    finally:
        _close(transport)
