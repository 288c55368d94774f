"""The walk through what only eyes, and an ammeter, can tell."""

from __future__ import annotations

import functools
import math
import re
from collections.abc import Callable, Iterator

from ...simulator.chips import Chip
from ..errors import CommandError
from ..usb import asking
from ..usb.board import Board
from . import scenes
from .chains import Chain
from .report import Finding, Verdict, holds
from .scenes import Scene

_OTHERWISE = "Add --no-leds to leave the LEDs out."
_AMMETER_SHARE = 0.25  # A reading may be this far from the estimate.


def least_ma(chains: list[Chain]) -> int:
    """Return the budget that keeps all chains dark and lights one pixel."""
    return math.ceil(sum(each.idle_ma for each in chains) + max(each.white_ma for each in chains))


def _milliamps(answer: str) -> float | None:
    found = re.fullmatch(r"(\d+(?:\.\d+)?) *(ma|a)?", answer.strip().lower())
    return float(found[1]) * (1000 if found[2] == "a" else 1) if found else None


def budget(chains: list[Chain], given_ma: int | None) -> float | None:
    """Return the current that all LEDs together may draw, or None to leave them out."""
    least = least_ma(chains)
    too_little = f"These chains need {least} mA, to stay dark and light one pixel."
    if given_ma is not None:
        if given_ma < least:
            raise CommandError(f"{too_little} Raise --budget-ma.")
        return given_ma
    question = "How many mA may the LEDs draw in all? (Empty skips them.) "
    while answer := asking.line(question, _OTHERWISE).strip():
        budget_ma = _milliamps(answer)
        if budget_ma is not None and budget_ma >= least:
            return budget_ma
        print("Type a current, such as 400 or 1.5 A." if budget_ma is None else too_little)
    return None


def _watch(
    board: Board,
    chain: Chain,
    scene: Scene,
    subject: str,
    question: str,
    show: Callable[[Board, Chain, Scene], None] = scenes.show,
) -> Finding:
    subject = f"{chain.label}: {subject}"
    print(f"\n{question}")
    asking.line("Press Enter, and watch. ", _OTHERWISE)
    answer = "again"
    while answer not in ("y", "yes", "n", "no", "s", "skip"):
        if answer in ("a", "again"):
            show(board, chain, scene)
        answer = asking.line("[y]es, [n]o, [a]gain or [s]kip? ", _OTHERWISE).strip().lower()
    if answer[0] == "s":
        return Finding(subject, "not watched", "yes", Verdict.SKIPPED)
    return holds(subject, answer[0] == "y", "yes" if answer[0] == "y" else "no", "yes")


def _ammeter(board: Board, chain: Chain, scene: Scene, estimate_ma: float) -> Finding:
    subject, assumed = f"{chain.label}: current at white", f"about {estimate_ma:.0f} mA"
    print("\nIf an ammeter is in the LEDs' supply, read it while they are white.")
    answer = asking.line("Is there one? [y/N] ", _OTHERWISE).strip().lower()
    answer = "a" if answer in ("y", "yes") else ""
    while answer:
        if answer in ("a", "again"):
            scenes.show(board, chain, scene)
        elif (read_ma := _milliamps(answer)) is not None:
            close = abs(read_ma - estimate_ma) <= _AMMETER_SHARE * estimate_ma
            verdict = Verdict.GOOD if close else Verdict.WORSE
            return Finding(subject, f"{read_ma:.0f} mA", assumed, verdict)
        answer = asking.line("How many mA, or [a]gain? (Empty skips.) ", _OTHERWISE).strip().lower()
    return Finding(subject, "not read", assumed, Verdict.SKIPPED)


def _carry(board: Board, chain: Chain, spare_ma: float) -> Finding:
    subject = "0x0FFF beside 0x1000"
    if not (scene := scenes.carry(chain, spare_ma)):
        return Finding(f"{chain.label}: {subject}", "needs two lit pixels", "yes", Verdict.SKIPPED)
    lit = 2 * scene.spans[0][1]
    question = f"Are the first {lit} pixels all lit, and all equally dim?"
    return _watch(board, chain, scene, subject, question)


def through(
    board: Board, model: Chip, chain: Chain, idle_ma: float, budget_ma: float
) -> Iterator[Finding]:
    """Show one chain's scenes. The budget is for all chains, which draw `idle_ma` when dark."""
    spare_ma = min(budget_ma - idle_ma, chain.profile["budget_ma"] - chain.idle_ma)
    if spare_ma < chain.white_ma:
        found = "its stored budget lights no pixel"
        yield Finding(f"{chain.label}: what eyes see", found, "", Verdict.SKIPPED)
        return
    print(f"\n{chain.description}")
    question = "Do the first pixels show red, then green, then blue?"
    yield _watch(board, chain, scenes.primaries(chain, spare_ma), "colours in order", question)
    question = "Are the first and the last pixel lit, and no other?"
    yield _watch(board, chain, scenes.ends(chain), "both ends lit", question)
    if chain.streams:
        question = "Do the first pixels rise from dark to a dim glow, without flashing?"
        yield _watch(board, chain, scenes.fade(chain, spare_ma), "smooth fade", question)
        yield _carry(board, chain, spare_ma)
    white, white_ma = scenes.white(chain, spare_ma)
    question = "Is the white steady for ten seconds, without a flicker or a spark of colour?"
    yield _watch(board, chain, white, "steady with Wi-Fi on", question)
    yield _ammeter(board, chain, white, idle_ma + white_ma)
    if chain.uart:
        question = "Through a UART, do the first pixels show the same three colours, steadily?"
        show = functools.partial(scenes.show_by_uart, model=model)
        scene = scenes.primaries(chain, spare_ma)
        yield _watch(board, chain, scene, "colours through a UART", question, show)
