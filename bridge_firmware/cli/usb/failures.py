"""The tracebacks of a board that is at its prompt, with real names."""

from __future__ import annotations

import itertools

from ...build import stamps, tracebacks
from .board import Board

# A .mpy file begins with its module's name, and the stamp is part of that.
_READ_STAMP = """
with open(__import__("sys").path[0] + "/bridge/app.mpy", "rb") as _:
    print(_.read(24))
"""


def in_one_line(board: Board, traceback: str) -> str:
    """Return an error of code that ran at the prompt, and its way through the firmware."""
    stamp = stamps.find(board.run(_READ_STAMP)[0])
    lines = tracebacks.translate(traceback.strip(), stamp=stamp).splitlines()
    obstacle = tracebacks.Translator(stamp=stamp).obstacle
    if obstacle and obstacle not in lines:
        lines.append(obstacle)
    frames = [line for line in lines if line.startswith("  File ")]
    way = " > ".join(line.removeprefix("  File ") for line in frames if "<stdin>" not in line)
    error = ". ".join(line for line in lines if line not in (tracebacks.HEADING, *frames))
    return f"{way}: {error}" if way else error


def while_starting(board: Board) -> list[str]:
    """Return the lines of the last whole traceback that a board printed while it was waited for."""
    for after in reversed(board.heard.split(tracebacks.HEADING)[1:]):
        lines = after.split("\n")[1:-1]
        frames = list(itertools.takewhile(lambda line: line.startswith("  File "), lines))
        if len(lines) > len(frames):
            whole = "\n".join([tracebacks.HEADING, *lines[: len(frames) + 1]])
            return tracebacks.translate(whole).splitlines()
    return []
