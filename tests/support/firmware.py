"""Variants of the firmware, and running scripts on MicroPython."""

import ast
import functools
import io
import json
import pickle
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

from bridge_firmware import build
from bridge_firmware.build import link
from bridge_firmware.build.shrink import shrink
from bridge_firmware.device.bridge.board import storing
from bridge_firmware.simulator import interpreter
from custom_components.brighttek.leds import profile

from .rig import ROOT, program

ON_BOARD = ROOT / "tests/device/on_board"
RELEASE_1_0, RELEASE_1_1 = "1f29298", "44f73f3"
OUT_OF_BOUNDS = "Out of bounds"
_WIDTHS = {"ptr8": 1, "ptr16": 2, "ptr32": 4}
_CHECKS = f"""
def bytes_in(buffer):
    return len(bytes(memoryview(buffer)[:1])) * len(buffer)

def inside(index, width, offset, size):
    if not 0 <= offset + index * width <= size - width:
        print("{OUT_OF_BOUNDS}:", offset // width + index, "of", size // width)
        raise IndexError
    return index
"""


def micropython(bits):
    return program("micropython32") if bits == 32 else None


def architecture(bits=64):
    return interpreter.find(micropython(bits)).architecture


def variant(module, old, new):
    """Return the firmware's source with a change to one module."""
    sources = link.read_sources(build.DEVICE / "bridge")
    assert old in sources[f"bridge/{module}"]
    return link.Program(
        sources | {f"bridge/{module}": sources[f"bridge/{module}"].replace(old, new)}
    )


@functools.cache
def patched(module, old, new, bits=64):
    return build.compile_program(variant(module, old, new), architecture(bits))


def script(name):
    """Return the source of a script of on_board/, fit to run beside the firmware."""
    return build.program().for_board((ON_BOARD / name).read_text())


@functools.cache
def released(bits=64):
    """Return the firmware of release 1.0, from the repository's history."""
    command = [program("git"), "archive", f"{RELEASE_1_0}:bridge_firmware/device", "bridge"]
    archive = subprocess.run(command, cwd=ROOT, capture_output=True, check=True).stdout
    with tempfile.TemporaryDirectory() as folder, tarfile.open(fileobj=io.BytesIO(archive)) as tar:
        tar.extractall(folder, filter="data")
        return build.compile_package(Path(folder, "bridge"), architecture(bits), shrink)


_BUILD = """
import pickle, sys
from bridge_firmware import build
sys.stdout.buffer.write(pickle.dumps(build.firmware(sys.argv[1])))
"""


@functools.cache
def released_1_1(bits=64):
    """Return the firmware of release 1.1, as that release's own build makes it."""
    command = [program("git"), "archive", RELEASE_1_1, "bridge_firmware"]
    archive = subprocess.run(command, cwd=ROOT, capture_output=True, check=True).stdout
    with tempfile.TemporaryDirectory() as folder, tarfile.open(fileobj=io.BytesIO(archive)) as tar:
        tar.extractall(folder, filter="data")
        command = [sys.executable, "-c", _BUILD, architecture(bits)]
        return pickle.loads(subprocess.check_output(command, cwd=folder))


def in_slot(flash, slot):
    """Return the files that a board has in one of its firmware slots."""
    return {path[2:]: flash.read(path) for path in flash.files() if path.startswith(f"{slot}/")}


def stored(header, records):
    """Return a file for the board's data folder."""
    return b"".join(storing.frame(json.dumps({"version": 1, **header}), records))


def stored_layout(chains):
    layout = profile.layout(chains, 0, 25)
    return stored({"budget_ma": 0, "digest": layout.digest}, layout.lines)


def run_script(folder, name, cases, bits):
    """Run a script of on_board/ beside the firmware. It reads and prints JSON."""
    interpreter.write_files(folder, build.firmware(architecture(bits)))
    interpreter.write_files(folder, {"script.py": script(name).encode()})
    command = [*interpreter.find(micropython(bits)).command, "script.py"]
    done = subprocess.run(
        command, cwd=folder, input=json.dumps(cases), capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return json.loads(done.stdout.splitlines()[-1])


class _Checker(ast.NodeTransformer):
    """Rewrites one viper function. It stays viper, so that its integers overflow as they would.

    A pointer that is made from an address is held to the buffer which that address came from.
    """

    def __init__(self, function):
        self.widths = {}  # Each pointer has the bytes of one of its items here.
        # Each pointer and address maps to the pointer that was first made of its buffer.
        self.origins = {}
        prologue = []
        self.parameters = {}
        for parameter in function.args.args:
            if (kind := ast.unparse(parameter.annotation)) in _WIDTHS:
                name = parameter.arg
                parameter.arg = self.parameters[name] = f"{name}_buffer"
                parameter.annotation = ast.Name("object")
                prologue += self.cast(name, kind, parameter.arg)
        self.generic_visit(function)
        function.body[:0] = prologue

    def cast(self, name, kind, buffer):
        self.widths[name], self.origins[name] = _WIDTHS[kind], name
        bounds = f"{name}_base = int({name}); {name}_size = int(bytes_in({buffer}))"
        return ast.parse(f"{name} = {kind}({buffer}); {bounds}").body

    def origin(self, node):
        """Return where an address comes from, or None for anything else."""
        match node:
            case ast.Name(name) if name not in self.widths:
                return self.origins.get(name)
            case ast.Call(ast.Name("uint"), [ast.Name(name)]):
                return self.origins.get(name)
            case ast.BinOp(left, ast.Add(), right):
                return self.origin(left) or self.origin(right)
        return None

    def visit_Assign(self, node):
        match node:
            case ast.Assign([ast.Name(name)], ast.Call(ast.Name(kind), [given])) if kind in _WIDTHS:
                if not (origin := self.origin(given)):
                    buffer = ast.unparse(given)
                    return self.cast(name, kind, self.parameters.get(buffer, buffer))
                self.widths[name] = _WIDTHS[kind]
                assert self.origins.setdefault(name, origin) == origin
            case ast.Assign([ast.Name(name)], value) if origin := self.origin(value):
                assert self.origins.setdefault(name, origin) == origin
        return self.generic_visit(node)

    def visit_Subscript(self, node):
        self.generic_visit(node)
        name = node.value.id
        origin = self.origins[name]
        bounds = f"{self.widths[name]}, int({name}) - {origin}_base, {origin}_size"
        index = f"int(inside({ast.unparse(node.slice)}, {bounds}))"
        node.slice = ast.parse(index, mode="eval").body
        return node


def with_checked_buffers(source):
    """Return a module in which every access through a viper pointer is checked."""
    module = ast.parse(source)
    for node in module.body:
        if "micropython.viper" in map(ast.unparse, getattr(node, "decorator_list", ())):
            _Checker(node)
    return shrink(_CHECKS + ast.unparse(module))


@functools.cache
def checked(bits=64, source=None):
    return build.compile_program(
        source or build.program(), architecture(bits), with_checked_buffers
    )
