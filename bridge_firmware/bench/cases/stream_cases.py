"""The inputs of the loops that only some streams load."""

from __future__ import annotations

from .cases import Inputs, case_of
from .luck import Luck


@case_of("mix_in", "16 bits", wide=1)
@case_of("mix_in", "8 bits", wide=0)
def _mix_in(luck: Luck, pixels: int, wide: int) -> Inputs:
    start, count = luck.choice((2, 4, 10, 14)), 4 * pixels << wide
    overlapping, anywhere = luck.randint(-count, count), luck.number(0, 2**24) - 1_000_000
    at = luck.choice((0, 0, 0, overlapping, overlapping, anywhere, count, -count))
    return luck.words(3 * pixels), at, luck.randbytes(start + count), start, count, wide, pixels


@case_of("scatter")
def _scatter(luck: Luck, pixels: int) -> Inputs:
    size = 2 + 4 * pixels + luck.number(0, 3)
    first = luck.choice((0, 0, 0, luck.number(0, 255), luck.number(0, 65_535)))
    return luck.words(3 * pixels), luck.randbytes(size), size, first, pixels, luck.choice((0, 1, 1))
