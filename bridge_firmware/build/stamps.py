"""Marking a firmware so that each of its tracebacks says which build it is from.

A traceback names the module of every function in it, and begins where the error was caught. So the
few modules that catch errors to print them have a stamp after their name, as in `api@3fa2c1`. A
build that has line numbers writes `api+3fa2c1`.
"""

from __future__ import annotations

import functools
import hashlib
import json
import re
from pathlib import Path
from typing import NamedTuple

from .link import Program

PATTERN = r"[@+][0-9a-f]{6}"
_REPORTS_ERRORS = re.compile(r"print_exception|except (Base)?Exception as ")
# These decide, with the source, which short name and which line each thing gets.
_BUILDERS = ("link.py", "naming.py", "shrink.py")


class Stamp(NamedTuple):
    build: str
    has_lines: bool

    def __str__(self) -> str:
        return ("+" if self.has_lines else "@") + self.build


def find(text: str) -> Stamp | None:
    found = re.search(PATTERN, text)
    return Stamp(found[0][1:], found[0][0] == "+") if found else None


@functools.lru_cache(maxsize=2)
def build_id(program: Program) -> str:
    """Return what tells two builds apart. It is the same on every computer and every Python."""
    builders = [Path(__file__).with_name(name).read_text(encoding="utf-8") for name in _BUILDERS]
    inputs = json.dumps([program.sources, program.naming.short, builders], sort_keys=True)
    return hashlib.sha256(inputs.encode()).hexdigest()[:6]


def module_name(path: str) -> str:
    """Return what a traceback calls a built module, without any stamp."""
    return path.removesuffix("/__init__").rpartition("/")[2]


def stamped_name(program: Program, path: str, has_lines: bool) -> str:
    """Return what a traceback calls a built module."""
    if not _REPORTS_ERRORS.search(program.naming.sources[path]):
        return module_name(path)
    return f"{module_name(path)}{Stamp(build_id(program), has_lines)}"
