"""Counting with callgrind, and holding the counts against the targets."""

from __future__ import annotations

import json
import re
import shutil
import statistics
import subprocess
import tempfile
from argparse import Namespace
from pathlib import Path
from typing import NamedTuple

from ... import build
from ...simulator import interpreter
from ..errors import CommandError
from ..integration import catalogue, profile, settings, timing

_FRAMES = 32
_SIZES = (200, 1024, 2000)
_WORST, _MEDIAN, _SPREAD = 900, 600, 0.15
_NS_PER_INSTRUCTION = 1.5 / 0.24  # an assumed 1.5 cycles at 240 MHz


class Case(NamedTuple):
    effect: str
    pixels: int
    cross_fade: bool = False


def _effects() -> list[str]:
    registry = (build.DEVICE / "bridge/effects/__init__.py").read_text(encoding="utf-8")
    return re.findall(r'^    \("([^"]+)",', registry, re.MULTILINE)


def _profile(pixels: int) -> dict[str, object]:
    # A budget this close to the idle current makes the limit bite on the darkest effect too.
    chain = settings.Chain(
        id=1, name="Bench", part_number="4020", pin=4, pixels=pixels, budget_ma=pixels * 6 // 5
    )
    return profile.profile(chain, 25) | {"ddp_offset": 0}


def count(cases: list[Case]) -> dict[Case, float]:
    """Return the instructions for each pixel of a frame."""
    if not shutil.which("valgrind"):
        raise CommandError("The benchmark needs valgrind, which is in your system's packages.")
    micropython = interpreter.find()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        interpreter.write_files(folder, build.firmware(micropython.architecture))
        work = [[_profile(case.pixels), case.effect, case.cross_fade, _FRAMES] for case in cases]
        (folder / "cases.json").write_text(json.dumps(work))
        shutil.copy(Path(__file__).with_name("on_board.py"), folder)
        valgrind = [
            "valgrind",
            "--quiet",
            "--tool=callgrind",
            "--smc-check=all",
            "--callgrind-out-file=counts",
        ]
        command = [*valgrind, "--dump-before=mp_os_urandom", *micropython.command, "on_board.py"]
        done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
        if done.returncode or not (folder / f"counts.{2 * len(cases)}").exists():
            raise CommandError(f"The benchmark failed:\n{done.stdout[-200:]}{done.stderr[-2000:]}")
        counts = {}
        for index, (case, line) in enumerate(zip(cases, done.stdout.splitlines(), strict=True)):
            if json.loads(line) != {"limited": True, "failed": ""}:
                raise CommandError(f"{case} did not run the whole pipeline: {line}")
            totals = re.findall(
                r"^totals: (\d+)", (folder / f"counts.{2 * index + 2}").read_text(), re.M
            )
            counts[case] = int(totals[0]) / _FRAMES / case.pixels
    return counts


def run(options: Namespace) -> None:
    effects = _effects()
    rows = {name: [Case(name, pixels) for pixels in _SIZES] for name in (*effects, "DDP", "Solid")}
    for name in effects:
        rows[name].append(Case(name, 1024, cross_fade=True))
    counts = count([case for row in rows.values() for case in row])

    print("Instructions a pixel on 64-bit x86 MicroPython, with a fade, the limit and dithering\n")
    print(f"{'':14}{'200 px':>8}{'1024 px':>9}{'2000 px':>9}{'spread':>8}{'cross-fading':>14}")
    spreads = {}
    for name, row in rows.items():
        figures = [counts[case] for case in row]
        spreads[name] = max(figures[:3]) / min(figures[:3]) - 1
        fading = f"{figures[3]:14.0f}" if len(figures) > 3 else ""
        print(
            f"{name:14}{figures[0]:8.0f}{figures[1]:9.0f}{figures[2]:9.0f}{spreads[name]:8.1%}{fading}"
        )

    worst = max(figure for case, figure in counts.items() if case.pixels == 1024)
    median = statistics.median(counts[Case(name, 1024)] for name in effects)
    spread = max(spreads.values())
    part = catalogue.find("4020")
    frame_ns = 1024 * (worst * _NS_PER_INSTRUCTION + 12 * sum(timing.pulses_ns(part, 25)))
    print(f"\nWorst at 1024 pixels: {worst:.0f} (target {_WORST})")
    print(f"Median effect: {median:.0f} (target {_MEDIAN})")
    print(f"Largest spread: {spread:.1%} (target {_SPREAD:.0%})")
    print("No frame allocated memory.")
    print(
        f"Modelled, not measured: {1e9 / frame_ns:.1f} fps at worst for 1024 of the {part.package}"
    )
    if options.check and (worst > _WORST or median > _MEDIAN or spread > _SPREAD):
        raise CommandError("A target was missed.")
