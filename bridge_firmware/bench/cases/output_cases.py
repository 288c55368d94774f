"""The inputs of the background outputs' loops."""

from __future__ import annotations

from .cases import Inputs, case_of
from .luck import Luck


@case_of("to_characters", "4 slots", slots=4)
@case_of("to_characters", "3 slots", slots=3)
def _to_characters(luck: Luck, pixels: int, slots: int) -> Inputs:
    out = luck.randbytes(pixels * (8 if slots == 3 else 12))
    pairs = luck.words(64 if slots == 3 else 16)
    return out, 0, luck.randbytes(3 * pixels), 3 * pixels, pairs, slots


@case_of("to_samples", "4 slots", slots=4)
@case_of("to_samples", "3 slots", slots=3)
def _to_samples(luck: Luck, pixels: int, slots: int) -> Inputs:
    start = 4 * luck.number(0, 512)
    out = luck.randbytes(start + 3 * pixels * slots + 8)
    return out, start, luck.randbytes(3 * pixels), 3 * pixels, luck.randbytes(1024), slots


@case_of("sample")
def _sample(luck: Luck, pixels: int) -> Inputs:
    at, size, step = luck.number(0, 9), luck.choice((3, 6)), luck.number(1, 7)
    out = luck.randbytes(at + size * pixels)
    return out, luck.randbytes(size * pixels), at, size, size * step, size * pixels
