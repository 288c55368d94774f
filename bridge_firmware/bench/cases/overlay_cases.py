"""The inputs of the loops of wipes and signals."""

from __future__ import annotations

import struct

from .cases import LAST_TICK, Inputs, any_colour, case_of, vector_of
from .luck import Luck


def _weights(luck: Luck, pixels: int) -> bytes:
    return b"".join(bytes(sorted(luck.number(0, 255) for _ in range(2))) for _ in range(pixels))


@case_of("sweep", "dissolving", direction=5)
@case_of("sweep", "inward", direction=4)
@case_of("sweep", direction=1)
def _sweep(luck: Luck, pixels: int, direction: int) -> Inputs:
    first, end, words = luck.span(pixels)
    offset = luck.number(0, 40)
    steps = luck.number(1, offset + pixels)
    last = 254 if direction == 5 else 2 * steps - 2
    edge, now, duration_ms = luck.number(2, 512), luck.number(0, LAST_TICK), luck.number(0, 6553000)
    vector = vector_of(
        "sweep",
        _STARTED=[now - luck.number(0, duration_ms + 1) & LAST_TICK, duration_ms],
        _REVEALS=[luck.getrandbits(1), direction, steps, offset + pixels, offset],
        _ORIGIN={1: luck.choice((0, last)), 4: steps - 1, 5: 0}[direction],
        _EDGE=[edge, last + edge],
        _PASSED=luck.choice((0, luck.number(0, 256 * last))),
    )
    return _weights(luck, words // 3), vector, first // 3, end // 3, now


@case_of("weigh")
def _weigh(luck: Luck, pixels: int) -> Inputs:
    first, end, words = luck.span(pixels)
    before = luck.words(words, 255)[::2]
    return luck.words(words), _weights(luck, words // 3), before, first // 3, end // 3


@case_of("duplicate")
def _duplicate(luck: Luck, pixels: int) -> Inputs:
    return luck.words(3 * pixels), luck.words(3 * pixels), 3 * pixels


@case_of("lay", "chasing", patterns=(3,))
@case_of("lay", patterns=(0, 1, 2))
def _lay(luck: Luck, pixels: int, patterns: tuple[int, ...]) -> Inputs:
    now, duration_ms = luck.number(0, LAST_TICK), luck.number(0, 86_400_000)
    started = now - luck.number(0, duration_ms + 1) & LAST_TICK
    cut = luck.number(0, pixels)
    runs = [0, cut, min(cut + luck.number(0, 2), pixels), pixels]
    head = [started, duration_ms, luck.choice(patterns), *any_colour(luck), 7 + len(runs)]
    clock = now - luck.number(0, LAST_TICK)
    return luck.words(3 * pixels), struct.pack("<11i", *head, *runs), clock, now
