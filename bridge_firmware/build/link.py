"""Joining the modules that are always loaded into one for each package.

A module costs the board some 250 bytes and four searches of the flash, however small it is. So the
source can be in small files, and this takes that cost away. It also writes each public `const` in
where it is used. Modules that load later stay as they are, apart from their imports.
"""

from __future__ import annotations

import ast
import functools
from collections.abc import Iterator, Mapping
from pathlib import Path

from . import source_checks
from .errors import LinkError
from .naming import Naming
from .plain_effects import plain_modules
from .shrink import without_type_checking

__all__ = ["LinkError", "Program", "read_sources"]

_ROOT, _ENTRY = "bridge", "bridge.app"


def read_sources(folder: Path) -> dict[str, str]:
    """Return the source of each module in a package, by its path without `.py`."""
    return {
        path.relative_to(folder.parent).with_suffix("").as_posix(): path.read_text(encoding="utf-8")
        for path in sorted(folder.rglob("*.py"))
    }


def _public_constant(node: ast.stmt) -> tuple[str, int] | None:
    match node:
        case ast.Assign([ast.Name(name)], ast.Call(ast.Name("const"), [ast.Constant(int(value))])):
            return None if name.startswith("_") else (name, value)
    return None


def _definitions(tree: ast.Module) -> Iterator[str]:
    for node in tree.body:
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            yield node.name
        else:
            names = (each for each in ast.walk(node) if isinstance(each, ast.Name))
            yield from (name.id for name in names if isinstance(name.ctx, ast.Store))


class _Rewriter(ast.NodeTransformer):
    """Points one module's imports at the joined modules, and writes constants in."""

    def __init__(self, program: Program, module: str) -> None:
        self.program = program
        self.module = module
        self.home = program.home(module)
        self.constants = dict(program.constants.get(module, {}))
        # These are the modules that it imports, by their names here.
        self.modules: dict[str, str] = {}

    def _import(self, source: str, name: str, alias: str) -> ast.ImportFrom:
        names = [ast.alias(name, None if alias == name else alias)]
        if self.module not in self.program.trees:
            return ast.ImportFrom(source, names, 0)
        level = self.program.package(self.module).count(".") + 1
        return ast.ImportFrom(source.partition(".")[2] or None, names, level)

    def visit_ImportFrom(self, node: ast.ImportFrom) -> list[ast.stmt]:
        program = self.program
        source = program.resolve(self.module, node)
        if source not in program.trees:
            return [node]
        imports: list[ast.stmt] = []
        for each in node.names:
            alias, submodule = each.asname or each.name, f"{source}.{each.name}"
            if submodule in program.trees:
                self.modules[alias] = submodule
                package, _, name = program.home(submodule).rpartition(".")
                imports.append(self._import(package, name, alias))
            elif each.name in program.constants[source]:
                self.constants[alias] = program.constants[source][each.name]
            elif program.home(source) != self.home:
                imports.append(self._import(program.home(source), each.name, alias))
        return [ast.copy_location(each, node) for each in imports or [ast.Pass()]]

    def visit_Assign(self, node: ast.Assign) -> ast.AST | None:
        return None if _public_constant(node) else self.generic_visit(node)

    def visit_Name(self, node: ast.Name) -> ast.expr:
        return ast.Constant(self.constants[node.id]) if node.id in self.constants else node

    def visit_Attribute(self, node: ast.Attribute) -> ast.AST:
        if isinstance(node.value, ast.Name) and node.value.id in self.modules:
            constants = self.program.constants[self.modules[node.value.id]]
            if node.attr in constants:
                return ast.Constant(constants[node.attr])
        return self.generic_visit(node)


class Program:
    """The firmware, from the sources that `read_sources` gives."""

    def __init__(self, sources: Mapping[str, str]) -> None:
        sources = {**sources, **plain_modules(sources)}
        names = {path: path.removesuffix("/__init__").replace("/", ".") for path in sources}
        self.paths = {name: path for path, name in names.items()}
        self.sources = {names[path]: text for path, text in sources.items()}
        self.trees = {name: without_type_checking(text) for name, text in self.sources.items()}
        self.constants = {
            name: dict(filter(None, map(_public_constant, tree.body)))
            for name, tree in self.trees.items()
        }
        self.resident: list[str] = []  # Each comes after the modules that it imports.
        self._load(_ENTRY, set())

    def package(self, module: str) -> str:
        return self.paths[module].rpartition("/")[0].replace("/", ".")

    def home(self, module: str) -> str:
        """Return the module that a source module becomes part of."""
        return self.package(module) if module in self.resident and module != _ENTRY else module

    def resolve(self, module: str, node: ast.ImportFrom) -> str:
        if not node.level:
            return node.module or ""
        base = self.package(module).rsplit(".", node.level - 1)[0]
        return f"{base}.{node.module}" if node.module else base

    def _load(self, module: str, seen: set[str]) -> None:
        if module in seen or module not in self.trees:
            return
        seen.add(module)
        self._load(module.rpartition(".")[0], seen)
        for node in self.trees[module].body:
            if isinstance(node, ast.ImportFrom):
                source = self.resolve(module, node)
                for name in (source, *(f"{source}.{each.name}" for each in node.names)):
                    self._load(name, seen)
        self.resident.append(module)

    def for_board(self, script: str) -> str:
        """Return a script that imports the firmware by its source's names, fit to run beside it."""
        tree = _Rewriter(self, "__main__").visit(ast.parse(script))
        return ast.unparse(self.naming.fit_script(tree))

    def rewritten(self, module: str) -> ast.Module:
        """Return a module with its imports and constants linked, and its own names and lines."""
        tree: ast.Module = _Rewriter(self, module).visit(
            without_type_checking(self.sources[module])
        )
        return tree

    @functools.cached_property
    def parts(self) -> dict[str, dict[str, str]]:
        """Return, by the path of each module to build, the source of each that goes into it."""
        source_checks.check(self)
        parts: dict[str, dict[str, str]] = {}
        meanings: dict[str, dict[str, str]] = {home: {} for home in self.trees}
        late = [module for module in self.trees if module not in self.resident]
        for module in late:
            package, _, name = module.rpartition(".")
            meanings[package][name] = module
        for module in (*self.resident, *late):
            home = self.home(module)
            tree = self.rewritten(module)
            _claim_names(tree, module, meanings[home])
            parts.setdefault(self.paths[home], {})[module] = ast.unparse(tree)
        return parts

    @functools.cached_property
    def naming(self) -> Naming:
        """Return the modules to build, with their short names."""
        resident = {self.paths[self.home(module)] for module in self.resident}
        joined = {path: "\n".join(parts.values()) for path, parts in self.parts.items()}
        return Naming(joined, resident)


def _claim_names(tree: ast.Module, module: str, meanings: dict[str, str]) -> None:
    """Add a module's global names to its package's. A private name that is taken is changed."""
    claims = dict.fromkeys(_definitions(tree), module)
    for node in tree.body:
        if isinstance(node, ast.Import | ast.ImportFrom):
            origin = getattr(node, "module", None)
            claims |= {each.asname or each.name: f"{origin} {each.name}" for each in node.names}
    renamed = {}
    for name, meaning in claims.items():
        if meanings.setdefault(name, meaning) != meaning:
            if not name.startswith("_"):
                raise LinkError(f"{name} in {module} clashes with that of {meanings[name]}")
            renamed[name] = f"{name}_{module.rpartition('.')[2]}"
    for each in ast.walk(tree):
        if isinstance(each, ast.Name):
            each.id = renamed.get(each.id, each.id)
        elif isinstance(each, ast.arg):
            each.arg = renamed.get(each.arg, each.arg)
        elif isinstance(each, ast.Global | ast.Nonlocal):
            each.names = [renamed.get(name, name) for name in each.names]
        elif isinstance(each, ast.alias):
            each.asname = renamed.get(each.asname or each.name, each.asname)
    for node in tree.body:
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            node.name = renamed.get(node.name, node.name)
