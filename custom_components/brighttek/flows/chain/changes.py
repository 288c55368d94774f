"""Listing what a draft would change. It shows numbers as they were understood."""

from collections.abc import Iterator
from typing import Any

from homeassistant.helpers.selector import Selector

from ...leds.settings import Chain, Zone
from ...text.markdown import plain
from ...text.translated import Texts
from .forms import every_field, fields_of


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


def _value(texts: Texts, value: object, selector: Selector[Any]) -> str:
    if value is None:
        return texts.sentence("empty")
    if isinstance(value, bool):
        return texts.sentence("yes" if value else "no")
    if isinstance(value, int | float):
        return f"{value:.10g} {selector.config.get('unit_of_measurement', '')}".strip()
    key = selector.config.get("translation_key")
    return texts.option(key, str(value)) if key else plain(str(value))


def changes(texts: Texts, before: Chain, draft: Chain) -> Iterator[str]:
    """Yield a line for each setting and zone that differs."""
    old, new = fields_of(before), fields_of(draft)
    for field, (step, selector) in every_field().items():
        if old.get(field) != new.get(field):
            value = _value(texts, new.get(field), selector)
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
