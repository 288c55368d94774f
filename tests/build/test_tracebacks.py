"""Tracebacks that MicroPython prints, with the source's names and lines put back."""

import ast
import re
import subprocess

import pytest

from bridge_firmware import build
from bridge_firmware.build import link, stamps, tracebacks
from bridge_firmware.build.shrink import shrink
from bridge_firmware.build.source_map import SourceMap
from bridge_firmware.simulator import interpreter

APP = '''"""The entry."""
import sys

from .shop import shelf, till


def main():
    for number in range(6):
        try:
            till.Till().serve(number)
        except Exception as error:
            sys.print_exception(error)


main()
'''
SHELF = '''"""The first of two modules that are joined.

Its docstring has several lines.
"""
from micropython import const

_EMPTY = const(0)


class Shelf:
    def fill(self):
        self.stock = 1

    def serve(self, number):
        # A comment takes a line.
        if number == 0:
            return _share(
                number,
            )
        elif number == 1:
            return self.stock
        elif number == 2:
            return self()
        raise KeyError("A")


def _share(number):
    return [number // each for each in (1, _EMPTY)]
'''
TILL = """from .shelf import Shelf


class Till:
    def serve(self, number):
        if number == 4:
            from .late import refund

            refund()
        if number == 5:
            from .late import discount
        return Shelf().serve(number)
"""
LATE = """
def refund():
    return discount

if False:
    discount = 0
"""
SOURCES = {
    "bridge/__init__": "",
    "bridge/app": APP,
    "bridge/shop/__init__": "",
    "bridge/shop/late": LATE,
    "bridge/shop/shelf": SHELF,
    "bridge/shop/till": TILL,
}
PROGRAM = link.Program(SOURCES)


@pytest.fixture(scope="module")
def printed(tmp_path_factory):
    """Return what the program prints, by whether it was built with line numbers."""
    said, micropython = {}, interpreter.find()
    for lines in (False, True):
        folder = tmp_path_factory.mktemp("built")
        files = build.compile_program(PROGRAM, micropython.architecture, lines=lines)
        interpreter.write_files(folder, files)
        command = [*micropython.command, "-c", "import bridge.app"]
        said[lines] = subprocess.check_output(command, cwd=folder, text=True)
    return said


def shown(text):
    translated = tracebacks.translate(text, PROGRAM)
    return [each.strip().splitlines() for each in translated.split(tracebacks.HEADING)[1:]]


def test_with_line_numbers_it_is_the_traceback_of_the_source(printed):
    assert not re.search("serve|stock|Shelf|_share|discount", printed[True])
    assert shown(printed[True])[0] == [
        'File "bridge/app.py", line 10, in main',
        '  File "bridge/shop/till.py", line 12, in serve',
        '  File "bridge/shop/shelf.py", line 17, in serve',
        '  File "bridge/shop/shelf.py", line 28, in _share',
        '  File "bridge/shop/shelf.py", line 28, in <listcomp>',
        "ZeroDivisionError: divide by zero",
    ]
    assert [lines[-2].strip() for lines in shown(printed[True])[1:]] == [
        'File "bridge/shop/shelf.py", line 21, in serve',
        'File "bridge/shop/shelf.py", line 23, in serve',
        'File "bridge/shop/shelf.py", line 24, in serve',
        'File "bridge/shop/late.py", line 3, in refund',
        'File "bridge/shop/till.py", line 11, in serve',
    ]


@pytest.mark.parametrize("lines", [False, True])
def test_an_errors_names_are_translated_and_its_data_is_not(printed, lines):
    assert [each[-1] for each in shown(printed[lines])[1:]] == [
        "AttributeError: 'Shelf' object has no attribute 'stock'",
        "TypeError: 'Shelf' object isn't callable",
        "KeyError: A",
        "NameError: name 'discount' isn't defined",
        "ImportError: can't import name discount",
    ]


def test_without_line_numbers_none_is_shown_and_nothing_is_guessed(printed):
    assert set(re.findall(r"line (\d+)", printed[False])) == {"1"}
    assert shown(printed[False])[0][:4] == [
        'File "bridge/app.py", in main',
        '  File "bridge/shop/shelf.py" or "bridge/shop/till.py", in serve',
        '  File "bridge/shop/shelf.py" or "bridge/shop/till.py", in serve',
        '  File "bridge/shop/shelf.py", in _share',
    ]


@pytest.mark.parametrize("lines", [False, True])
def test_a_build_that_differs_by_one_line_is_not_translated(printed, lines):
    other = link.Program(SOURCES | {"bridge/shop/till": "\n" + TILL})
    said = tracebacks.translate(printed[lines], other).splitlines()
    assert said.count(tracebacks.OTHER_BUILD) == 6
    assert [line for line in said if line != tracebacks.OTHER_BUILD] == printed[lines].splitlines()


def test_a_traceback_without_a_stamp_does_not_borrow_that_of_the_one_before(printed):
    old = re.sub(stamps.PATTERN, "", printed[False])
    said = tracebacks.translate(printed[False] + old, PROGRAM)
    assert said.count(tracebacks.UNKNOWN_BUILD) == 6
    assert said.replace(f"\n{tracebacks.UNKNOWN_BUILD}", "").endswith(old.rstrip())


def test_other_lines_and_other_programs_tracebacks_are_left_alone():
    text = (
        f"Wi-Fi status 1010\n{tracebacks.HEADING}\n"
        """  File "boot.py", line 1, in A\nNameError: name 'A' isn't defined"""
    )
    assert tracebacks.translate(text, PROGRAM) == text


def test_every_function_of_the_firmware_is_found_at_its_own_line():
    program = build.program()
    source_map, found = SourceMap(program), set()
    for path, text in program.naming.sources.items():
        for node in ast.walk(ast.parse(shrink(text))):
            if isinstance(node, ast.FunctionDef):
                for scope in source_map.scopes(stamps.module_name(path), node.name, node.lineno):
                    found.add((scope.file, scope.lines[node.lineno], scope.name))
    assert found == {
        (f"{program.paths[module]}.py", node.lineno, node.name)
        for module, tree in program.trees.items()
        for node in ast.walk(tree)
        if isinstance(node, ast.FunctionDef)
    }


def test_fewer_modules_get_a_stamp_than_lose_their_import_of_const():
    program = build.program()
    stamped = [path for path in program.parts if "@" in stamps.stamped_name(program, path, False)]
    assert {"bridge/app", "bridge/boot"} <= set(stamped)
    importers = [text for text in program.naming.sources.values() if "import const" in text]
    assert not any("import const" in shrink(text) for text in importers)
    assert len(stamped) < len(importers)
