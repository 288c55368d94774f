"""Making bytecode of the built-in effects, for boards without room for their machine code.

`device/bridge/small/bytecode_effects.py` loads what this writes.
"""

from __future__ import annotations

import ast
from collections.abc import Mapping

_GROUPS = ("glowing", "moving", "sparkling")
_CASTS = ("int", "uint", "ptr8", "ptr16")


class _WithoutCasts(ast.NodeTransformer):
    """Python's integers and the tables work as they are, so viper's casts can go."""

    def visit_Call(self, node: ast.Call) -> ast.AST:
        self.generic_visit(node)
        return node.args[0] if ast.unparse(node.func) in _CASTS else node


def _plain(source: str) -> str:
    """Return a module that has the same functions without viper, by name in its `LOOPS`."""
    lines = ["LOOPS = {}"]
    for node in ast.parse(source).body:
        if isinstance(node, ast.ImportFrom):
            lines.append(ast.unparse(node))
        elif isinstance(node, ast.FunctionDef):
            name, node.name, node.decorator_list = node.name, "loop", []
            lines += [ast.unparse(_WithoutCasts().visit(node)), f"LOOPS[{name!r}] = loop"]
    return "\n".join([*lines, "del loop", ""])


def plain_modules(sources: Mapping[str, str]) -> dict[str, str]:
    """Return a plain twin of each of the firmware's modules of effects, by its path."""
    return {
        f"bridge/effects/plain_{group}": _plain(sources[f"bridge/effects/{group}"])
        for group in _GROUPS
        if f"bridge/effects/{group}" in sources
    }
