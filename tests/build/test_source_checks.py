"""Source that the build would break is refused, and what only looks like it still runs."""

import subprocess

import pytest

from bridge_firmware import build
from bridge_firmware.build import link
from bridge_firmware.simulator import interpreter

FIRST = """
from micropython import const
LIMIT = const(7)
_table = [1]

def scaled(value, factor=2):
    return value * factor

def _hidden():
    return 1

class Box:
    def __init__(self, size=0):
        self.on_change = scaled

    def grow(self, amount):
        return self._step() + amount

    def _step(self):
        return 1

    def sort(self, order):
        pass
"""
OTHERS = {
    "bridge/__init__": "",
    "bridge/app": "from .x import first, second\nprint(second.result())",
    "bridge/x/__init__": "",
    "bridge/x/first": FIRST,
    "bridge/x/passing": "from .first import LIMIT",
}
IMPORT = "from .first import Box, scaled\n"
VIPER = "import micropython\n@micropython.viper\ndef f(x: int, p: ptr8) -> int:\n    y = x\n    "


def built(source, module="second"):
    sources = OTHERS | {"bridge/x/second": "", f"bridge/x/{module}": source}
    return build.compile_program(link.Program(sources), interpreter.find().architecture)


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        (IMPORT + "scaled(1, factor=3)", "keyword call to `scaled`"),
        (IMPORT + "scaled(**{'value': 1})", "keyword call to `scaled`"),
        (IMPORT + "Box(size=3)", "keyword call to `Box`"),
        (IMPORT + "Box().grow(amount=3)", "keyword call to `Box().grow`"),
        (IMPORT + "Box().grow(**{})", "keyword call to `Box().grow`"),
        (IMPORT + "Box().sort(order=3)", "keyword call to `Box().sort`"),
        (IMPORT + "Box().on_change(value=3)", "keyword call to `Box().on_change`"),
        (IMPORT + "[scaled][0](value=3)", "keyword call to `[scaled][0]`"),
        (IMPORT + "def run(job): job(value=3)", "keyword call to `job`"),
        (IMPORT + "def run(filter): filter(value=3)", "keyword call to `filter`"),
        (IMPORT + "class Big(Box):\n def __init__(self): super().__init__(size=1)", "keyword"),
        ("from . import first\nfirst.scaled(value=1)", "keyword call to `first.scaled`"),
        ("from . import first\nfirst.Box(size=1)", "keyword call to `first.Box`"),
        ("\nfrom .first import scaled as times", "`scaled as times`"),
        ("from bridge.x.first import Box as Crate", "`Box as Crate`"),
        ("def late():\n    from .first import scaled as times", "`scaled as times`"),
        ("from .first import *", "`import *`"),
        ("import bridge.x.first", "`import bridge.x.first`"),
        ("from .first import _hidden", "`_hidden` is private"),
        ("from .passing import LIMIT", "`LIMIT` is a const that bridge.x.passing does not keep"),
        (IMPORT + "getattr(Box(), '_step')", "`_step` in a string"),
        (VIPER + "return -x", "`-x`: in viper"),
        (VIPER + "return 1 + ~y", "`~y`: in viper"),
        (VIPER + "return -int(uint(x))", "`-int(uint(x))`: in viper"),
        (VIPER + "return -+x", "`-+x`: in viper"),
        (VIPER + "return ~(0 or x)", "`~(0 or x)`: in viper"),
        ("class A:\n @micropython.viper\n def f(self, x: int):\n  x = -x", "`-x`: in viper"),
    ],
)
def test_a_refusal_names_the_file_the_line_and_the_cause(source, cause):
    with pytest.raises(build.BuildError) as refusal:
        built(source)
    assert str(refusal.value).startswith(
        f"bridge/x/second.py, line {len(source.splitlines())}: {cause}"
    )


@pytest.mark.parametrize(
    "source",
    [
        IMPORT + "Box()._step()",
        IMPORT + "class Big(Box):\n    def _step(self): pass",
        "from . import first\nfirst._table",
    ],
)
def test_a_late_module_may_not_use_anothers_private_names(source):
    place = f"bridge/x/late.py, line {len(source.splitlines())}"
    with pytest.raises(link.LinkError, match=rf"{place}: `_\w+` is private"):
        built(source, "late")


def test_all_faults_are_given_at_once():
    with pytest.raises(link.LinkError, match=r"line 2: keyword.*\n.*line 3: keyword"):
        built(IMPORT + "Box(size=1)\nscaled(value=1)")


HARMLESS = """
import json, micropython
from micropython import const
from . import first as other
from .first import LIMIT as MOST, Box
_STEP = const(3)
_table = 10
margin = 4

@micropython.viper
def signs(x: int) -> int:
    return (0 - x) + (x ^ -1) + -(x + 1) + -_STEP + ~MOST + x

def counted(start, margin=margin):
    global _table
    _table += 1
    def more():
        nonlocal start
        start += margin
    more()
    return start, _table

def result():
    numbers = [1, 2]
    numbers.sort(key=lambda value: -value)
    print(json.dumps(numbers, separators=(",", ":")), end=" ")
    return signs(5), counted(1), other.scaled(MOST), Box()._step()
"""


def test_source_that_only_looks_like_a_fault_runs_as_it_is_written(tmp_path):
    interpreter.write_files(tmp_path, built(HARMLESS))
    command = [*interpreter.find().command, "-c", "import bridge.app"]
    said = subprocess.check_output(command, cwd=tmp_path, text=True)
    assert said == "[2,1] (-23, (5, 11), 14, 1)\n"


def test_a_private_alias_may_have_a_name_that_another_joined_module_uses(tmp_path):
    source = "from json import dumps as _hidden\ndef result(): return _hidden([1])"
    interpreter.write_files(tmp_path, built(source))
    command = [*interpreter.find().command, "-c", "import bridge.app"]
    assert subprocess.check_output(command, cwd=tmp_path, text=True) == "[1]\n"
