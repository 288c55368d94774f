"""A package's viper loops by name, and calls of them."""

from __future__ import annotations

import ast
import functools
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from ... import build
from ...build.shrink import shrink

Value = int | bytes | None  # Bytes stand for a buffer, which a loop may write to.


class ChipCodeError(Exception):
    """A loop cannot be found or run."""


@dataclass(frozen=True, eq=False)
class Loop:
    """A module-level viper function."""

    module: str
    name: str
    parameters: tuple[str, ...]
    # This says what the build makes of each name that the loop mentions.
    built_names: Mapping[str, str]
    constants: Mapping[str, int]  # These are its module's plain const() values.

    def __str__(self) -> str:
        return f"{self.module}.{self.name}"

    @property
    def file(self) -> str:
        return self.module.replace(".", "/") + ".mpy"


@dataclass(frozen=True)
class Call:
    """A loop's arguments, and the globals to replace first, by their names in the source."""

    loop: Loop
    arguments: tuple[Value, ...]
    replaced: Mapping[str, Value] = field(default_factory=dict)

    @property
    def buffers(self) -> list[bytes]:
        values = (*self.arguments, *self.replaced.values())
        return [value for value in values if isinstance(value, bytes)]


class Outcome(NamedTuple):
    """What a call returned, and what it left in its buffers."""

    returned: int | None
    buffers: list[bytes]


def viper_functions(module: ast.Module) -> list[ast.FunctionDef]:
    """Return the definitions of a module's loops."""
    functions = (node for node in module.body if isinstance(node, ast.FunctionDef))
    return [f for f in functions if "micropython.viper" in map(ast.unparse, f.decorator_list)]


def _mentioned(function: ast.FunctionDef) -> list[str]:
    return [node.id for node in ast.walk(function) if isinstance(node, ast.Name)]


def _constants(module: ast.Module) -> Iterator[tuple[str, int]]:
    for node in module.body:
        match node:
            case ast.Assign(
                [ast.Name(name)], ast.Call(ast.Name("const"), [ast.Constant(int(value))])
            ):
                yield name, value


def _loops_in(
    module: str, parts: Mapping[str, str], public: Mapping[str, Mapping[str, int]]
) -> Iterator[Loop]:
    built = iter(viper_functions(ast.parse(shrink("\n".join(parts.values())))))
    for part, source in parts.items():
        tree = ast.parse(source)
        # The build adds this to a private name that another part had first.
        suffix = f"_{part.rpartition('.')[2]}"
        constants = {name.removesuffix(suffix): value for name, value in _constants(tree)}
        constants |= public.get(part, {})
        for written in viper_functions(tree):
            parameters = tuple(parameter.arg for parameter in written.args.args)
            names = dict(zip(_mentioned(written), _mentioned(next(built)), strict=True))
            yield Loop(module, written.name, parameters, names, constants)


class Package:
    """The loops in some source, as `link` gives it, and the .mpy files for each architecture."""

    def __init__(
        self,
        parts: Mapping[str, Mapping[str, str]],
        files: Callable[[str], dict[str, bytes]],
        public: Mapping[str, Mapping[str, int]] | None = None,
    ) -> None:
        """Find the loops. `public` has each part's constants that linking has written in."""
        self.files = files
        self.loops = [
            loop
            for path in parts
            for loop in _loops_in(path.replace("/", "."), parts[path], public or {})
        ]

    def find(self, name: str) -> Loop:
        """Return a loop by its name, with as much of its module's in front as makes it unique."""
        ending = f".{name}".replace(".__init__", "")
        found = [x for x in self.loops if f".{x}".replace(".__init__", "").endswith(ending)]
        if len(found) != 1:
            raise ChipCodeError(f"{len(found)} viper functions are called {name}.")
        return found[0]


@functools.cache
def firmware() -> Package:
    """Return the firmware as it is shipped."""
    return Package(build.program().parts, build.firmware, build.program().constants)
