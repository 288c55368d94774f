"""Making the forms of the built-in effects that a small board loads one by one.

`device/bridge/effects/singly.py` says why there are two.
"""

from __future__ import annotations

import ast
from collections.abc import Mapping

_GROUPS = ("glowing", "moving", "sparkling")
_TABLES = ("NOISE", "WAVE")
_CASTS = ("int", "uint", "ptr8", "ptr16")


class _WithoutCasts(ast.NodeTransformer):
    """Python's integers and the tables index as they are, so viper's casts can go."""

    def visit_Call(self, node: ast.Call) -> ast.AST:
        self.generic_visit(node)
        return node.args[0] if ast.unparse(node.func) in _CASTS else node


def _module(function: ast.FunctionDef, imports: list[str], package: str) -> str:
    named = {node.id for node in ast.walk(function) if isinstance(node, ast.Name)}
    imports = imports + [f"from {package}.tables import {name}" for name in _TABLES if name in named]
    return "\n".join([*imports, ast.unparse(function)]) + "\n"


def single_modules(sources: Mapping[str, str]) -> dict[str, str]:
    """Return the source of both forms of each loop in the firmware's sources, by their paths."""
    modules = {}
    for group in _GROUPS:
        for function in ast.parse(sources.get(f"bridge/effects/{group}", "")).body:
            if isinstance(function, ast.FunctionDef):
                name, function.name = function.name, "loop"
                modules[f"bridge/effects/{name}"] = _module(function, ["import micropython"], "")
                function.decorator_list = []
                plain = _WithoutCasts().visit(function)
                modules[f"bridge/plain/{name}"] = _module(plain, [], "..effects")
    return modules | {"bridge/plain/__init__": ""} if modules else {}
