"""The figures that the board can take by itself, each beside our assumption."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from ...simulator.chips import Chip
from ..usb.board import Board
from . import assumptions, pieces, scenes
from .chains import Chain
from .report import Finding, Verdict, at_least, at_most

_PIXELS, _FRAMES = 200, 8
_SAVE_BYTES = 128
_STREAM_BYTES = 200 * 2048
# These take about 16 ms, and are whole pixels with three slots a bit or with four.
_UART_CHARACTERS = 6000


def stack(board: Board, scratch: str) -> Iterator[Finding]:
    said = pieces.printed(board, "stack", scratch, assumptions.IMPORT_DEPTH)
    found = re.search(r"stack: (\d+) out of (\d+)", said)
    if not found:
        raise pieces.BoardError("this MicroPython does not tell its stack's size")
    used, size = int(found[1]), int(found[2])
    subject = f"Stack left, {assumptions.IMPORT_DEPTH} imports deep"
    least_kb = assumptions.STACK_LEFT_BYTES / 1000
    yield at_least(subject, (size - used) / 1000, least_kb, "kB", f" of {size / 1000:.1f}")


def rendering(board: Board, model: Chip) -> Iterator[Finding]:
    time_us, effect, hz = pieces.call(board, "dearest_frame", _PIXELS, _FRAMES)
    cycles = time_us * hz / 1e6 / (_PIXELS * _FRAMES)
    note = f" ({effect}, {hz // 1_000_000} MHz)"
    yield at_most(
        "A pixel of the dearest frame", cycles, assumptions.pixel_cycles(model), "cycles", note
    )


def saving(board: Board, scratch: str) -> Iterator[Finding]:
    board.remove(scratch)
    program_us, erase_us, good = pieces.call(board, "save", scratch, _SAVE_BYTES)
    if not good:
        raise pieces.BoardError("the flash did not read back as it was written and erased")
    subject = f"A save: programming {_SAVE_BYTES} bytes"
    yield at_most(subject, program_us / 1000, assumptions.PROGRAM_MS, "ms")
    yield at_most("A save: erasing a sector", erase_us / 1000, assumptions.ERASE_MS, "ms")


def _rate(subject: str, khz: float, set_khz: float) -> Finding:
    assumed = f"{set_khz:.1f} kHz ± {assumptions.RATE_SHARE:.0%}"
    close = abs(khz / set_khz - 1) <= assumptions.RATE_SHARE
    return Finding(subject, f"{khz:.1f} kHz", assumed, Verdict.GOOD if close else Verdict.WORSE)


def stream(board: Board, pins: Sequence[int], bit_ns: int) -> Iterator[Finding]:
    """Time I2S on a data pin and two clock pins. It sends silence, which lights nothing."""
    if not pins:
        yield Finding("I2S rate", "needs a 2020 or --spare-pins", "", Verdict.SKIPPED)
        return
    rate = scenes.stream_rate(bit_ns)
    time_us = pieces.call(board, "stream_time", list(pins), rate, _STREAM_BYTES)
    khz = 2 * _STREAM_BYTES * 1000 / max(time_us, 1)  # A byte of samples is two LED bits.
    yield _rate("I2S rate", khz, rate * 16 / 1000)


def uart(board: Board, chain: Chain | None, model: Chip) -> Iterator[Finding]:
    """Time a UART on a chain's pin. It sends black, which lights nothing."""
    if not (chain and chain.uart):
        yield Finding("UART rate", "needs a chain or --spare-pins", "", Verdict.SKIPPED)
        return
    waveform, slots = scenes.uart_waveform(chain, model), chain.uart["slots"]
    time_us = pieces.call(board, "uart_time", waveform, 3 * scenes.UART_PIXELS, _UART_CHARACTERS)
    # A character is three LED bits of three slots, or two of four.
    bits = _UART_CHARACTERS * (6 - slots)
    yield _rate("UART rate", bits * 1000 / max(time_us, 1), chain.uart["baud"] / slots / 1000)
