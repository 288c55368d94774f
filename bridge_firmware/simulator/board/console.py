"""Ctrl-C and line ends, as the ESP32 port's serial console has them.

A signal could land in the middle of a stand-in. So the simulator gives notice of a Ctrl-C on a pipe
of its own, and running code is interrupted when it next looks at the time or sleeps. All other
input waits in `sys.stdin`, for that code or for the REPL.
"""

import builtins
import select
import sys

import micropython

from . import clock, link

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

_CTRL_C = 3
_print = builtins.print
_byte = bytearray(1)
_notices = open(link.config["notices_fd"], "rb")
_noticed, _typed = select.poll(), select.poll()
_noticed.register(_notices, select.POLLIN)
_typed.register(sys.stdin, select.POLLIN)
_interrupts = True


def _read(poll: "Any", stream: "Any") -> bool:
    for _ in poll.ipoll(0):
        return bool(stream.readinto(_byte))
    return False


def _look_for_ctrl_c() -> None:
    """Take the input up to a Ctrl-C. If there is none, the REPL has read it already."""
    if _read(_noticed, _notices) and _interrupts:
        while _read(_typed, sys.stdin.buffer):
            if _byte[0] == _CTRL_C:
                raise KeyboardInterrupt


def _interruptible_look(look: "Callable[[], int]") -> "Callable[[], int]":
    def call() -> int:
        _look_for_ctrl_c()
        return look()

    return call


def _interruptible_sleep(sleep: "Callable[[int], None]") -> "Callable[[int], None]":
    def call(duration: int) -> None:
        sleep(duration)
        clock.emit(link.CLOCK)  # Without the firmware's loop, nothing else tells the LEDs the time.
        _look_for_ctrl_c()

    return call


def _print_cooked(*values: object, end: str = "\n", **options: "Any") -> None:
    _print(*values, end=end if "file" in options else end.replace("\n", "\r\n"), **options)


class _Micropython:
    def kbd_intr(self, character: int) -> None:
        global _interrupts
        _interrupts = character == _CTRL_C

    def __getattr__(self, name: str) -> "Any":
        return getattr(micropython, name)


def connect() -> None:
    for name in ("ticks_ms", "ticks_us"):
        setattr(clock, name, _interruptible_look(getattr(clock, name)))
    for name in ("sleep", "sleep_ms"):
        setattr(clock, name, _interruptible_sleep(getattr(clock, name)))
    builtins.print = _print_cooked  # type: ignore[assignment]
    sys.modules["micropython"] = _Micropython()  # type: ignore[assignment]


def open_prompt() -> None:
    """Tell the simulator that the board is up, though no firmware runs."""
    global _interrupts
    _interrupts = True
    clock.emit(link.READY)
