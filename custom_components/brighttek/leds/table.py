"""What a board without PSRAM runs. The rows come from its firmware, which has the last word."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import Any, NamedTuple

from . import shape, timing
from .settings import Chain


class Feature(StrEnum):
    """What a row can list. Built-in effects, zones, the preview and in-step are on every row."""

    FORMULAS = "formulas"
    PALETTES = "palettes"  # These are users' own palettes.
    PAINTING = "painting"
    WIPES = "wipes"
    SIGNALS = "signals"
    SHAPES = "shapes"
    DDP = "ddp"
    STREAMS = "streams"  # This covers E1.31, Art-Net, WLED's formats, and dimming a stream.
    UART = "uart"
    I2S = "i2s"
    ENDLESS = "endless"  # The 2020 needs an endless waveform.


# No setting of a chain asks for these. A layout has them if its row happens to list them.
AT_RUN_TIME = frozenset(
    (Feature.FORMULAS, Feature.PALETTES, Feature.PAINTING, Feature.WIPES, Feature.SIGNALS)
)


def known(names: Iterable[str]) -> frozenset[Feature]:
    """Return the features among some names. The firmware has further ones for its own use."""
    return frozenset(Feature(name) for name in names if name in Feature)


def set_up_for(chain: Chain) -> frozenset[Feature]:
    """Return the features that a chain's settings ask for."""
    others = (chain.universe, chain.artnet_universe, chain.wled_offset)
    is_dimmed = chain.stream_dims and chain.takes_streams
    output = chain.output if not chain.bit_ns and timing.slots(chain.part) else None
    asked = {
        Feature.ENDLESS: bool(chain.bit_ns),
        Feature.SHAPES: bool(shape.packed(chain.shape)),
        Feature.DDP: chain.ddp_offset is not None,
        Feature.STREAMS: is_dimmed or any(start is not None for start in others),
        Feature.UART: output == Feature.UART,
        Feature.I2S: output == Feature.I2S,
    }
    return frozenset(feature for feature in asked if asked[feature])


class Row(NamedTuple):
    """Totals over all chains of a bridge: the most that it may have, or what a layout has."""

    pixels: int
    chains: int
    zones: int
    features: frozenset[Feature]

    @classmethod
    def of(cls, chains: Sequence[Chain]) -> Row:
        """Return what some chains need."""
        return cls(
            pixels=sum(max(chain.pixels, chain.length) for chain in chains),
            chains=len(chains),
            zones=sum(len(chain.zones) for chain in chains),
            features=frozenset().union(*map(set_up_for, chains)),
        )

    def covers(self, need: Row) -> bool:
        """Return whether it has room for a layout, and lists its features."""
        has_room = all(getattr(need, size) <= getattr(self, size) for size in SIZES)
        return has_room and need.features <= self.features


SIZES = ("pixels", "zones", "chains")


@dataclass(frozen=True)
class Table:
    """A layout gets the first row that covers it."""

    rows: tuple[Row, ...]

    @classmethod
    def read(cls, rows: Iterable[Sequence[Any]]) -> Table:
        """Read the rows that the action `get_table` gives."""
        return cls(tuple(Row(row[0], row[1], row[2], known(row[-1].split())) for row in rows))

    @property
    def features(self) -> frozenset[Feature]:
        """Return all that some row lists."""
        return frozenset().union(*(row.features for row in self.rows))

    def limits(self, size: str, need: Row) -> list[int]:
        """Return each row's limit on one of `SIZES`, largest first, if it covers the rest."""
        nothing: dict[str, Any] = {size: 0}
        rest = need._replace(**nothing)
        return sorted({getattr(row, size) for row in self.rows if row.covers(rest)}, reverse=True)
