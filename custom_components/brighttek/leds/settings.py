"""What the user decides about a chain, and the checks on it that need no bridge."""

from __future__ import annotations

import dataclasses
import math
import secrets
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from . import catalogue
from .catalogue import Endless, Part, Triple
from .shape import HOLE, MAX_PIECES, Shape, pieces

MAX_CHAINS = 8
MAX_ZONES = 16
MAX_PIXELS = 2048
MAX_NAME_BYTES = 64
MAX_BUDGET_MA = 100_000
MAX_TRANSITION_S = 6553
ORDERS = ("RGB", "RBG", "GRB", "GBR", "BRG", "BGR")
OUTPUTS = ("auto", "rmt", "uart", "i2s")
MAX_WAKE_MS = 5000
UNIVERSE_SIZES = (510, 512)
POWER_ON = ("last", "off", "on")


class SettingError(ValueError):
    """A setting is refused. `reason` is a translation key, which `details` fill in."""

    def __init__(self, field: str, reason: str, **details: object) -> None:
        super().__init__(field, reason, details)
        self.field = field
        self.reason = reason
        self.details = {name: str(value) for name, value in details.items()}


def new_id(taken: Iterable[int]) -> int:
    """Return an id for a chain or zone. It is random, so that a removed one's is not used again."""
    taken = set(taken)
    while (candidate := 1 + secrets.randbelow(0xFFFFFF)) in taken:
        pass
    return candidate


@dataclass(frozen=True, kw_only=True)
class Zone:
    """A named range of a chain. Pixels count from 0, and the last is included."""

    id: int
    name: str
    first: int
    last: int


@dataclass(frozen=True, kw_only=True)
class Chain:
    """A chain's settings. Where a figure is None, the datasheet's applies."""

    id: int
    name: str
    part_number: str
    pin: int
    pixels: int  # This counts the LEDs on the wire, whatever the chain's shape.
    supply_v: float = 5.0
    budget_ma: int = 500
    order: str | None = None
    reversed: bool = False
    red_ma: float | None = None
    green_ma: float | None = None
    blue_ma: float | None = None
    rate_khz: int | None = None
    clock_pins: tuple[int, ...] = ()
    # New chains get "auto". This default is for chains that were stored without the setting.
    output: str = "rmt"
    power_pin: int | None = None
    power_inverted: bool = False  # If this is true, a low level switches the supply on.
    wake_ms: int = 100  # The first frame waits this long after the supply is switched on.
    trim: Triple = (100, 100, 100)  # The trims are in per cent.
    raw: bool = False
    dither: bool = True
    # New chains have this on. The default is for chains that were stored without the setting.
    span_budget: bool = False
    transition_s: float = 0.5
    power_on: str = "last"
    # The next three and `wled_offset` say where the chain starts in a protocol's data, and None
    # keeps that protocol off. DDP counts bytes, and WLED counts pixels.
    ddp_offset: int | None = None
    universe: int | None = None
    artnet_universe: int | None = None
    start_channel: int = 1  # The chain starts at this channel of its first universe.
    universe_size: int = 510
    wled_offset: int | None = None
    stream_dims: bool = False
    stream_wakes: bool = False  # The dialog turns this on when a chain first gets a stream.
    zones: tuple[Zone, ...] = ()
    shape: Shape = dataclasses.field(default_factory=Shape)

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Chain:
        """Read what `to_dict` wrote."""
        fields = {f.name: data[f.name] for f in dataclasses.fields(cls) if f.name in data}
        fields["zones"] = [Zone(**zone) for zone in fields.get("zones", ())]
        fields["shape"] = Shape.from_dict(fields.get("shape", {}))
        fields |= {name: tuple(value) for name, value in fields.items() if isinstance(value, list)}
        return cls(**fields)

    def to_dict(self) -> dict[str, Any]:
        """Return the settings as they come back from JSON."""
        fields = dataclasses.asdict(self) | {"shape": self.shape.to_dict()}
        if not fields["shape"]:
            del fields["shape"]
        return {k: list(v) if isinstance(v, tuple) else v for k, v in fields.items()}

    @property
    def part(self) -> Part:
        """Return the catalogue's entry."""
        return catalogue.find(self.part_number)

    @property
    def length(self) -> int:
        """Return the number of pixels in the shape, in which zones, actions and streams count."""
        return self.shape.length(self.pixels)

    def leds(self) -> list[int | None]:
        """Return the pixel of each LED on the wire, or None if it stays dark."""
        return self.shape.leds(self.pixels, self.reversed)

    def row(self, zone: Zone | None = None) -> int:
        """Return the pixels in a row of the chain or a zone. Without whole rows it is one line."""
        first, end = (zone.first, zone.last + 1) if zone else (0, self.length)
        width = self.shape.width
        return width if width and not (first % width or end % width) else end - first

    @property
    def channel_ma(self) -> list[float]:
        """Return the full current of red, green and blue: measured, or else the datasheet's."""
        measured = (self.red_ma, self.green_ma, self.blue_ma)
        return [own or sheet for own, sheet in zip(measured, self.part.channel_ma, strict=True)]

    @property
    def idle_ma(self) -> float:
        """Return what the chain draws when it is dark."""
        return round(self.pixels * self.part.idle_ma, 3)

    @property
    def bit_ns(self) -> int | None:
        """Return the length of a bit, if the part lets it be chosen."""
        signal = self.part.signal
        if not isinstance(signal, Endless):
            return None
        return round(1e6 / (self.rate_khz or signal.default_khz))

    @property
    def pins(self) -> tuple[int, ...]:
        """Return every GPIO that the chain takes for itself. A power pin can be shared."""
        return (self.pin, *self.clock_pins)

    @property
    def takes_streams(self) -> bool:
        """Return whether any protocol is on."""
        starts = (self.ddp_offset, self.universe, self.artnet_universe, self.wled_offset)
        return any(start is not None for start in starts)

    @property
    def ids(self) -> list[int]:
        """Return the ids of the chain's lights."""
        return [self.id, *(zone.id for zone in self.zones)]


# These settings go to the bridge as they are, under these keys of a profile or of its `stream`
# section. One that has its default is left out, so that a layout which was stored before the
# setting existed keeps its digest. The digest also depends on the order, so add a new setting at
# the end.
PROFILE_KEYS = {"span_budget": "span_budget"}
STREAM_KEYS = {
    "artnet_universe": "artnet",
    "wled_offset": "wled",
    "start_channel": "channel",
    "universe_size": "size",
    "stream_dims": "dims",
    "stream_wakes": "wakes",
}


def _check_name(name: str, others: Iterable[str]) -> None:
    if not name:
        raise SettingError("name", "name_empty")
    if len(name.encode(errors="replace")) > MAX_NAME_BYTES:
        raise SettingError("name", "name_too_long", most=MAX_NAME_BYTES)
    if any(ord(c) < 32 or 0xD800 <= ord(c) <= 0xDFFF for c in name):
        raise SettingError("name", "name_unprintable")
    if name.casefold() in (other.casefold() for other in others):
        raise SettingError("name", "name_taken")


def _check_pins(chain: Chain, others: list[Chain], usable_pins: Iterable[int]) -> None:
    free = set(usable_pins).difference(*(other.pins for other in others))
    switches = {other.power_pin: other for other in others if other.power_pin is not None}
    for field, pin in zip(("pin", "bit_clock_pin", "word_clock_pin"), chain.pins, strict=False):
        if pin not in free or pin in switches:
            raise SettingError(field, "pin_taken", pin=pin)
        free.remove(pin)
    if chain.output == "i2s" and not chain.clock_pins:
        raise SettingError("bit_clock_pin", "needs_clock_pins")
    if chain.power_pin is None:
        return
    if chain.power_pin not in free:
        raise SettingError("power_pin", "pin_taken", pin=chain.power_pin)
    sharer = switches.get(chain.power_pin)
    if sharer and sharer.power_inverted != chain.power_inverted:
        raise SettingError("power_inverted", "other_level", chain=sharer.name)


def _check_map(chain: Chain) -> None:
    shape, usable = chain.shape, chain.pixels - chain.shape.skip
    uses = Counter(led for led in shape.map if led != HOLE)
    if not uses:
        raise SettingError("map", "map_empty")
    if chain.length > MAX_PIXELS:
        raise SettingError("map", "map_too_long", count=chain.length, most=MAX_PIXELS)
    for led in (max(uses), min(uses)):
        if not 0 <= led < usable:
            raise SettingError("map", "map_outside", led=led, last=usable - 1)
    for led, count in uses.items():
        if count > 1:
            raise SettingError("map", "map_twice", led=led)
    # In a profile, each of these characters takes the room of half a piece more.
    escapes = sum(zone.name.count(mark) for zone in chain.zones for mark in '"\\')
    most = MAX_PIECES - escapes // 2
    if (count := len(pieces(shape))) > most:
        raise SettingError("map", "map_too_intricate", count=count, most=most)


def _check_shape(chain: Chain) -> None:
    shape = chain.shape
    if not 0 <= shape.skip < chain.pixels:
        raise SettingError("skip", "skips_all", most=chain.pixels - 1)
    if shape.kind == "map":
        _check_map(chain)
    widest = len(shape.map) or chain.pixels - shape.skip
    if not (shape.kind == "matrix") <= shape.width <= widest:
        raise SettingError("width", "no_row", most=widest)
    for zone in chain.zones:
        if zone.last < chain.length:
            continue
        if shape == Shape():
            raise SettingError("pixels", "zone_cut_off", zone=zone.name, least=zone.last + 1)
        line = "mirrored" if shape.mirrored else "skip"
        field = {"line": line, "matrix": "width", "map": "map"}[shape.kind]
        raise SettingError(field, "zone_cut_off", zone=zone.name, least=zone.last + 1)


def check_chain(
    chain: Chain, others: Iterable[Chain], usable_pins: Iterable[int], *, with_name: bool = True
) -> None:
    """Raise a SettingError unless a chain suits its part and can run beside the others."""
    part, others = chain.part, list(others)
    if with_name:
        _check_name(chain.name, (other.name for other in others))
    _check_pins(chain, others, usable_pins)
    if chain.pixels > (part.max_pixels or MAX_PIXELS):
        reason = "too_long_for_part" if part.max_pixels else "too_long"
        raise SettingError("pixels", reason, most=part.max_pixels or MAX_PIXELS, part=part.number)
    _check_shape(chain)
    low, high = part.supply_v
    if not low <= chain.supply_v <= high:
        raise SettingError("supply_v", "voltage", low=low, high=high, part=part.number)
    if chain.budget_ma < chain.idle_ma:
        raise SettingError("budget_ma", "budget_below_idle", idle=math.ceil(chain.idle_ma))
    if chain.start_channel > chain.universe_size:
        raise SettingError("start_channel", "channel_outside", most=chain.universe_size)


def check_zone(zone: Zone, chain: Chain) -> None:
    """Raise a SettingError unless a zone, new or edited, fits into a chain."""
    others = [other for other in chain.zones if other.id != zone.id]
    _check_name(zone.name, (other.name for other in others))
    for field, pixel in (("first", zone.first), ("last", zone.last)):
        if not 0 <= pixel < chain.length:
            raise SettingError(field, "zone_outside", last=chain.length - 1)
    if zone.last < zone.first:
        raise SettingError("last", "zone_backwards")
    for other in others:
        if zone.first <= other.last and other.first <= zone.last:
            field = "first" if zone.first >= other.first else "last"
            raise SettingError(
                field, "zone_overlap", zone=other.name, first=other.first, last=other.last
            )
