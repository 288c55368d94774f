"""The MicroPython programs that a virtual board can run on."""

from __future__ import annotations

import functools
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

from .. import build


class SimulatorError(Exception):
    """The simulator cannot run, for a reason that the user can act on."""


@dataclass(frozen=True)
class Interpreter:
    command: tuple[str, ...]
    architecture: str


@functools.cache
def find(program: str | None = None) -> Interpreter:
    """Return the given MicroPython, or the one that is installed with this package."""
    command = (program,) if program else (sys.executable, "-m", "micropython_unix")
    question = "import sys; print(sys.implementation._mpy >> 10 & 15)"
    try:
        answer = subprocess.run([*command, "-c", question], capture_output=True, check=True)
        return Interpreter(command, build.ARCHITECTURES[int(answer.stdout)])
    except (OSError, subprocess.CalledProcessError, KeyError, ValueError):
        raise SimulatorError(
            f"{command[-1]} is not a MicroPython that runs viper code."
            " The simulator needs an x86 processor, and Linux or macOS."
        ) from None


def write_files(folder: Path, files: dict[str, bytes]) -> None:
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)
