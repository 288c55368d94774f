"""Running the functions of *_on_board.py on a board, in pieces small enough for any heap.

They run at the prompt of a firmware that was interrupted, and are the only part of the check that
knows its insides. The board compiles one function at a time, with the helpers that it names, and
forgets them afterwards; so each imports what it needs of the board. None is viper, whose code would
never be freed. Arguments and results are literals.
"""

from __future__ import annotations

import ast
import functools
from pathlib import Path
from typing import Any

from ... import build
from ..usb import failures
from ..usb.board import Board

SOURCES = sorted(Path(__file__).parent.glob("*_on_board.py"))
_TIMEOUT_S = 90


class BoardError(Exception):
    """A function failed on the board. The message is its traceback, on one line."""


@functools.cache
def _functions() -> dict[str, ast.FunctionDef]:
    """Return the functions by name, without their docstrings and annotations."""
    trees = (ast.parse(path.read_bytes()) for path in SOURCES)
    # They share one namespace there, so their imports of each other are left out.
    nodes = (node for tree in trees for node in tree.body if isinstance(node, ast.FunctionDef))
    module = ast.parse(build.program().for_board("\n".join(map(ast.unparse, nodes))))
    functions = {node.name: node for node in module.body if isinstance(node, ast.FunctionDef)}
    for function in functions.values():
        function.body = function.body[bool(ast.get_docstring(function)) :]
        function.returns = None
        for parameter in function.args.args:
            parameter.annotation = None
    return functions


def _needed(name: str) -> set[str]:
    """Return a function's name, and those of the helpers that it calls, directly or not."""
    named = {node.id for node in ast.walk(_functions()[name]) if isinstance(node, ast.Name)}
    return {name}.union(*(_needed(each) for each in named & _functions().keys() if each[0] == "_"))


def _run(board: Board, code: str) -> str:
    said, error = board.run(code, _TIMEOUT_S)
    if error:
        raise BoardError(failures.in_one_line(board, error))
    return said


def printed(board: Board, name: str, *arguments: object) -> str:
    """Call a function, and return what it printed and then its result, on a line of its own."""
    needed = sorted(_needed(name))
    try:
        for each in needed:
            _run(board, ast.unparse(_functions()[each]))
        said = _run(board, f"_ = {name}(*{arguments!r})\nprint()\nprint(repr(_))")
    except BoardError:
        _forget(board, needed)
        raise
    _forget(board, needed)
    return said


def _forget(board: Board, names: list[str]) -> None:
    _run(board, f"{' = '.join(names)} = _ = None")


def call(board: Board, name: str, *arguments: object) -> Any:
    """Call a function, and return its result."""
    return ast.literal_eval(printed(board, name, *arguments).splitlines()[-1])
