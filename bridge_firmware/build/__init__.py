"""Compiling the firmware, and the files that make up an installation."""

from __future__ import annotations

import functools
import json
import subprocess
import tempfile
from collections.abc import Callable, Collection
from pathlib import Path

import mpy_cross

from ..device.bridge import VERSION
from ..device.bridge.board import storage, storing
from . import link, stamps
from .errors import BuildError as BuildError
from .shrink import private_functions, shrink, without_type_checking

DEVICE = Path(__file__).parents[1] / "device"
# These are mpy-cross's names for the architectures, by the number that a bridge reports.
ARCHITECTURES = {1: "x86", 2: "x64", 10: "xtensawin", 11: "rv32imc"}
_NEVER_WITH_PSRAM = ("rv32imc",)  # This is the C3's architecture.


def compile_source(name: str, source: str, architecture: str, lines: bool = False) -> bytes:
    """Return a module's .mpy. It has line numbers only on request, since they take RAM."""
    level = "-O2" if lines else "-O3"  # The two levels differ in nothing else.
    # On Windows, mpy-cross turns each 0x0A that it prints into 0x0D 0x0A. Its files are right.
    with tempfile.TemporaryDirectory() as folder:
        target = Path(folder, "module.mpy")
        command = [f"-march={architecture}", level, "-s", name, "-o", str(target), "-"]
        process = mpy_cross.run(*command, stdin=subprocess.PIPE, stderr=subprocess.PIPE)
        _, errors = process.communicate(source.encode())
        if process.returncode:
            raise BuildError(f"{name} does not compile for {architecture}:\n{errors.decode()}")
        return target.read_bytes()


@functools.cache
def compile_package(
    package: Path, architecture: str, prepare: Callable[[str], str] = str
) -> dict[str, bytes]:
    """Return a package's .mpy files by their paths, which start with the package's name."""
    # In a traceback, ".py" tells a module that is compiled as it was written from a built one.
    suffix = ".py" if prepare is str else ""
    return {
        source.relative_to(package.parent).with_suffix(".mpy").as_posix(): compile_source(
            source.stem + suffix, prepare(source.read_text(encoding="utf-8")), architecture
        )
        for source in sorted(package.rglob("*.py"))
    }


@functools.cache
def program() -> link.Program:
    """Return the firmware's source."""
    return link.Program(link.read_sources(DEVICE / "bridge"))


@functools.cache
def _compile_module(name: str, source: str, architecture: str, lines: bool) -> bytes:
    return compile_source(name, source, architecture, lines)


def compile_program(
    source: link.Program,
    architecture: str,
    prepare: Callable[[str], str] = shrink,
    lines: bool = False,
) -> dict[str, bytes]:
    """Return a firmware's .mpy files by their paths."""
    return {
        f"{path}.mpy": _compile_module(
            stamps.stamped_name(source, path, lines), prepare(text), architecture, lines
        )
        for path, text in source.naming.sources.items()
    }


@functools.cache
def firmware(architecture: str, psram: bool = False) -> dict[str, bytes]:
    """Return the content of a firmware slot. A board with PSRAM has room for line numbers."""
    return compile_program(program(), architecture, lines=psram)


def may_have_psram(architecture: str) -> bool:
    """Return whether a supported chip of this architecture comes with PSRAM."""
    return architecture not in _NEVER_WITH_PSRAM


@functools.cache
def _function_names(path: str) -> dict[str, str]:
    naming = program().naming
    names = naming.functions(path)
    private = private_functions(without_type_checking(naming.sources[path]))
    return names | {f"_f{i}": name for i, name in enumerate(private)}


def function_name(module: str, short: str) -> str:
    """Return the name of a function that a traceback gives as `File "api", in _f7` or `in K2`."""
    stamp = stamps.find(module)
    if stamp and stamp.build != stamps.build_id(program()):
        raise ValueError(f"{module} is a module of another build")
    module = module.removesuffix(str(stamp or ""))
    for path in program().parts:
        if stamps.module_name(path) == module and short in _function_names(path):
            return _function_names(path)[short]
    raise ValueError(f"The firmware has no function {short} in a module {module}")


def bundle(architectures: Collection[str]) -> dict[str, bytes]:
    """Return the content of the integration's `firmware` folder, from which it updates bridges."""
    folders = {number: name for number, name in ARCHITECTURES.items() if name in architectures}
    with_psram = {n: f"{name}-psram" for n, name in folders.items() if may_have_psram(name)}
    index = {"version": 1, "firmware": VERSION, "folders": folders, "psram_folders": with_psram}
    files = {"bundle.json": json.dumps(index).encode()}
    for psram, chosen in ((False, folders), (True, with_psram)):
        for number, folder in chosen.items():
            slot = firmware(ARCHITECTURES[number], psram)
            files |= {f"{folder}/{name}": data for name, data in slot.items()}
    return files


def loader() -> bytes:
    """Return the board's main.py."""
    return (DEVICE / "main.py").read_bytes()


def slot_file(slot: str) -> bytes:
    """Return the slot.json that makes main.py run a slot."""
    return json.dumps({"version": 1, "slot": slot}).encode()


def data_file(**header: object) -> bytes:
    """Return a file for the board's data folder, such as its Wi-Fi settings."""
    # MicroPython's JSON reader does not join surrogate pairs, so text stays UTF-8.
    line = json.dumps({**header, "version": storage.FORMAT}, ensure_ascii=False)
    return b"".join(storing.frame(line, ()))
