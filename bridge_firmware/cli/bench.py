"""`brighttek bench`, which prints instruction counts and holds them against the targets."""

from __future__ import annotations

import re
import statistics
from argparse import Namespace
from typing import NamedTuple

from .. import build
from ..bench import shipped, single_loops
from ..bench.cases import all_cases
from ..bench.frames import Case, count, count_loops_on_xtensa
from ..bench.machine_code.loops import ChipCodeError
from .errors import CommandError
from .integration import catalogue, timing

_PIXELS = 1024
_WORST, _MEDIAN, _FIXED, _SNAPSHOT, _SHADE_AND_ENCODE = 900, 600, 25_000, 200, 320
_WORST_FORMULA, _MEDIAN_FORMULA = 2000, 1200
_NS_PER_INSTRUCTION = 1.5 / 0.24  # We assume that an instruction takes 1.5 cycles at 240 MHz.


class _Frame(NamedTuple):
    """What one kind of frame costs."""

    pc: float  # This counts the PC's instructions for each pixel, with all of the frame's work.
    loops: dict[str, float]  # This counts each loop's Xtensa instructions for each pixel.
    single: float  # This counts the PC's instructions for a whole frame of one pixel.

    @property
    def xtensa(self) -> float:
        return sum(self.loops.values())

    @property
    def fixed(self) -> float:
        """Return what is left of a frame on the PC without its pixels."""
        return self.single - (self.pc * _PIXELS - self.single) / (_PIXELS - 1)

    @property
    def modelled(self) -> float:
        return self.xtensa + self.fixed / _PIXELS


def _effects() -> list[str]:
    registry = (build.DEVICE / "bridge/effects/__init__.py").read_text(encoding="utf-8")
    return re.findall(r'^    _effect\("([^"]+)",', registry, re.MULTILINE)


def _count_frames(effects: list[str]) -> dict[Case, _Frame]:
    kinds = [Case(name, _PIXELS, fading) for name in effects for fading in (False, True)]
    kinds += [Case("DDP", _PIXELS), Case("Solid", _PIXELS)]
    return _count(kinds)


def _count(kinds: list[Case]) -> dict[Case, _Frame]:
    single = {case: case._replace(pixels=1) for case in kinds}
    xtensa = count_loops_on_xtensa(kinds)
    pc = count([*kinds, *single.values()])
    return {case: _Frame(pc[case], xtensa[case], pc[single[case]]) for case in kinds}


def _print_loops() -> None:
    print("Xtensa instructions of each loop, at most, on seeded inputs\n")
    for case in all_cases.ALL:
        print(f"{case!s:28}{single_loops.dearest(case):6.0f} a {case.unit}")


def _print_frames(frames: dict[Case, _Frame]) -> None:
    print(f"\nInstructions of a frame of {_PIXELS} pixels, with a fade, the limit and dithering")
    print("Xtensa: the loops, a pixel. PC: everything, a pixel. Fixed: on the PC, a frame\n")
    print(f"{'':28}{'Xtensa':>8}{'PC':>8}{'Fixed':>8}")
    for case, frame in frames.items():
        name = case.effect + (", cross-fading" if case.cross_fade else "")
        print(f"{name:28}{frame.xtensa:8.0f}{frame.pc:8.0f}{frame.fixed:8.0f}")


def _report() -> list[str]:
    """Print everything, and return the targets that were missed."""
    _print_loops()
    effects = _effects()
    frames = _count_frames(effects)
    formulas = _count(shipped.cases(_PIXELS))
    _print_frames(frames | formulas)

    dearest = max(effects, key=lambda name: frames[Case(name, _PIXELS)].xtensa)
    wipes = _count([Case(dearest, _PIXELS, wipe=style) for style in range(1, 6)])
    covered = max(wipes.values(), key=lambda frame: frame.modelled)
    plain = [frames[Case(name, _PIXELS)] for name in effects]
    worst = max(frame.modelled for frame in frames.values())
    targets = [
        ("Dearest frame, modelled for Xtensa", worst, _WORST),
        (f"{dearest} under a wipe and four signals, modelled for Xtensa", covered.modelled, _WORST),
        ("Dearest frame on the PC", max(frame.pc for frame in frames.values()), _WORST),
        (
            "Median effect, modelled for Xtensa",
            statistics.median(f.modelled for f in plain),
            _MEDIAN,
        ),
        ("Median effect on the PC", statistics.median(frame.pc for frame in plain), _MEDIAN),
        (
            "Dearest shade and encode on Xtensa, with all measuring",
            max(frame.loops["shade"] + frame.loops["encode"] for frame in frames.values()),
            _SHADE_AND_ENCODE,
        ),
        (
            "Median formula, modelled for Xtensa",
            statistics.median(frame.modelled for frame in formulas.values()),
            _MEDIAN_FORMULA,
        ),
        (
            "Dearest formula, modelled for Xtensa",
            max(frame.modelled for frame in formulas.values()),
            _WORST_FORMULA,
        ),
        ("A frame's fixed cost on the PC", max(frame.fixed for frame in frames.values()), _FIXED),
        ("A command's snapshot on Xtensa", single_loops.snapshot(), _SNAPSHOT),
    ]
    print()
    for name, figure, target in targets:
        print(f"{name}: {figure:.0f} (target {target})")
    print("No frame allocated memory.")

    part = catalogue.find("4020")
    frame_ns = _PIXELS * (worst * _NS_PER_INSTRUCTION + 12 * sum(timing.pulses_ns(part, 25)))
    rate = 1e9 / frame_ns
    print(f"Modelled, not measured: {rate:.1f} fps at worst for {_PIXELS} of the {part.package}")
    return [name for name, figure, target in targets if figure > target]


def run(options: Namespace) -> None:
    try:
        missed = _report()
    except ChipCodeError as error:
        raise CommandError(str(error)) from None
    if options.check and missed:
        raise CommandError(f"A target was missed: {'; '.join(missed)}.")
