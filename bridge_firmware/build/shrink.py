"""Taking out of the source what would only cost RAM on the board.

MicroPython keeps every name that a module mentions for good, at about 20 bytes each.
"""

from __future__ import annotations

import ast
import functools
import re


def _is_type_checking(node: ast.stmt) -> bool:
    subject = node.test if isinstance(node, ast.If) else None
    if isinstance(node, ast.Assign):
        subject = node.targets[0]
    return isinstance(subject, ast.Name) and subject.id == "TYPE_CHECKING"


def without_type_checking(source: str) -> ast.Module:
    module = ast.parse(source)
    module.body = [
        kept
        for node in module.body
        for kept in (getattr(node, "orelse", ()) if _is_type_checking(node) else (node,))
    ]
    return module


def _rename(scope: ast.AST, names: dict[str, str]) -> None:
    for node in ast.walk(scope):
        if isinstance(node, ast.Name):
            node.id = names.get(node.id, node.id)
        elif isinstance(node, ast.arg):
            node.arg = names.get(node.arg, node.arg)
        elif isinstance(node, ast.Global | ast.Nonlocal):
            node.names = [names.get(name, name) for name in node.names]


def _number_parameters(function: ast.FunctionDef) -> None:
    """Number a function's parameters. Its defaults and decorators lie outside, and are left."""
    parameters = [each for each in function.args.args if each.arg != "self"]
    names = {each.arg: f"_{i}" for i, each in enumerate(parameters)}
    for node in (*parameters, *function.body):
        _rename(node, names)


def private_functions(module: ast.Module) -> list[str]:
    """Return the names that become `_f0`, `_f1` and so on. Machine code keeps its names.

    So do the methods of a class whose base is in another module, which has the same numbers.
    """
    classes = [node for node in module.body if isinstance(node, ast.ClassDef)]
    own = {each.name for each in classes}
    numbered: list[str] = []
    kept: list[str] = []
    scopes: list[ast.Module | ast.ClassDef] = [module, *classes]
    for scope in scopes:
        is_derived = any(ast.unparse(base) not in own for base in getattr(scope, "bases", ()))
        for node in scope.body:
            if isinstance(node, ast.FunctionDef) and re.match("_[a-z]", node.name):
                (kept if is_derived or node.decorator_list else numbered).append(node.name)
    return [name for name in dict.fromkeys(numbered) if name not in kept]


def _number_private_functions(module: ast.Module) -> None:
    names = {name: f"_f{i}" for i, name in enumerate(private_functions(module))}
    _rename(module, names)
    for node in ast.walk(module):
        if isinstance(node, ast.FunctionDef):
            node.name = names.get(node.name, node.name)
        elif isinstance(node, ast.Attribute):
            node.attr = names.get(node.attr, node.attr)


def _keep_pairs_bare(module: ast.Module) -> None:
    """Keep unparse from bracketing the right side of `a, b = c, d`, which would make a tuple."""
    for node in ast.walk(module):
        match node:
            case ast.Assign([ast.Tuple()], ast.Tuple([_, _, *_] as values)):
                node.value = ast.Name(", ".join(map(ast.unparse, values)))


def _drop_import_of_const(module: ast.Module) -> None:
    """Drop the import of `const` if its only use is `NAME = const(…)`, which the compiler knows."""
    uses = 0
    for node in ast.walk(module):
        if isinstance(node, ast.Name):
            uses += node.id == "const"
        elif isinstance(node, ast.Assign):
            match node:
                case ast.Assign([ast.Name()], ast.Call(ast.Name("const"))):
                    uses -= 1
    for i, node in enumerate(module.body):
        if not uses and isinstance(node, ast.ImportFrom) and node.module == "micropython":
            node.names = [each for each in node.names if each.name != "const" or each.asname]
            module.body[i] = node if node.names else ast.Pass()


@functools.cache
def shrink(source: str) -> str:
    """Drop what is there for the type checker, and number parameters and private names.

    So the firmware's own functions take no keyword arguments.
    """
    module = without_type_checking(source)
    for body in [module.body, *(n.body for n in module.body if isinstance(n, ast.ClassDef))]:
        for function in body:
            if isinstance(function, ast.FunctionDef):
                _number_parameters(function)
    constants = [
        node.targets[0].id
        for node in module.body
        if isinstance(node, ast.Assign) and isinstance(node.targets[0], ast.Name)
    ]
    private = dict.fromkeys(name for name in constants if name.startswith("_"))
    _rename(module, {name: f"_g{i}" for i, name in enumerate(private)})
    _number_private_functions(module)
    _drop_import_of_const(module)
    _keep_pairs_bare(module)
    return ast.unparse(module)
