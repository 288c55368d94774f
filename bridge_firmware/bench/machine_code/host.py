"""The same loops on the PC's MicroPython, which is what the simulator and the other tests run."""

from __future__ import annotations

import functools
import json
import subprocess
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from ...simulator import interpreter
from .loops import Call, ChipCodeError, Loop, Outcome, Package, Value


def _ask(package: Package, requests: list[list[Any]]) -> list[Any]:
    micropython = interpreter.find()
    texts = (json.dumps(request, default=bytes.hex) for request in requests)
    framed = "".join(f"{len(text)}\n{text}" for text in texts)
    script = Path(__file__).with_name("on_board.py").read_bytes()
    files = {"on_board.py": script, "requests": framed.encode()}
    with tempfile.TemporaryDirectory() as folder:
        interpreter.write_files(Path(folder), package.files(micropython.architecture) | files)
        command = [*micropython.command, "on_board.py"]
        done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    if done.returncode:
        raise ChipCodeError(f"MicroPython failed:\n{done.stdout[-500:]}{done.stderr[-2000:]}")
    return [json.loads(line) for line in done.stdout.splitlines()]


def run(package: Package, calls: Sequence[Call]) -> list[Outcome]:
    """Make the calls in order, in one process."""
    requests = []
    for call in calls:
        replaced = [(call.loop.built_names[name], value) for name, value in call.replaced.items()]
        requests.append(["call", call.loop.module, call.loop.name, call.arguments, replaced])
    answers = _ask(package, requests)
    return [Outcome(returned, list(map(bytes.fromhex, buffers))) for returned, buffers in answers]


@functools.cache
def imported_globals(package: Package) -> dict[tuple[str, str], Value | Loop]:
    """Return the globals that the loops mention, as importing leaves them, by module and name."""
    loops = [(loop.module, loop.name) for loop in package.loops]
    requests = [["describe", x.module, list(x.built_names.values()), loops] for x in package.loops]
    found: dict[tuple[str, str], Value | Loop] = {}
    for loop, answer in zip(package.loops, _ask(package, requests), strict=True):
        for name, value in answer.items():
            if isinstance(value, list):
                value = package.find(".".join(value))
            found[loop.module, name] = bytes.fromhex(value) if isinstance(value, str) else value
    return found
