"""The inputs of the loops of shapes."""

from __future__ import annotations

from .cases import Inputs, case_of
from .luck import Luck


@case_of("gather")
def _gather(luck: Luck, pixels: int) -> Inputs:
    length = luck.number(1, 2 * pixels)
    return luck.words(3 * pixels), luck.words(pixels, length), luck.words(3 * length), 3 * pixels


@case_of("line_up")
def _line_up(luck: Luck, pixels: int) -> Inputs:
    first, end, words = luck.span(pixels)
    counts = bytes(luck.number(0, 2) for _ in range(words // 3))
    leds = max(1, sum(counts[first // 3 : end // 3]))
    return luck.words(3 * leds), luck.words(words), counts, first, end


@case_of("copy_down")
def _copy_down(luck: Luck, pixels: int) -> Inputs:
    first, end, words = luck.span(pixels)
    return luck.words(words), first, first + 3 * luck.number(1, pixels), end
