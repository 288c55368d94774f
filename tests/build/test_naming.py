"""The build's short names: which it shares, which it leaves, and that nothing else changes."""

import ast
import subprocess

import pytest

from bridge_firmware import build
from bridge_firmware.build import link
from bridge_firmware.build.naming import NamingError
from bridge_firmware.simulator import interpreter

SHAPES = """
from collections import namedtuple
from time import ticks_diff

Corner = namedtuple("Corner", "across upward")
made = 0

class Shape:
    sides = guest = 0
    doubled = sides * 2

    def __init__(self):
        global made
        made += 1
        self.hidden = 1
        self.across = 2

    def described(self):
        return self.hidden, self.sides, self.doubled, max(self.across, 0)

    def max(self): pass
    def append(self): pass
    def ticks_diff(self): pass
    def by_text(self): return "found"

class Lonely:
    def __init__(self):
        self.first_secret, self.second_secret = 3, 4

    def secrets(self):
        return (lambda factor: factor * self.first_secret)(2), self.second_secret

class Failure(Exception):
    def explained(self): pass
"""
APP = """
from .flat import shapes
from .flat.shapes import Corner, Failure, Lonely, Shape as Base

class Square(shapes.Shape):
    def __init__(self):
        super().__init__()
        self.edge = 5

    def measured(self):
        return self.edge, self.described()

def results():
    square, lonely, found = Square(), Lonely(), []
    lonely.guest = square.guest = 6
    found.append(getattr(Base(), "by_text")())
    return square.measured(), lonely.secrets(), found, Corner(7, 8).across, shapes.made, Failure
"""
SCRIPT = """
from bridge.app import results
from bridge.flat.shapes import Lonely

class Double:
    first_secret = 10
    second_secret = first_secret + 1

print(results(), Lonely.secrets(Double()), hasattr(Lonely(), "first_secret"))
"""
PORT_NAMES = """
import array, collections, hashlib, io, select, socket, sys
kinds = [list, dict, set, str, bytes, bytearray, int, tuple, memoryview, array.array, io.BytesIO]
kinds += [collections.deque, hashlib.sha256, socket.socket, OSError(1), select.poll(), sys.stdin]
for kind in kinds + [(i for i in ()), __import__("builtins")]:
    print(*dir(kind))
"""


@pytest.fixture(scope="module")
def program():
    packages = {"bridge/__init__": "", "bridge/flat/__init__": ""}
    return link.Program(packages | {"bridge/app": APP, "bridge/flat/shapes": SHAPES})


def micropython(*arguments, **options):
    command = [*interpreter.find().command, *arguments]
    return subprocess.run(command, capture_output=True, text=True, check=True, **options).stdout


def test_a_program_and_a_script_beside_it_do_as_their_source_says(program, tmp_path):
    files = build.compile_program(program, interpreter.find().architecture)
    interpreter.write_files(tmp_path, files)
    assert micropython("-c", program.for_board(SCRIPT), cwd=tmp_path).strip() == (
        "((5, (1, 0, 0, 2)), (6, 4), ['found'], 7, 2, <class 'Failure'>) (20, 11) True"
    )
    for name in (b"hidden", b"Lonely", b"secret", b"factor", b"made", b"Base"):
        assert name not in b"".join(files.values())


def test_names_share_a_short_one_only_if_they_cannot_meet(program):
    short = program.naming.short
    for meeting in (
        "hidden sides doubled described edge measured guest",
        "first_secret second_secret secrets guest",
        "secrets measured guest",
    ):
        assert len({short[name] for name in meeting.split()}) == len(meeting.split())
    assert len(set(short.values())) < len(short)


def test_names_that_others_know_stay(program):
    known = {"across", "max", "append", "ticks_diff", "by_text", "Failure", "explained", "flat"}
    assert not known & program.naming.short.keys()
    outside = {"Bridge", "run", "Stack", "render", "pixels", "open_journal", "forgive"}
    assert not outside & build.program().naming.short.keys()


def test_no_name_of_the_ports_objects_is_changed():
    names = set(micropython("-c", PORT_NAMES).split())
    assert {"append", "ipoll", "errno", "enumerate"} < names
    for module in ("i2s", "machine", "network", "pins", "sockets", "uart"):
        tree = ast.parse((build.DEVICE.parent / f"simulator/board/{module}.py").read_text())
        for node in tree.body:
            if isinstance(node, ast.ClassDef):
                methods = (each for each in node.body if isinstance(each, ast.FunctionDef))
                names |= {each.name for each in methods if not each.name.startswith("_")}
    assert not names & build.program().naming.short.keys()


def test_a_script_whose_class_would_lose_an_attribute_is_refused(program):
    short = program.naming.short
    one, other = next((a, b) for a in short for b in short if a < b and short[a] == short[b])
    with pytest.raises(NamingError, match=f"{one} and {other} of Both become one"):
        program.for_board(f"class Both:\n    {one} = {other} = 0")
