"""Listing what a draft would change. It shows numbers as they were understood."""

from collections.abc import Iterator

from ...leds.settings import Chain, Zone
from ...text.markdown import plain
from ...text.translated import Texts
from .forms import fields_of

# Each step's fields, with their units.
_FIELDS = {
    "basics": {
        **dict.fromkeys(("name", "part_number", "pin", "pixels"), ""),
        "supply_v": "V",
        "budget_ma": "mA",
    },
    "signal": {"bit_clock_pin": "", "word_clock_pin": "", "rate_khz": "kHz"},
    "output": {"output": "", "power_pin": "", "power_inverted": "", "wake_ms": "ms"},
    "further": {
        **dict.fromkeys(("order", "reversed", "span_budget", "power_on"), ""),
        "transition_s": "s",
        **dict.fromkeys(("red_ma", "green_ma", "blue_ma"), "mA"),
    },
    "colour": {
        **dict.fromkeys(("red_trim", "green_trim", "blue_trim"), "%"),
        "raw": "",
        "dither": "",
    },
    "streaming": {
        "ddp": "",
        "ddp_offset": "B",
        **dict.fromkeys(("e131", "universe", "artnet", "artnet_universe"), ""),
        **dict.fromkeys(("start_channel", "universe_size", "wled", "wled_offset"), ""),
        **dict.fromkeys(("stream_wakes", "stream_dims"), ""),
    },
}


def zone_text(texts: Texts, zone: Zone) -> str:
    """Return a zone's name and range."""
    return texts.sentence("zone", name=plain(zone.name), first=zone.first, last=zone.last)


def shape_text(texts: Texts, chain: Chain) -> str:
    """Return a chain's shape, with the size that it comes to."""
    shape = chain.shape
    size = {"length": chain.length, "width": shape.width, "height": chain.length // chain.row()}
    kind = "grid" if shape.kind == "map" and shape.width else shape.kind
    traits = {
        kind: True,
        "mirrored": shape.mirrored,
        "serpentine": shape.serpentine,
        "vertical": shape.vertical,
        shape.corner: shape.kind == "matrix",
        "dark": (dark := chain.leds().count(None)),
    }
    parts = (texts.sentence(f"shape_{key}", dark=dark, **size) for key in traits if traits[key])
    return texts.sentence("shape", shape=", ".join(parts))


def _value(texts: Texts, field: str, value: object, unit: str) -> str:
    if value is None:
        return texts.sentence("empty")
    if isinstance(value, bool):
        return texts.sentence("yes" if value else "no")
    if isinstance(value, int | float):
        return f"{value:.10g} {unit}".strip()
    return texts.option(field, str(value)) if field in ("power_on", "output") else plain(str(value))


def changes(texts: Texts, before: Chain, draft: Chain) -> Iterator[str]:
    """Yield a line for each setting and zone that differs."""
    old, new = fields_of(before), fields_of(draft)
    for step, units in _FIELDS.items():
        for field, unit in units.items():
            if old.get(field) != new.get(field):
                value = _value(texts, field, new.get(field), unit)
                yield texts.sentence("setting", label=texts.label(step, field), value=value)
    if draft.shape != before.shape:
        yield shape_text(texts, draft)
    known = {zone.id for zone in before.zones}
    for zone in draft.zones:
        if zone not in before.zones:
            what = "zone_changed" if zone.id in known else "zone_added"
            yield texts.sentence(what, name=plain(zone.name))
    for zone in before.zones:
        if zone.id not in draft.ids:
            yield texts.sentence("zone_removed", name=plain(zone.name))
