"""Turning chains' settings into the layout that a bridge runs, and back."""

from __future__ import annotations

import hashlib
import itertools
import json
import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from . import colour, shape, timing
from .settings import PROFILE_KEYS, STREAM_KEYS, Chain

SOURCE_VERSION = 1


@dataclass(frozen=True)
class Layout:
    """A bridge's whole layout, as it is sent."""

    lines: tuple[str, ...]
    budget_ma: int  # This budget is for all chains together, and 0 means that there is none.

    @property
    def digest(self) -> str:
        """Return what the bridge reports while it has this layout."""
        return hashlib.sha256(json.dumps([self.budget_ma, self.lines]).encode()).hexdigest()[:16]


def profile(chain: Chain, clock_step_ns: int) -> dict[str, Any]:
    """Return all that a bridge needs to drive a chain. Raises TimingError."""
    part = chain.part
    if chain.bit_ns:
        sending: dict[str, Any] = {"bit_ns": chain.bit_ns, "clock_pins": chain.clock_pins}
    else:
        sending = {"pulses_ns": timing.pulses_ns(part, clock_step_ns)}
    # A setting that is off is left out, so that a layout which was stored before the setting
    # existed keeps its digest.
    if chain.output != "rmt" and (slots := timing.slots(part)):
        clocks = {"clock_pins": chain.clock_pins} if chain.clock_pins else {}
        sending["background"] = {
            "output": chain.output,
            "slots": slots.per_bit,
            "baud": slots.baud,
            "rate_hz": slots.rate_hz,
            **clocks,
        }
    if chain.power_pin is not None:
        level = int(not chain.power_inverted)
        sending["power"] = {"pin": chain.power_pin, "level": level, "wake_ms": chain.wake_ms}
    channels = colour.srgb_primaries() if chain.raw else colour.primaries(part)
    trim = (1, 1, 1) if chain.raw else chain.trim
    stream = _changed(chain, STREAM_KEYS) if chain.takes_streams else {}
    return {
        "id": chain.id,
        "name": chain.name,
        "pin": chain.pin,
        "pixels": chain.pixels,
        "order": chain.order or part.order,
        "bits": part.bits,
        "reversed": chain.reversed,
        **sending,
        "reset_us": timing.reset_us(part),
        "channel_ua": [math.ceil(round(ma * 1000, 3)) for ma in chain.channel_ma],
        "idle_ua": round(part.idle_ma * 1000),
        "budget_ma": chain.budget_ma,
        "supply_mv": round(chain.supply_v * 1000),
        "gains": None if chain.raw else colour.duties(channels, colour.D65_XY, trim),
        "whites": colour.whites(channels, trim),
        "dither": chain.dither,
        **_changed(chain, PROFILE_KEYS),
        "transition_ms": round(chain.transition_s * 1000),
        "power_on": chain.power_on,
        "ddp_offset": -1 if chain.ddp_offset is None else chain.ddp_offset,
        "universe": chain.universe or 0,
        **({"stream": stream} if stream else {}),
        **_shape_and_zones(chain),
        "source": _source(chain),
    }


def _shape_and_zones(chain: Chain) -> dict[str, Any]:
    zones = [[z.id, z.name, z.first, z.last - z.first + 1] for z in chain.zones]
    if not (packed := shape.packed(chain.shape)):
        return {"zones": zones}
    # Firmware 1.0 runs the LEDs as a line, and would refuse the layout for a zone past their end.
    count = sum(itertools.takewhile(bool, (zone.last < chain.pixels for zone in chain.zones)))
    further = {"zones": zones[count:]} if zones[count:] else {}
    return {"shape": {"length": chain.length, **packed, **further}, "zones": zones[:count]}


def _changed(chain: Chain, keys: Mapping[str, str]) -> dict[str, Any]:
    """Return those of some settings that differ from their defaults, under their keys."""
    values = {name: getattr(chain, name) for name in keys}
    return {keys[name]: value for name, value in values.items() if value != getattr(Chain, name)}


def _source(chain: Chain) -> dict[str, Any]:
    """Return the settings that the bridge keeps for us, so that its chains can be imported."""
    plain = Chain(id=chain.id, name=chain.name, part_number="", pin=chain.pin, pixels=chain.pixels)
    defaults = plain.to_dict()
    own = {k: v for k, v in chain.to_dict().items() if k not in ("zones", "shape")}
    changed = {k: v for k, v in own.items() if v != defaults[k]}
    return {"version": SOURCE_VERSION, **changed}


def layout(chains: Iterable[Chain], budget_ma: int, clock_step_ns: int) -> Layout:
    """Return the layout of some chains. Raises TimingError."""
    lines = (
        # MicroPython's JSON reader does not join surrogate pairs, so text stays UTF-8.
        json.dumps(profile(chain, clock_step_ns), ensure_ascii=False, separators=(",", ":"))
        for chain in sorted(chains, key=lambda chain: chain.id)
    )
    return Layout(tuple(lines), budget_ma)


def imported(line: str) -> Chain:
    """Return the settings behind a stored profile. Raises ValueError if we did not make it."""
    try:
        stored = json.loads(line)
        if stored["source"]["version"] > SOURCE_VERSION:
            raise ValueError("The chain was set up by a newer release")
        packed = stored.get("shape", {})
        zones = [
            {"id": zone_id, "name": name, "first": first, "last": first + count - 1}
            for zone_id, name, first, count in stored["zones"] + packed.get("zones", [])
        ]
        shared = {name: stored[name] for name in ("id", "name", "pin", "pixels")}
        shared["shape"] = shape.unpacked(packed).to_dict()
        chain = Chain.from_dict({**stored["source"], **shared, "zones": zones})
        _ = chain.part
    except (AttributeError, KeyError, TypeError) as error:
        raise ValueError("The chain was set up by another program") from error
    return chain
