"""Pulse times from a part's windows and a bridge's clock."""

from __future__ import annotations

import itertools
import math

from .catalogue import Endless, Part, Range, Windows


class TimingError(ValueError):
    """No pulses that the clock can make are inside the part's windows."""


def _best_bits(high: Range, low: Range, shortest_ns: float, step_ns: int) -> list[tuple[int, int]]:
    """Return the high and low times whose nearer edge of a window is furthest away, in order."""

    def on_grid(window: Range) -> range:
        return range(math.ceil(window[0] / step_ns) * step_ns, window[1] + 1, step_ns)

    def margins(bit: tuple[int, int]) -> list[int]:
        return sorted(min(t - w[0], w[1] - t) for t, w in zip(bit, (high, low), strict=True))

    bits = [b for b in itertools.product(on_grid(high), on_grid(low)) if sum(b) >= shortest_ns]
    best = max(map(margins, bits), default=None)
    return [bit for bit in bits if margins(bit) == best]


def pulses_ns(part: Part, step_ns: int) -> tuple[int, int, int, int]:
    """Return the high and low of a 0, then of a 1."""
    signal = part.signal
    assert isinstance(signal, Windows)
    shortest_ns = 1e6 / signal.max_khz if signal.max_khz else 0
    zeros = _best_bits(signal.zero_high_ns, signal.zero_low_ns, shortest_ns, step_ns)
    ones = _best_bits(signal.one_high_ns, signal.one_low_ns, shortest_ns, step_ns)
    if not (zeros and ones):
        raise TimingError(f"No pulses in steps of {step_ns} ns fit the {part.number}'s datasheet")
    # Among equals, take the highs that lie furthest apart: the LED tells the bits apart by them.
    return (*zeros[0], *ones[-1])


def reset_us(part: Part) -> int:
    """Return the low time between frames, with a margin that costs long chains nothing."""
    if isinstance(part.signal, Endless):
        return round(math.sqrt(part.min_reset_us * part.signal.max_reset_us))
    return part.min_reset_us * 5 // 4
