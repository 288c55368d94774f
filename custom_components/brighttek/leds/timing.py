"""Pulse times from a part's windows and a bridge's clock."""

from __future__ import annotations

import functools
import itertools
import math
from fractions import Fraction
from typing import NamedTuple

from .catalogue import Endless, Part, Range, Windows


class TimingError(ValueError):
    """No pulses that the clock can make are inside the part's windows."""


def _best_bits(high: Range, low: Range, shortest_ns: float, step_ns: int) -> list[tuple[int, int]]:
    """Return, sorted, the pairs of high and low times that lie deepest inside their windows."""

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


class Slots(NamedTuple):
    """How a background output makes a bit out of equal slots of time.

    A 0 is high for just one slot, and a 1 is low for just one.
    """

    per_bit: int
    baud: int  # The UART sends one slot for each baud.
    rate_hz: int  # This is I2S's sample rate. Each sample has 64 slots.


def _margin_ns(signal: Windows, count: int, cycles: Fraction, cycle_ns: float) -> float:
    """Return how far inside their windows the pulses stay, with slots of a fraction of cycles.

    A divider spreads its fraction evenly, so any run of slots is rounded either up or down.
    """

    def extremes(slots: int) -> tuple[float, float]:
        return math.floor(slots * cycles) * cycle_ns, math.ceil(slots * cycles) * cycle_ns

    if signal.max_khz and extremes(count)[0] < 1e6 / signal.max_khz:
        return -math.inf
    pulses = (
        (1, signal.zero_high_ns),
        (count - 1, signal.zero_low_ns),
        (count - 1, signal.one_high_ns),
        (1, signal.one_low_ns),
    )
    return min(min(t - low, high - t) for n, (low, high) in pulses for t in extremes(n))


@functools.cache
def slots(part: Part) -> Slots | None:
    """Return the slots and clocks that leave the widest margin, if any fit the part."""
    signal = part.signal
    if not isinstance(signal, Windows):
        return None
    found = {}
    for count in (3, 4):
        # The UART divides 40 or 80 MHz in sixteenths. An I2S slot is whole cycles of 160 MHz.
        uart = {n: _margin_ns(signal, count, Fraction(n, 16), 25) for n in range(128, 320)}
        i2s = {n: _margin_ns(signal, count, Fraction(n), 6.25) for n in range(32, 80)}
        sixteenths, cycles = max(uart, key=uart.__getitem__), max(i2s, key=i2s.__getitem__)
        choice = Slots(count, 640_000_000 // sixteenths, round(2_500_000 / cycles))
        found[choice] = min(uart[sixteenths], i2s[cycles])
    best = max(found, key=found.__getitem__)
    return best if found[best] > 0 else None
