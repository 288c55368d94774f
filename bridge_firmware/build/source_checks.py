"""Finding source that is valid Python, but that the build or mpy-cross would silently break."""

from __future__ import annotations

import ast
import builtins
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

from .errors import LinkError
from .naming import defined_names, foreign_imports, is_own_import, root_name

if TYPE_CHECKING:
    from .link import Program

Fault = tuple[ast.stmt | ast.expr, str]
_CASTS = ("int", "uint")


def _is_private(name: str) -> bool:
    return name.startswith("_") and not name.startswith("__")


def _parameters(function: ast.FunctionDef | ast.Lambda) -> set[str]:
    return {each.arg for each in ast.walk(function.args) if isinstance(each, ast.arg)}


def _variables(nodes: Iterable[ast.AST]) -> set[str]:
    """Return the names of the parameters among some nodes, and of the variables that they set."""
    names = set()
    for node in nodes:
        match node:
            case ast.Name(name, ast.Store()) | ast.arg(name):
                names.add(name)
    return names


def _may_be_variable(value: ast.expr, variables: set[str]) -> bool:
    """Return whether viper may take a value straight from a variable's register."""
    match value:
        case ast.Name(name):
            return name in variables
        case ast.Call(ast.Name(cast), [inner]) if cast in _CASTS:
            return _may_be_variable(inner, variables)
        case ast.UnaryOp(ast.UAdd(), inner) | ast.NamedExpr(value=inner):
            return _may_be_variable(inner, variables)
        case ast.BoolOp(values=values):
            return any(_may_be_variable(each, variables) for each in values)
        case ast.IfExp(_, one, other):
            return _may_be_variable(one, variables) or _may_be_variable(other, variables)
    return False


def _viper_faults(function: ast.FunctionDef) -> Iterator[Fault]:
    """Find `-x` and `~x`, for which mpy-cross 1.28's `emit_native_unary_op` changes `x` itself."""
    if "micropython.viper" not in map(ast.unparse, function.decorator_list):
        return
    variables = _variables(ast.walk(function))
    for node in ast.walk(function):
        match node:
            case ast.UnaryOp(ast.USub() | ast.Invert() as operator, value):
                if _may_be_variable(value, variables):
                    instead = "0 - x" if isinstance(operator, ast.USub) else "x ^ -1"
                    cause = "in viper, mpy-cross makes this change the variable itself"
                    yield node, f"`{ast.unparse(node)}`: {cause}. Write `{instead}`."


class _Checker:
    def __init__(self, program: Program) -> None:
        self.program = program
        self.nodes = {module: list(ast.walk(tree)) for module, tree in program.trees.items()}
        # These are the parameters of the functions of each name.
        self.parameters: dict[str, set[str]] = defaultdict(set)
        self.classes: dict[str, list[tuple[str, ast.ClassDef]]] = defaultdict(list)
        self.stored: set[str] = set()  # Any of these attributes may hold a function.
        # These are the built modules that define each private name.
        self.private_owners: dict[str, set[str]] = defaultdict(set)
        for module, nodes in self.nodes.items():
            self._survey(module, nodes)
        self.all_parameters: set[str] = set().union(*self.parameters.values())

    def _survey(self, module: str, nodes: list[ast.AST]) -> None:
        defined: set[str] = set()
        for node in nodes:
            match node:
                case ast.Module() | ast.ClassDef():
                    defined.update(defined_names(node))
                    self.stored |= _variables(each for top in node.body for each in _targets(top))
                    if isinstance(node, ast.ClassDef):
                        self.classes[node.name].append((module, node))
                case ast.FunctionDef() | ast.Lambda():
                    self.parameters[getattr(node, "name", "<lambda>")] |= _parameters(node)
                case ast.Attribute(_, name, ast.Store()):
                    defined.add(name)
                    self.stored.add(name)
        for name in filter(_is_private, defined):
            self.private_owners[name].add(self.program.home(module))

    def faults(self, module: str) -> Iterator[Fault]:
        for node in self.nodes[module]:
            match node:
                case ast.Call(keywords=[_, *_]) if self._may_lose_keywords(module, node):
                    cause = "the build renames the parameters of the firmware's own functions"
                    yield node, f"keyword call to `{ast.unparse(node.func)}`: {cause}."
                case ast.Call(ast.Name("getattr" | "hasattr"), [_, ast.Constant(str(name)), *_]):
                    if _is_private(name) and name in self.parameters:
                        yield node, f"`{name}` in a string: the build renames private functions."
                case ast.Import(names) if any(a.name in self.program.trees for a in names):
                    cause = "the build follows only `from … import …` to a joined module"
                    yield node, f"`{ast.unparse(node)}`: {cause}."
                case ast.ImportFrom():
                    yield from ((node, cause) for cause in self._import_faults(module, node))
                case ast.Attribute(_, name) if self._is_private_elsewhere(module, name):
                    if root_name(node) not in self._foreign(module):
                        yield node, _private_fault(name)
                case ast.ClassDef():
                    yield from self._override_faults(module, node)
                case ast.FunctionDef():
                    yield from _viper_faults(node)

    def _foreign(self, module: str) -> set[str]:
        """Return the names that mean something of MicroPython's throughout a module."""
        nodes = self.nodes[module]
        imported = {each.asname or each.name for each in foreign_imports(nodes)}
        return imported | (set(dir(builtins)) - _variables(nodes) - self._own(module))

    def _own(self, module: str) -> set[str]:
        """Return the functions and classes that a module defines or takes from the firmware."""
        names = set()
        for node in self.nodes[module]:
            if isinstance(node, ast.Module | ast.FunctionDef):
                names |= {
                    n.name for n in node.body if isinstance(n, ast.FunctionDef | ast.ClassDef)
                }
            elif is_own_import(node):
                names |= {each.asname or each.name for each in node.names}
        return names

    def _may_lose_keywords(self, module: str, call: ast.Call) -> bool:
        """No types are known, so a callee counts as ours if one of ours could take the keyword."""
        callee = call.func
        if isinstance(callee, ast.Name) and callee.id in self._own(module):
            return True
        if root_name(callee) in self._foreign(module):
            return False
        possible = self.all_parameters
        if isinstance(callee, ast.Attribute) and callee.attr not in self.stored:
            name = "__init__" if callee.attr in self.classes else callee.attr
            possible = self.parameters.get(name, set())
        return any(each.arg in possible if each.arg else possible for each in call.keywords)

    def _import_faults(self, module: str, node: ast.ImportFrom) -> Iterator[str]:
        program = self.program
        source = program.resolve(module, node)
        if source not in program.trees:
            return
        for each in node.names:
            name = each.name
            if f"{source}.{name}" in program.trees or name in program.constants[source]:
                continue
            if name == "*":
                yield "`import *`: the build must see each name that it renames."
            elif _is_private(name):
                yield _private_fault(name)
            elif origin := self._origin_of_constant(source, name):
                yield f"`{name}` is a const that {source} does not keep. Import it from {origin}."
            elif each.asname not in (None, name) and program.home(source) == program.home(module):
                cause = f"the build joins {source} and this module, which drops the import"
                yield f"`{name} as {each.asname}`: {cause}. Use the name `{name}`."

    def _origin_of_constant(self, module: str, name: str) -> str | None:
        """Return the module that defines a const, if this one has only imported it."""
        for node in filter(is_own_import, self.program.trees[module].body):
            source = self.program.resolve(module, node)
            for each in node.names:
                if (each.asname or each.name) == name:
                    return source if each.name in self.program.constants.get(source, ()) else None
        return None

    def _is_private_elsewhere(self, module: str, name: str) -> bool:
        """Return whether it is a name that only other built modules have, and have renamed."""
        owners = self.private_owners.get(name)
        if not owners or self.program.home(module) in owners:
            return False
        trees = self.program.trees.values()
        return name in self.parameters or any(name in defined_names(tree) for tree in trees)

    def _ancestors(self, node: ast.ClassDef) -> Iterator[tuple[str, ast.ClassDef]]:
        seen, waiting = {node}, [node]
        for child in waiting:
            for base in child.bases:
                for module, parent in self.classes.get(ast.unparse(base).rpartition(".")[2], ()):
                    if parent not in seen:
                        seen.add(parent)
                        waiting.append(parent)
                        yield module, parent

    def _override_faults(self, module: str, node: ast.ClassDef) -> Iterator[Fault]:
        for other, parent in self._ancestors(node):
            if self.program.home(other) != self.program.home(module):
                inherited = set(filter(_is_private, defined_names(parent)))
                for method in node.body:
                    if isinstance(method, ast.FunctionDef) and method.name in inherited:
                        yield method, _private_fault(method.name)


def _targets(statement: ast.stmt) -> Iterable[ast.AST]:
    return ast.walk(statement) if isinstance(statement, ast.Assign | ast.AnnAssign) else ()


def _private_fault(name: str) -> str:
    return f"`{name}` is private to another module, where the build renames it. Make it public."


def check(program: Program) -> None:
    """Raise an error that gives the file, line and cause of each fault, if there are any."""
    checker = _Checker(program)
    faults = sorted(
        (program.paths[module], node.lineno, cause)
        for module in program.trees
        for node, cause in checker.faults(module)
    )
    if faults:
        raise LinkError("\n".join(f"{path}.py, line {n}: {cause}" for path, n, cause in faults))
