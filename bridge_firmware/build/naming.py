"""Replacing the firmware's own names by short ones, of which each stands for as many as it can.

MicroPython keeps every name for good. A name has the same short one throughout the firmware, so no
types need be known. Two names share a short one unless they could meet: in a module, on the objects
of related classes, or as attributes of something other than `self`, which could be anything.
"""

from __future__ import annotations

import ast
import itertools
import string
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from typing import TypeGuard

from .fixed_names import fixed_names

_BY_NAME = ("getattr", "setattr", "hasattr", "delattr")


class NamingError(Exception):
    """A script's class has two names that are one on the board."""


def _walk(root: ast.AST) -> list[ast.AST]:
    """Return the nodes that are compiled, which annotations are not."""
    nodes = [root]
    for node in nodes:
        for field in node._fields:
            value = getattr(node, field, None)
            if isinstance(value, list):
                nodes += [each for each in value if isinstance(each, ast.AST)]
            elif isinstance(value, ast.AST) and field not in ("annotation", "returns", "ctx"):
                nodes.append(value)
    return nodes


def defined_names(scope: ast.AST) -> Iterator[str]:
    """Yield the names that a module's or a class's own statements bind, apart from imports."""
    for node in ast.iter_child_nodes(scope):
        match node:
            case ast.FunctionDef(name) | ast.ClassDef(name) | ast.Name(name, ast.Store()):
                yield name
            case _:
                yield from defined_names(node)


def _on_self(nodes: Iterable[ast.AST]) -> list[ast.Attribute]:
    attributes = (node for node in nodes if isinstance(node, ast.Attribute))
    return [node for node in attributes if getattr(node.value, "id", None) == "self"]


def root_name(node: ast.expr) -> str | None:
    """Return the `a` of `a.b.c`."""
    return root_name(node.value) if isinstance(node, ast.Attribute) else getattr(node, "id", None)


def is_own_import(node: ast.AST) -> TypeGuard[ast.ImportFrom]:
    """Return whether it is an import from the firmware."""
    return isinstance(node, ast.ImportFrom) and (
        node.level > 0 or (node.module or "").partition(".")[0] == "bridge"
    )


def _own_imports(nodes: Iterable[ast.AST]) -> list[ast.alias]:
    return [each for node in filter(is_own_import, nodes) for each in node.names]


def foreign_imports(nodes: Iterable[ast.AST]) -> list[ast.alias]:
    imports = (node for node in nodes if isinstance(node, ast.Import | ast.ImportFrom))
    return [each for node in imports if not is_own_import(node) for each in node.names]


def _left_to_others(module: ast.Module, global_names: set[str]) -> Iterator[str]:
    """Yield the names that `shrink` numbers, and those by which the benchmark finds its loops."""
    for node in module.body:
        match node:
            case ast.FunctionDef(name, decorator_list=[ast.Attribute(attr="viper")]):
                yield name
                yield from global_names & {getattr(each, "id", "") for each in _walk(node)}
            case ast.FunctionDef(name) | ast.Assign([ast.Name(name), *_]) if name[0] == "_":
                yield name


def _short_names() -> Iterator[str]:
    for number in itertools.chain([""], itertools.count()):
        yield from (f"{letter}{number}" for letter in string.ascii_uppercase)


class _Survey:
    """What the firmware does with its names."""

    def __init__(self, paths: Iterable[str]) -> None:
        self.modules = {part for path in paths for part in path.split("/")}
        self.fixed = self.modules | fixed_names()
        self.variables: set[str] = set()
        self.attributes: set[str] = set()
        self.defined: set[str] = set()  # A module or a class defines these names.
        # These are looked up on something other than `self` or a module.
        self.reached: set[str] = set()
        self.stored: set[str] = set()  # These are assigned on something other than `self`.
        # These are each class's attributes and methods.
        self.members: dict[str, set[str]] = defaultdict(set)
        self.bases: list[tuple[str, str]] = []

    def add(self, module: ast.Module, nodes: list[ast.AST]) -> set[str]:
        """Take note of a module, and return the names that its scopes keep on the board."""
        names = set(defined_names(module))
        self.defined |= names
        imports = foreign_imports(nodes)
        foreign = {each.asname or each.name for each in imports}
        self.fixed |= foreign | {each.name for each in imports}
        modules = {a.asname or a.name for a in _own_imports(nodes) if a.name in self.modules}
        inside: set[ast.AST] = set()
        outermost = {*module.body}  # `shrink` numbers the parameters of these functions.
        for node in nodes:  # Each node comes before those that it contains.
            match node:
                case ast.Name(name) | ast.arg(name):
                    self.variables.add(name)
                case ast.Attribute(value, name, context):
                    self.attributes.add(name)
                    if root_name(value) in foreign:
                        self.fixed.add(name)
                    elif node not in inside:
                        self.stored.update([] if isinstance(context, ast.Load) else [name])
                        self.reached.update([] if getattr(value, "id", 0) in modules else [name])
                case ast.Constant(str(name)) | ast.keyword(str(name)):
                    self.fixed.add(name)
                case ast.ExceptHandler(name=str(name)):
                    self.fixed.add(name)
                case ast.Call(ast.Name("namedtuple"), [_, ast.Constant(str(fields))]):
                    self.fixed.update(fields.split())
                case ast.FunctionDef() | ast.Lambda():
                    names.add(getattr(node, "name", "self"))
                    names.update(each.arg for each in node.args.args if node not in outermost)
                case ast.ClassDef():
                    outermost.update(node.body if node in outermost else ())
                    inside.update(self._add_class(node))
                    names.update([node.name], defined_names(node))
                case ast.Global(declared):
                    names.update(declared)
                case ast.ImportFrom(names=aliases) if is_own_import(node):
                    names.update(each.asname or each.name for each in aliases)
                    self.defined.update(each.asname for each in aliases if each.asname)
        imported = {each.asname or each.name for each in _own_imports(module.body)}
        self.fixed.update(_left_to_others(module, imported.union(defined_names(module))))
        return names

    def _add_class(self, node: ast.ClassDef) -> list[ast.Attribute]:
        attributes = _on_self(_walk(node))
        self.members[node.name].update(defined_names(node), (each.attr for each in attributes))
        self.defined.update(defined_names(node))
        self.defined.update(each.attr for each in attributes if isinstance(each.ctx, ast.Store))
        self.bases += [(node.name, ast.unparse(base).rpartition(".")[2]) for base in node.bases]
        return attributes

    def families(self) -> list[set[str]]:
        """Return the sets of names that can be on one object.

        The names of related classes with a base from outside the firmware are marked as fixed.
        """
        families = {name: {name} for name in self.members}
        for name, base in self.bases:
            joined = families[name] | families.get(base, {base})
            families |= dict.fromkeys(joined, joined)
        groups = []
        for family in set(map(frozenset, families.values())):
            names = {name for each in family for name in self.members.get(each, ())}
            if not family <= self.members.keys():
                self.fixed |= names | family
            groups.append(names | self.stored)
        return groups


def _share_out(names: list[str], groups: list[set[str]], taken: set[str]) -> dict[str, str]:
    """Give each name in turn the first short one that none of its groups has yet."""
    pool = list(itertools.islice((n for n in _short_names() if n not in taken), len(names)))
    used: list[set[str]] = [set() for _ in groups]
    short = {}
    for name in names:
        mine = [each for group, each in zip(groups, used, strict=True) if name in group]
        short[name] = next(itertools.filterfalse(set().union(*mine).__contains__, pool))
        for each in mine:
            each.add(short[name])
    return short


class Naming:
    """The firmware with short names, from the source of each module to build by its path."""

    def __init__(self, sources: Mapping[str, str], resident: Collection[str]) -> None:
        survey = _Survey(sources)
        trees = {path: ast.parse(text) for path, text in sources.items()}
        nodes = {path: _walk(tree) for path, tree in trees.items()}
        scopes = {path: survey.add(tree, nodes[path]) for path, tree in trees.items()}
        groups = [survey.reached, *survey.families(), *scopes.values()]
        fixed = survey.fixed
        own = survey.defined | (set().union(*scopes.values()) - survey.attributes)
        early = {_identifier(node) for path in resident for node in nodes[path]}
        # What is always loaded comes first, so that it needs few names, and the shortest.
        order = sorted(
            (name for name in own - fixed if not name.startswith("__")),
            key=lambda name: (name not in early, name not in survey.reached, name),
        )
        self.short = _share_out(order, groups, own | fixed | survey.variables | survey.attributes)
        self._functions = {
            path: [node.name for node in nodes[path] if isinstance(node, ast.FunctionDef)]
            for path in sources
        }
        for path, names in scopes.items():
            self._rename(nodes[path], {name: self.short.get(name, name) for name in names})
        self.sources = {path: ast.unparse(tree) for path, tree in trees.items()}

    def _rename(self, nodes: list[ast.AST], variables: Mapping[str, str]) -> None:
        _rename_variables(nodes, variables)
        for node in nodes:
            if isinstance(node, ast.Attribute):
                node.attr = self.short.get(node.attr, node.attr)
        self._rename_imports(nodes, variables)

    def _rename_imports(self, nodes: list[ast.AST], variables: Mapping[str, str]) -> None:
        for each in _own_imports(nodes):
            alias = each.asname or each.name
            alias = variables.get(alias, alias)
            each.name = self.short.get(each.name, each.name)
            each.asname = None if alias == each.name else alias

    def functions(self, path: str) -> dict[str, str]:
        """Return the names of a module's functions and methods, by their short ones."""
        return {self.short.get(name, name): name for name in self._functions[path]}

    def fit_script(self, script: ast.Module) -> ast.Module:
        """Change a script's imports and attributes, its own classes' too, to suit the firmware."""
        nodes = _walk(script)
        foreign = {each.asname or each.name for each in foreign_imports(nodes)}
        self._rename_imports(nodes, {})
        for node in nodes:
            match node:
                case ast.ClassDef():
                    self._fit_class(node)
                case ast.Attribute(value, name) if root_name(value) not in foreign:
                    node.attr = self.short.get(name, name)
                case ast.Call(ast.Name(call), [_, ast.Constant(str(name)) as text, *_]):
                    text.value = self.short.get(name, name) if call in _BY_NAME else name
        return script

    def _fit_class(self, node: ast.ClassDef) -> None:
        defined = {name: self.short.get(name, name) for name in defined_names(node)}
        meanings: dict[str, str] = {}
        for name in (*defined, *(each.attr for each in _on_self(_walk(node)))):
            if (other := meanings.setdefault(self.short.get(name, name), name)) != name:
                raise NamingError(f"{other} and {name} of {node.name} become one. Rename either.")
        for statement in node.body:
            is_method = isinstance(statement, ast.FunctionDef)
            _rename_variables([statement] if is_method else _walk(statement), defined)


def _identifier(node: ast.AST) -> str | None:
    return getattr(node, "id", None) or getattr(node, "attr", None) or getattr(node, "name", None)


def _rename_variables(nodes: list[ast.AST], names: Mapping[str, str]) -> None:
    for node in nodes:
        if isinstance(node, ast.Name):
            node.id = names.get(node.id, node.id)
        elif isinstance(node, ast.arg):
            node.arg = names.get(node.arg, node.arg)
        elif isinstance(node, ast.FunctionDef | ast.ClassDef):
            node.name = names.get(node.name, node.name)
        elif isinstance(node, ast.Global | ast.Nonlocal):
            node.names = [names.get(name, name) for name in node.names]
