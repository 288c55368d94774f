"""What goes on the board."""

import ast
import re

import pytest

from bridge_firmware import build
from bridge_firmware.build import link, mpy
from bridge_firmware.build.shrink import shrink
from bridge_firmware.device.bridge import PROTOCOL
from custom_components.brighttek import const
from custom_components.brighttek.leds import catalogue

SOURCES = {path: path.read_text() for path in build.DEVICE.rglob("*.py")}


@pytest.mark.parametrize(("architecture", "number"), [("xtensawin", 10), ("rv32imc", 11)])
def test_all_of_it_compiles_for_the_chips(architecture, number):
    files = build.firmware(architecture)
    files["main.mpy"] = build.compile_source("main", build.loader().decode(), architecture)
    built = {module for part in build.program().parts.values() for module in part}
    assert len({module for module in built if ".plain_" not in module}) == len(SOURCES) - 1
    assert all(content[:2] == b"M\x06" for content in files.values())
    assert files["bridge/render/__init__.mpy"][2] >> 2 == number


def test_its_names_fit_the_pools_that_the_simulator_charges_for():
    """MicroPython keeps every name for good, and the 1261st takes 9 kB more at a stroke."""
    files = build.firmware("xtensawin").values()
    names = {name for content in files for name in mpy.read(content).names}
    assert 600 < len(names) < 1260


def test_every_function_in_a_traceback_can_be_looked_up():
    def functions(source):
        return [n.name for n in ast.walk(ast.parse(source)) if isinstance(n, ast.FunctionDef)]

    program = build.program()
    for module, path in (("app", "bridge/app"), ("render", "bridge/render/__init__")):
        written = functions("\n".join(program.parts[path].values()))
        built = functions(shrink(program.naming.sources[path]))
        assert [build.function_name(module, name) for name in built] == written != built
    with pytest.raises(ValueError, match="no function _f999 in a module app"):
        build.function_name("app", "_f999")


def test_a_file_that_does_not_compile_is_named():
    with pytest.raises(build.BuildError, match="odd does not compile for rv32imc"):
        build.compile_source("odd", "def", "rv32imc")


def test_linking_joins_what_is_always_loaded_and_leaves_the_rest():
    parts = build.program().parts
    assert {"bridge.render.limit", "bridge.render.stack"} <= set(parts["bridge/render/__init__"])
    assert list(parts["bridge/render/supply"]) == ["bridge.render.supply"]


def test_two_meanings_of_a_public_name_in_one_package_are_refused():
    sources = {"bridge/__init__": "", "bridge/app": "from .x import a, b", "bridge/x/__init__": ""}
    sources |= {"bridge/x/a": "def f(): pass", "bridge/x/b": "def f(): pass"}
    with pytest.raises(link.LinkError, match=r"f in bridge\.x\.b clashes"):
        build.compile_program(link.Program(sources), "x64")


def test_it_knows_no_part_and_no_simulator():
    words = "|".join(["simulat", r"sys\.platform", *(part.number for part in catalogue.PARTS)])
    assert [path for path, text in SOURCES.items() if re.search(words, text, re.I)] == []


def test_both_halves_speak_the_same_protocol():
    assert PROTOCOL == const.PROTOCOL
