"""`os` and `open`, on a folder that stalls, fills up and loses power as flash does."""

import builtins
import os

from . import clock, link

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_ERASE_US = 50_000  # any change to littlefs may have to erase a sector
_open = builtins.open
listdir, ilistdir, stat, urandom = os.listdir, os.ilistdir, os.stat, os.urandom

full = False
cut_after = -1  # changes until the power fails


class _Uname:
    machine = link.config["chip"]["machine"]


def uname() -> _Uname:
    return _Uname()


def _change(what: str, path: str, erases: bool = True) -> None:
    global cut_after
    if path.startswith("/") or ".." in path:
        raise ValueError("the simulator's flash ends at its folder")
    if cut_after == 0:
        clock.reset("power")
    cut_after -= 1
    clock.charge(0)
    clock.emit(link.FLASH, data=what + " " + path)
    clock.take_allocated()
    clock.stall(_ERASE_US if erases else 500)


def rename(old: str, new: str) -> None:
    _change("rename", new)
    os.rename(old, new)


def remove(path: str) -> None:
    os.stat(path)
    _change("remove", path)
    os.remove(path)


def mkdir(path: str) -> None:
    _change("mkdir", path)
    os.mkdir(path)


def rmdir(path: str) -> None:
    _change("rmdir", path)
    os.rmdir(path)


class _Writer:
    def __init__(self, path: str, mode: str) -> None:
        _change("open", path)
        self.path = path
        self.file = _open(path, mode)
        self.room = 0  # in the sector that was erased last

    def __enter__(self) -> "_Writer":
        return self

    def __exit__(self, *error: object) -> None:
        _change("close", self.path)
        self.file.close()

    def write(self, data: "Any") -> int:
        _change("write", self.path, len(data) > self.room)
        if full:
            raise OSError(28)
        self.room = (self.room - len(data)) % 4096
        return self.file.write(data)


def open(path: str, mode: str = "r") -> "Any":
    if mode[0] != "r":
        return _Writer(path, mode)
    clock.charge(1000)
    return _open(path, mode)
