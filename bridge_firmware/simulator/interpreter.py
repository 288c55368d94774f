"""The MicroPython programs that a virtual board can run on."""

from __future__ import annotations

import functools
import importlib.util
import platform
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

from .. import build

_LIBRARIES = ("aiohttp", "littlefs", "numpy")


class SimulatorError(Exception):
    """The simulator cannot run, for a reason that the user can act on."""


@dataclass(frozen=True)
class Interpreter:
    command: tuple[str, ...]
    architecture: str


def _why_none_is_packaged() -> str:
    """Say which of pyproject.toml's conditions left the simulator's MicroPython out."""
    if platform.machine() != "x86_64":
        return (
            "The simulator needs an x86-64 processor, to run the firmware's viper code."
            f" This computer's is {platform.machine()}. The commands for a real board work here."
        )
    own = "name a MicroPython 1.28 or later with `brighttek simulate --micropython PROGRAM`"
    if platform.system() != "Linux":
        return f"The simulator's MicroPython is packaged for x86 only on Linux. Here, {own}."
    return (
        "The simulator's MicroPython is not installed. It is packaged for Python 3.11 to 3.14, and"
        f" this is {sys.version_info[0]}.{sys.version_info[1]}."
        f" Uninstall, and `pipx install --python python3.14 .`, or {own}."
    )


def _packaged_command() -> tuple[str, ...]:
    """Return the command for the MicroPython that comes as a Python module."""
    module = importlib.util.find_spec("micropython_unix")
    if not (module and module.origin):
        raise SimulatorError(_why_none_is_packaged())
    # It imports only the file beside it, so -S may skip the set-up of site-packages at each boot.
    return sys.executable, "-S", module.origin


@functools.cache
def find(program: str | None = None) -> Interpreter:
    """Return the given MicroPython, or the one that is installed with this package."""
    if platform.system() == "Windows":
        raise SimulatorError("The simulator does not run on Windows. Install it inside WSL.")
    command = (program,) if program else _packaged_command()
    question = "import sys; print(sys.implementation._mpy >> 10 & 15)"
    try:
        answer = subprocess.run([*command, "-c", question], capture_output=True, check=True)
        return Interpreter(command, build.ARCHITECTURES[int(answer.stdout)])
    except (OSError, subprocess.CalledProcessError, KeyError, ValueError):
        raise SimulatorError(
            f"{command[-1]} is not a MicroPython that runs viper code."
            " The simulator needs an x86 processor, and Linux or macOS."
        ) from None


def require_simulator(program: str | None = None) -> None:
    """Raise unless the rest of the simulator can be imported, and has a MicroPython to run on."""
    find(program)
    if missing := [name for name in _LIBRARIES if not importlib.util.find_spec(name)]:
        raise SimulatorError(
            f"The simulator needs {', '.join(missing)}."
            " Install again with `pipx install --force '.[simulator]'`."
        )


def write_files(folder: Path, files: dict[str, bytes]) -> None:
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)
