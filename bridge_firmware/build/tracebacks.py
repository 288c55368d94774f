"""Putting the source's files, lines and names back into what a board prints."""

from __future__ import annotations

import functools
import re
from collections.abc import Iterable

from .. import build
from . import stamps
from .link import Program
from .source_map import Scope, SourceMap

HEADING = "Traceback (most recent call last):"
OTHER_BUILD = (
    "The board runs another build of the firmware than this brighttek, so the names are"
    " its short ones. Use the brighttek of the board's release, or run `brighttek install`."
)
UNKNOWN_BUILD = (
    "This traceback does not say which build it is from, so the names are its short ones."
    " If the board has an older firmware, run `brighttek install`."
)
_FRAME = re.compile(
    rf'  File "(?P<module>\w+)(?P<stamp>{stamps.PATTERN})?", line (?P<line>\d+), in (?P<name>\S+)'
)
# MicroPython puts names only into these errors. What the others quote is data.
_ERRORS_WITH_NAMES = ("AttributeError:", "ImportError:", "NameError:", "TypeError:")
_NAMED = re.compile(
    r"(?<=attribute ')(?P<attribute>\w+)|(?:(?<=name ')|(?<=import name ))(?P<variable>\w+)"
    r"|(?:(?<=')|(?<=convert )|(?<=integers, not ))\w+"
)


@functools.lru_cache(maxsize=2)
def _source_map(program: Program) -> SourceMap:
    return SourceMap(program)


def _either(choices: Iterable[str]) -> str:
    return " or ".join(sorted(set(choices)))


class Translator:
    """It takes a console's lines in order, and changes only those of tracebacks."""

    def __init__(self, program: Program | None = None, stamp: stamps.Stamp | None = None) -> None:
        """`stamp` is the board's, for tracebacks that begin outside the firmware."""
        self._given_program = program
        self._given_stamp = self._stamp = stamp
        self._in_traceback = self._has_short_names = False
        self._innermost: tuple[list[Scope], int | None] = [], None

    @property
    def _program(self) -> Program:
        return self._given_program or build.program()

    @property
    def obstacle(self) -> str | None:
        """Return why the current traceback cannot be translated, if it cannot."""
        if not self._stamp:
            return UNKNOWN_BUILD
        return None if self._stamp.build == stamps.build_id(self._program) else OTHER_BUILD

    def translate(self, line: str) -> list[str]:
        """Return the lines to show in place of one."""
        if line.endswith(HEADING):
            # The board may have been updated since the last one.
            self._stamp, self._innermost = self._given_stamp, ([], None)
            self._in_traceback, self._has_short_names = True, False
        elif self._in_traceback and line.startswith('  File "'):
            frame = _FRAME.fullmatch(line)
            return [self._frame(frame) if frame else line]
        elif self._in_traceback:
            self._in_traceback = False
            return self._error(line)
        return [line]

    def _frame(self, frame: re.Match[str]) -> str:
        self._stamp = stamps.find(frame["stamp"] or "") or self._stamp
        self._has_short_names = True
        if not self._stamp or self.obstacle:
            return frame[0]
        line = int(frame["line"]) if self._stamp.has_lines else None
        scopes = _source_map(self._program).scopes(frame["module"], frame["name"], line)
        if not scopes:
            return frame[0]
        self._innermost = scopes, line
        places = (
            f'"{scope.file}"' + (f", line {scope.lines[line]}" if line in scope.lines else "")
            for scope in scopes
        )
        return f"  File {_either(places)}, in {_either(scope.name for scope in scopes)}"

    def _error(self, line: str) -> list[str]:
        if obstacle := self.obstacle:
            return [line, obstacle] if self._has_short_names else [line]
        return [_NAMED.sub(self._real, line) if line.startswith(_ERRORS_WITH_NAMES) else line]

    def _real(self, found: re.Match[str]) -> str:
        source_map, short = _source_map(self._program), found[0]
        if found.lastgroup:
            is_attribute = found.lastgroup == "attribute"
            return _either(source_map.names(short, is_attribute, *self._innermost)) or short
        return _either(source_map.classes(short)) or short


def translate(text: str, program: Program | None = None, stamp: stamps.Stamp | None = None) -> str:
    """Return a console's text with its tracebacks translated."""
    translator = Translator(program, stamp)
    return "\n".join(shown for line in text.splitlines() for shown in translator.translate(line))
