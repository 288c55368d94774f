"""The order of the check."""

from __future__ import annotations

import functools
import os
from argparse import Namespace
from collections.abc import Iterator
from pathlib import Path

from ...device.bridge import VERSION
from ...simulator.chips import Chip
from ..errors import CommandError
from ..usb import chips, failures, ports, stored
from ..usb.board import About, Board
from ..usb.following import Port
from . import answers, assumptions, chains, loan, measuring, memory, network, pieces, scenes, walk
from .chains import Chain
from .report import Finding, Report, Verdict, holds
from .visit import SCRATCH, Visit, visiting

_USUAL_BIT_NS = 1200


def _step(report: Report, subject: str, findings: Iterator[Finding]) -> bool:
    """Add a step's findings, or the error that ended it. Returns whether it ran to its end."""
    try:
        for finding in findings:
            report.add(finding)
    except pieces.BoardError as error:
        report.add(Finding(subject, str(error), "no error", Verdict.FAILED))
        return False
    return True


def _introduce(board: Board, report: Report) -> tuple[About, list[int]]:
    """State what the board is, and return that with the pins that can drive LEDs."""
    about = board.about()
    chips.target_of(about.chip)
    report.state(f"Board: {about.machine}, {'with' if about.psram else 'without'} PSRAM")
    report.state(f"MicroPython {about.release} for {about.architecture}; brighttek {VERSION}")
    if about.architecture in ("x86", "x64"):
        report.state("This is the simulator: no figure here is from a chip.")
    for line in failures.while_starting(board):
        report.state(line)
    version, pins = pieces.call(board, "firmware")
    if version != VERSION:
        raise CommandError(
            f"The bridge has firmware {version}, and this check is for {VERSION}."
            " Run `brighttek install`, which keeps its chains, key and light states."
        )
    return about, pins


def _darken(board: Board, all_chains: list[Chain]) -> Iterator[Finding]:
    """Turn off the chains that still hold the firmware's last frame. This finds only errors."""
    for chain in all_chains:
        if not chain.streams:
            scenes.show(board, chain, scenes.DARK)
    yield from ()


def _walk(
    board: Board, report: Report, model: Chip, lit: list[Chain], kept: list[Chain], budget_ma: float
) -> None:
    report.state(f"LEDs held to {budget_ma:.0f} mA")
    if _step(report, "Turning the LEDs off", _darken(board, kept + lit)):
        idle_ma = sum(chain.idle_ma for chain in lit)
        for chain in lit:
            # A pixel loop makes the 2020's bits, so they could be wrong.
            if chain.streams and "Pixel loops" in report.surprises:
                report.add(Finding(chain.label, "needs the right pixel loops", "", Verdict.SKIPPED))
                continue
            _step(report, chain.label, walk.through(board, model, chain, idle_ma, budget_ma))


def _for_timing_a_uart(present: list[Chain], spare_pins: list[int]) -> Chain | None:
    """Return a chain on whose pin a UART can be timed.

    One with a switched supply is passed over, because LEDs without power must get no data.
    """
    if spare_pins:
        return chains.parse(f"{spare_pins[0]}:4020:1")
    return next((chain for chain in present if chain.uart and "power" not in chain.profile), None)


def _check(visit: Visit, report: Report, options: Namespace, named: list[Chain]) -> None:
    board = visit.board
    about, pins = _introduce(board, report)
    can_stream = chips.runs_2020(about.chip, about.psram)
    if not can_stream and any(chain.streams for chain in named):
        raise CommandError(
            f"This is an {about.chip} without PSRAM. {chips.abilities(about.chip, False)}"
        )
    layout, lines = stored.read(board, "layout")
    kept = [chain for chain in chains.stored(lines, pins) if can_stream or not chain.streams]
    present = chains.combine(kept, named, options.spare_pins, pins)
    for chain in present:
        report.state(chain.description)
    budget_ma = walk.budget(present, options.budget_ma) if present and not options.no_leds else None

    for subject, good in (("Firmware started", visit.loaded), ("Wi-Fi up", visit.online)):
        report.add(holds(subject, good, "yes" if good else "no: see `brighttek logs`", "yes"))
    model = assumptions.model(about.chip, about.psram)
    ring_pins = next((chain.pins for chain in kept if chain.streams), [])
    stream = next((chain for chain in present if chain.streams), None)
    stream_pins = options.spare_pins or (stream.pins if stream else [])
    bit_ns = stream.profile["bit_ns"] if stream else _USUAL_BIT_NS
    step = functools.partial(_step, report)
    step("Memory", memory.heaps(board, visit.internal, model, ring_pins))
    pieces.call(board, "collect_seldom")
    step("Stack", measuring.stack(board, SCRATCH))
    step("Cipher", answers.cipher(board))
    step("Key exchange", answers.handshake(board))
    step("Pixel loops", answers.loops(board, can_stream))
    step("A pixel of the dearest frame", measuring.rendering(board, model))
    step("A save", measuring.saving(board, SCRATCH))
    step("I2S rate", measuring.stream(board, stream_pins, bit_ns))
    step("UART rate", measuring.uart(board, _for_timing_a_uart(present, options.spare_pins), model))
    if budget_ma:
        budget_ma = min(budget_ma, layout.get("budget_ma") or budget_ma)
        _walk(board, report, model, present, kept, budget_ma)
    else:
        found = "left out" if present else "needs a layout or --chain"
        report.add(Finding("What eyes see", found, "", Verdict.SKIPPED))


def _both_visits(port: Port, report: Report, options: Namespace, named: list[Chain]) -> None:
    """Measure at the prompt, and then try a client on the firmware as it starts again."""
    with loan.lending(port) as key_loan:
        with visiting(port) as visit:
            _check(visit, report, options, named)
            if visit.on_probation or not visit.online:
                # A client with the key would end the probation, and keep the update for good.
                reason = "an update is on trial" if visit.on_probation else "needs Wi-Fi"
                report.add(network.skipped(reason))
                return
            host, api_port = options.address or (pieces.call(visit.board, "address"), None)
            key = key_loan.key_of(visit.board)
        print("\nRestarting the bridge, to try a client on it…", flush=True)
        _step(report, network.SUBJECT, network.burst(port, host, api_port, key, key_loan))


def _check_writable(path: Path) -> None:
    if path.is_dir() or not os.access(path if path.exists() else path.parent, os.W_OK):
        raise CommandError(f"The report cannot be written to {path}. Name a file with --report.")


def run(options: Namespace) -> None:
    named = [chains.parse(text) for text in options.chain]
    _check_writable(options.report)
    report = Report()
    try:
        _both_visits(ports.choose(options.port), report, options, named)
        report.complete = True
    except pieces.BoardError as error:
        raise CommandError(
            f"The board cannot run the check: {error}. Run `brighttek install` first."
        ) from None
    finally:
        if report.findings:
            options.report.write_text(report.markdown(), encoding="utf-8")
            print(f"\nThe report is in {options.report}. It has no key, password or address.")
    if report.surprises:
        raise CommandError(
            f"Not as assumed: {'; '.join(report.surprises)}. Please send the report as a bug."
        )
    print("All that was checked is as assumed.")
