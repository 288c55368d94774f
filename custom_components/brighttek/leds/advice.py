"""Advice for whoever wires a chain, worked out from its part, length and voltage."""

from __future__ import annotations

from dataclasses import dataclass

from . import timing
from .settings import Chain

_GPIO_V = 3.3
_NOISE_MARGIN_V = 0.3


@dataclass(frozen=True)
class Advice:
    """The figures that the chain's dialog shows."""

    # This is the current with every channel at full duty, including the idle current.
    white_ma: float
    budget_share: float  # The budget allows this share of that light, from 0 to 1.
    wire_fps: float  # This is the highest frame rate that the data rate allows.
    logic_high_v: float
    level_shifter: str  # It is "needed", "advised" or "not_needed".
    series_ohms: int | None
    decoupled: bool
    bulk_uf: int | None


def advise(chain: Chain, clock_step_ns: int) -> Advice:
    """Work out the advice. Raises TimingError."""
    part = chain.part
    lit_ma = chain.pixels * sum(chain.channel_ma)
    bit_ns = chain.bit_ns or sum(timing.pulses_ns(part, clock_step_ns)) / 2
    frame_us = chain.pixels * 3 * part.bits * bit_ns / 1000 + timing.reset_us(part)
    high_v = round(part.high_v or part.high_share * chain.supply_v, 2)
    if high_v > _GPIO_V:
        level_shifter = "needed"
    else:
        level_shifter = "advised" if high_v > _GPIO_V - _NOISE_MARGIN_V else "not_needed"
    bulk_uf, above = part.bulk_uf_above or (None, 0)
    return Advice(
        white_ma=lit_ma + chain.idle_ma,
        budget_share=min(1, (chain.budget_ma - chain.idle_ma) / lit_ma),
        wire_fps=1e6 / frame_us,
        logic_high_v=high_v,
        level_shifter=level_shifter,
        series_ohms=part.series_ohms,
        decoupled=part.decoupled,
        bulk_uf=bulk_uf if chain.pixels > above else None,
    )
