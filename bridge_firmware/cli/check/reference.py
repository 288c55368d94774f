"""The loops' right answers, from the firmware's source run as plain Python.

No compiler and no machine code take part, so this works on any computer, and shares no fault with
what runs on the board.
"""

from __future__ import annotations
import __future__

import builtins
import functools
import importlib.util
import inspect
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from types import ModuleType, SimpleNamespace
from typing import Any

from ... import build

_WITH_LOOPS = ("bridge.effects", "bridge.output", "bridge.render")
_SAME_HERE = ("array", "binascii", "collections", "hashlib", "math", "struct")
_modules: dict[str, ModuleType] = {}


@dataclass(frozen=True)
class _Address:
    """What uint() makes of a pointer: a number of bytes into a buffer."""

    buffer: memoryview
    offset: int = 0

    def __add__(self, count: int) -> _Address:
        return _Address(self.buffer, self.offset + count)

    __radd__ = __add__

    def __gt__(self, other: _Address) -> bool:
        return self.offset > other.offset


class _Pointer:
    """Viper's view of a buffer: a store keeps the low bits, and a 32-bit load is signed."""

    def __init__(self, size: int, target: Any) -> None:
        if isinstance(target, _Pointer):
            target = target.address
        elif not isinstance(target, _Address):
            target = _Address(memoryview(target).cast("B"))
        self.size = size
        self.address: _Address = target

    def _bytes(self, index: int) -> memoryview:
        at = self.address.offset + index * self.size
        return self.address.buffer[at : at + self.size]

    def __getitem__(self, index: int) -> int:
        return int.from_bytes(self._bytes(index), "little", signed=self.size == 4)

    def __setitem__(self, index: int, value: int) -> None:
        self._bytes(index)[:] = (value & 0xFFFFFFFF).to_bytes(4, "little")[: self.size]


_CASTS: dict[str, Callable[[Any], Any]] = {
    "ptr8": functools.partial(_Pointer, 1),
    "ptr16": functools.partial(_Pointer, 2),
    "ptr32": functools.partial(_Pointer, 4),
    "uint": lambda value: value.address if isinstance(value, _Pointer) else value & 0xFFFFFFFF,
}


def _viper(function: Callable[..., Any]) -> Callable[..., Any]:
    kinds = [each.annotation for each in inspect.signature(function).parameters.values()]

    def cast_and_call(*arguments: Any) -> Any:
        pairs = zip(kinds, arguments, strict=True)
        return function(*(_CASTS[kind](each) if kind in _CASTS else each for kind, each in pairs))

    return cast_and_call


class _Absent:
    """It stands for the hardware and the rest of the firmware, which no loop uses."""

    # With PSRAM, the effects are taken from their viper source.
    chip = SimpleNamespace(HAS_PSRAM=True)

    def __getattr__(self, name: str) -> type:
        return object


def _import(
    name: str, scope: Any = None, _: Any = None, names: Sequence[str] | None = (), level: int = 0
) -> object:
    if level:
        name = importlib.util.resolve_name("." * level + name, scope["__package__"])
    if name in _SAME_HERE:
        return importlib.import_module(name)
    if name == "micropython":
        return SimpleNamespace(viper=_viper, native=lambda method: method, const=int)
    if not name.startswith(_WITH_LOOPS):
        return _Absent()
    module = _firmware_module(name)
    for each in names or ():
        if not hasattr(module, each):
            setattr(module, each, _firmware_module(f"{name}.{each}"))
    return module


def _run(path: Path, module: ModuleType) -> ModuleType:
    vars(module)["__builtins__"] = vars(builtins) | _CASTS | {"__import__": _import}
    flags = __future__.annotations.compiler_flag
    exec(compile(path.read_text(encoding="utf-8"), path, "exec", flags), vars(module))
    return module


def _firmware_module(name: str) -> ModuleType:
    if name not in _modules:
        path = build.DEVICE.joinpath(*name.split("."))
        module = _modules[name] = ModuleType(name)
        module.__package__ = name if path.is_dir() else name.rpartition(".")[0]
        _run(path / "__init__.py" if path.is_dir() else path.with_suffix(".py"), module)
    return _modules[name]


def answers(function: str, *arguments: object) -> dict[str, int]:
    """Return what one of loops_on_board.py's functions must return."""
    loops = _run(Path(__file__).with_name("loops_on_board.py"), ModuleType("on_board"))
    return dict(getattr(loops, function)(*arguments))
