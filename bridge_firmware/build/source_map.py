"""Finding the source of what a build made: its functions, its lines and its short names.

The build renames and joins, but keeps the statements in order. So the tree that was written and
the tree that was compiled can be walked side by side.
"""

from __future__ import annotations

import ast
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from . import stamps
from .link import Program
from .naming import is_own_import
from .shrink import shrink

_NAMELESS = {
    ast.Lambda: "<lambda>",
    ast.ListComp: "<listcomp>",
    ast.SetComp: "<setcomp>",
    ast.DictComp: "<dictcomp>",
    ast.GeneratorExp: "<genexpr>",
}


class Use(NamedTuple):
    built_line: int
    is_attribute: bool
    built_name: str
    name: str


@dataclass
class Scope:
    """What a traceback has a line for: a function, a class's body or a module's."""

    file: str
    name: str
    built_name: str
    is_class: bool = False
    # This maps the built module's lines to the source's.
    lines: dict[int, int] = field(default_factory=dict)
    uses: list[Use] = field(default_factory=list)


def _uses(written: ast.AST, built: ast.AST) -> Iterator[Use]:
    """Yield the names that a node itself looks up."""
    match written, built:
        case ast.Name(real), ast.Name(short, lineno=line):
            yield Use(line, False, short, real)
        case ast.Attribute(attr=real), ast.Attribute(attr=short, lineno=line):
            yield Use(line, True, short, real)
        case ast.ImportFrom() as ours, ast.ImportFrom() as theirs if is_own_import(ours):
            for one, other in zip(ours.names, theirs.names, strict=True):
                yield Use(other.lineno, False, other.name, one.name)


def _survey(written: ast.AST, built: ast.AST, scopes: list[Scope], scope: Scope, line: int) -> None:
    """Record a node in its scope. `line` is where its statement begins in the source."""
    if isinstance(written, ast.stmt | ast.ExceptHandler):
        line = written.lineno
    built_line = getattr(built, "lineno", 0)
    if built_line:
        scope.lines.setdefault(built_line, line)
    scope.uses += _uses(written, built)
    if type(written) is not type(built) or isinstance(written, ast.ImportFrom):
        return
    inner, inside = scope, set()
    if isinstance(written, ast.FunctionDef | ast.ClassDef):
        assert isinstance(built, ast.FunctionDef | ast.ClassDef)
        inner = Scope(scope.file, written.name, built.name, isinstance(written, ast.ClassDef))
        inside = set[ast.AST](written.body)
    elif name := _NAMELESS.get(type(written)):
        inner, inside = Scope(scope.file, name, name), set(ast.iter_child_nodes(written))
    if inner is not scope:
        inner.lines[built_line] = line
        scopes.append(inner)
    children = zip(ast.iter_child_nodes(written), ast.iter_child_nodes(built), strict=True)
    for one, other in children:
        _survey(one, other, scopes, inner if one in inside else scope, line)


class SourceMap:
    """The map of one program. A module is surveyed when it is first asked about."""

    def __init__(self, program: Program) -> None:
        self._program = program
        # These are the paths that each name in a traceback may mean.
        self._paths: dict[str, list[str]] = defaultdict(list)
        # These are the scopes of each path that has been surveyed.
        self._scopes: dict[str, list[Scope]] = {}
        for path in program.parts:
            self._paths[stamps.module_name(path)].append(path)

    def _of_path(self, path: str) -> list[Scope]:
        if path not in self._scopes:
            program, scopes = self._program, []
            statements = iter(ast.parse(shrink(program.naming.sources[path])).body)
            for module in program.parts[path]:
                top = Scope(f"{program.paths[module]}.py", "<module>", "<module>")
                scopes.append(top)
                for statement in program.rewritten(module).body:
                    _survey(statement, next(statements), scopes, top, 0)
            self._scopes[path] = scopes
        return self._scopes[path]

    def scopes(self, module: str, built_name: str, built_line: int | None) -> list[Scope]:
        """Return all that a traceback's line may mean. Without a line, there can be several."""
        scopes = (scope for path in self._paths.get(module, ()) for scope in self._of_path(path))
        named = [scope for scope in scopes if scope.built_name == built_name]
        return [scope for scope in named if built_line in scope.lines] or named

    def _all(self) -> Iterator[Scope]:
        return (scope for path in self._program.parts for scope in self._of_path(path))

    def classes(self, built_name: str) -> set[str]:
        """Return the classes that share a short name."""
        return {s.name for s in self._all() if s.is_class and s.built_name == built_name}

    def names(
        self, built_name: str, is_attribute: bool, scopes: list[Scope], built_line: int | None
    ) -> set[str]:
        """Return what a short name may mean at a line, or else in some scopes, or else anywhere."""
        for searched in (scopes, self._all()):
            uses = [
                use
                for scope in searched
                for use in scope.uses
                if (use.built_name, use.is_attribute) == (built_name, is_attribute)
            ]
            if uses:
                at_line = [u for u in uses if searched is scopes and u.built_line == built_line]
                return {use.name for use in at_line or uses}
        return set()
