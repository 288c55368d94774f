"""Reading machine code out of a .mpy file, as MicroPython's py/persistentcode.c loads it."""

from __future__ import annotations

import io
from typing import NamedTuple

_HAS_ARCHITECTURE_FLAGS = 0x40
_BYTECODE, _VIPER = 0, 2
_FUNCTION_TABLE, _STR, _BYTES, _TUPLE = 0, 5, 6, 10
RUNTIME = object()  # Machine code reaches MicroPython's helpers through this constant.


class Module(NamedTuple):
    """What a module's machine code needs."""

    names: list[str | None]  # None stands for a name that MicroPython has built in.
    constants: list[object]  # Each is RUNTIME, the content of a bytes object, or else None.
    loops: list[bytes]  # These are the module-level viper functions, in their order.
    code_bytes: int  # This is the size of all its machine code, methods included.


class _Reader(io.BytesIO):
    code_bytes = 0

    def number(self) -> int:
        """Read seven bits a byte, for as long as the eighth is set."""
        value, byte = 0, 0x80
        while byte & 0x80:
            (byte,) = self.read(1)
            value = value << 7 | byte & 0x7F
        return value

    def terminated(self, size: int) -> bytes:
        return self.read(size + 1)[:size]

    def identifier(self) -> str | None:
        size, built_in = divmod(self.number(), 2)
        return None if built_in else self.terminated(size).decode()

    def constant(self) -> object:
        (kind,) = self.read(1)
        if kind == _FUNCTION_TABLE:
            return RUNTIME
        if kind == _BYTES:
            return self.terminated(self.number())
        if kind == _STR:
            self.terminated(self.number())
        elif kind == _TUPLE:
            for _ in range(self.number()):
                self.constant()
        elif kind > _BYTES:  # This is a number, written as text.
            self.read(self.number())
        return None

    def scope(self) -> tuple[bytes | None, list[bytes]]:
        """Read a scope. Returns its code if it is viper, and that of its viper children."""
        head = self.number()
        size, has_children, kind = head >> 3, head & 4, head & 3
        code = self.read(size)
        if kind != _BYTECODE:
            self.code_bytes += size
            self.number()  # This skips viper's flags, or the offset of a native function's prelude.
        children = [self.scope()[0] for _ in range(self.number() if has_children else 0)]
        return code if kind == _VIPER else None, [child for child in children if child]


def read(content: bytes) -> Module:
    """Parse what mpy-cross made of a Python module."""
    reader = _Reader(content)
    header = reader.read(4)
    if header[:2] != b"M\x06":
        raise ValueError("Not a .mpy file of version 6")
    if header[2] & _HAS_ARCHITECTURE_FLAGS:
        reader.number()
    name_count, constant_count = reader.number(), reader.number()
    names = [reader.identifier() for _ in range(name_count)]
    constants = [reader.constant() for _ in range(constant_count)]
    return Module(names, constants, reader.scope()[1], reader.code_bytes)
