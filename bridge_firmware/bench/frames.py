"""What whole frames cost: everything on the PC, under callgrind, and their loops on Xtensa."""

from __future__ import annotations

import ast
import contextlib
import json
import re
import shutil
import subprocess
import tempfile
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from .. import build
from ..build.shrink import shrink
from ..cli.errors import CommandError
from ..cli.integration import profile, settings
from ..simulator import interpreter
from .machine_code import loops, qemu
from .machine_code.xtensa import XTENSA

_FRAMES = 32
_TRACED_FRAMES = 8
_CALLGRIND = [
    "valgrind",
    "--quiet",
    "--tool=callgrind",
    "--smc-check=all",
    "--callgrind-out-file=counts",
    "--dump-before=mp_os_urandom",
]


class Formula(NamedTuple):
    code: str  # The program is in hex.
    palette: str
    width: int


class Case(NamedTuple):
    effect: str
    pixels: int
    cross_fade: bool = False
    # This is the wipe's place among the styles. With a wipe, four signals cover all pixels.
    wipe: int = 0
    formula: Formula | None = None  # If there is a formula, the effect's name stands for it.


def _profile(pixels: int) -> dict[str, object]:
    # A budget this close to the idle current makes the limit bite on the darkest effect too.
    chain = settings.Chain(
        id=1, name="Bench", part_number="4020", pin=4, pixels=pixels, budget_ma=pixels * 6 // 5
    )
    return profile.profile(chain, 25) | {"ddp_offset": 0, "span_budget": True}


@contextlib.contextmanager
def _rendered(
    cases: list[Case], frames: int, firmware: dict[str, bytes], command: list[str]
) -> Iterator[Path]:
    """Run a command that renders the cases, and give the folder that it ran in."""
    work = [
        [_profile(case.pixels), case.effect, case.cross_fade, case.wipe, case.formula, frames]
        for case in cases
    ]
    scripts = {
        path.name: build.program().for_board(path.read_text(encoding="utf-8")).encode()
        for path in Path(__file__).parent.glob("*on_board.py")
    }
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        interpreter.write_files(folder, firmware | scripts)
        (folder / "cases.json").write_text(json.dumps(work))
        done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
        if done.returncode:
            raise CommandError(f"The benchmark failed:\n{done.stdout[-500:]}{done.stderr[-2000:]}")
        for case, line in zip(cases, done.stdout.splitlines(), strict=True):
            state = json.loads(line)
            # A single pixel may well be dark, and so may a formula's last frame.
            if state["failed"] or not (state["limited"] or case.pixels == 1 or case.formula):
                raise CommandError(f"{case} did not run the whole pipeline: {line}")
        yield folder


def count(cases: list[Case]) -> dict[Case, float]:
    """Return the PC's instructions for each pixel of a frame."""
    if not shutil.which("valgrind"):
        raise CommandError("The benchmark needs valgrind, which is in your system's packages.")
    micropython = interpreter.find()
    firmware = build.firmware(micropython.architecture)
    command = [*_CALLGRIND, *micropython.command, "on_board.py"]
    counts = {}
    with _rendered(cases, _FRAMES, firmware, command) as folder:
        for index, case in enumerate(cases):
            dump = folder / f"counts.{2 * index + 2}"
            if not dump.exists():
                raise CommandError("The benchmark failed: callgrind did not cut at os.urandom.")
            (total,) = re.findall(r"^totals: (\d+)", dump.read_text(), re.MULTILINE)
            counts[case] = int(total) / _FRAMES / case.pixels
    return counts


def _with_recorded_loops(source: str) -> str:
    """Return a module as it is built, but with each loop wrapped by recorder_on_board.py."""
    module = ast.parse(shrink(source))
    for function in loops.viper_functions(module):
        wrapping = f"{function.name} = record(__name__ + '.{function.name}', {function.name})"
        module.body.insert(module.body.index(function) + 1, ast.parse(wrapping).body[0])
    return ast.unparse(module)


def _call(line: str) -> loops.Call:
    name, arguments = json.loads(line)
    values = (bytes.fromhex(each) if isinstance(each, str) else each for each in arguments)
    return loops.Call(loops.firmware().find(name), tuple(values))


def count_loops_on_xtensa(cases: list[Case]) -> dict[Case, dict[str, float]]:
    """Return each loop's instructions for each pixel of a frame, by replaying the frames' calls."""
    micropython, package = interpreter.find(), loops.firmware()
    firmware = build.compile_program(
        build.program(), micropython.architecture, _with_recorded_loops
    )
    command = [*micropython.command, "recorder_on_board.py"]
    with _rendered(cases, _TRACED_FRAMES, firmware, command) as folder:
        recordings = (folder / "calls").read_text().strip().split("\n\n")
    counts: dict[Case, dict[str, float]] = {}
    for case, recording in zip(cases, recordings, strict=True):
        calls = [_call(line) for line in recording.splitlines()]
        counts[case] = defaultdict(float)
        for call, total in zip(calls, qemu.count(package, XTENSA, calls), strict=True):
            counts[case][call.loop.name] += total / _TRACED_FRAMES / case.pixels
    return counts


def count_on_xtensa(cases: list[Case]) -> dict[Case, float]:
    """Return the instructions of all loops for each pixel of a frame."""
    return {case: sum(loops.values()) for case, loops in count_loops_on_xtensa(cases).items()}
