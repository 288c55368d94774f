"""What a card needs to know of a chain, beyond the states of its entities."""

import functools
from typing import Any, NamedTuple

from homeassistant.auth.models import User
from homeassistant.auth.permissions.const import POLICY_CONTROL, POLICY_READ
from homeassistant.config_entries import ConfigEntryState
from homeassistant.const import Platform
from homeassistant.core import HomeAssistant
from homeassistant.helpers import entity_registry as er

from ..client import Action
from ..const import DOMAIN, Kind
from ..features import signals
from ..hub import Hub, registry
from ..leds.colour import on_screen
from ..leds.settings import Chain, Zone
from ..leds.table import Feature


class Place(NamedTuple):
    """A chain on its bridge."""

    hub: Hub
    chain: Chain


def is_ours(hass: HomeAssistant, entity_id: str) -> bool:
    """Return whether an entity is one of our lights."""
    entity = er.async_get(hass).async_get(entity_id)
    return bool(entity and (entity.platform, entity.domain) == (DOMAIN, Platform.LIGHT))


def find(hass: HomeAssistant, entity_id: str) -> Place | None:
    """Return the chain that a light is or belongs to, if its entry is loaded."""
    entity = er.async_get(hass).async_get(entity_id)
    if not (entity and entity.config_entry_id and is_ours(hass, entity_id)):
        return None
    return find_chain(hass, entity.config_entry_id, entity.config_subentry_id)


def find_chain(hass: HomeAssistant, entry_id: str, subentry_id: str | None) -> Place | None:
    """Return a subentry's chain, if its entry is loaded."""
    entry = hass.config_entries.async_get_entry(entry_id)
    if not entry or entry.state is not ConfigEntryState.LOADED:
        return None
    chain = entry.runtime_data.chains.get(subentry_id)
    return Place(entry.runtime_data, chain) if chain else None


def id_of(hass: HomeAssistant, entity_id: str) -> int:
    """Return the id that one of our lights has on its bridge."""
    return registry.light_id_of(er.async_get(hass).entities[entity_id])


def entity_of(hub: Hub, light_id: int, domain: Platform, kind: Kind) -> str | None:
    """Return the id of one of a light's entities."""
    unique_id = registry.unique_id(hub, light_id, kind.name.lower())
    return er.async_get(hub.hass).async_get_entity_id(domain, DOMAIN, unique_id)


@functools.lru_cache(maxsize=16)
def shape(chain: Chain) -> dict[str, Any]:
    """Return how to draw a chain. A cell is an LED and its pixel, or None for a hole."""
    cells: list[tuple[int, int] | None] = [None] * chain.length
    second_half = []
    for led, pixel in list(enumerate(chain.leds()))[:: -1 if chain.reversed else 1]:
        if pixel is not None and cells[pixel]:
            second_half.append((led, pixel))  # This LED is in the second half of a mirrored line.
        elif pixel is not None:
            cells[pixel] = (led, pixel)
    return {
        "columns": chain.shape.width,
        "cells": cells + second_half,
        "bits": chain.part.bits,
        "look": on_screen(chain.part),
    }


def _light(place: Place, zone: Zone | None, user: User) -> dict[str, Any] | None:
    hub, chain = place
    light_id = (zone or chain).id
    entity_id = entity_of(hub, light_id, Platform.LIGHT, Kind.LIGHT)
    if not (entity_id and user.permissions.check_entity(entity_id, POLICY_READ)):
        return None
    return {
        "entity_id": entity_id,
        "zone": zone and zone.name,
        "first": zone.first if zone else 0,
        "last": zone.last if zone else chain.length - 1,
        "can_control": user.permissions.check_entity(entity_id, POLICY_CONTROL),
        "speed": entity_of(hub, light_id, Platform.NUMBER, Kind.SPEED),
        "intensity": entity_of(hub, light_id, Platform.NUMBER, Kind.INTENSITY),
        "palette": entity_of(hub, light_id, Platform.SELECT, Kind.PALETTE),
    }


def may_watch(place: Place, user: User) -> bool:
    """Return whether a user may read the chain's own light, whose pixels a preview shows."""
    return _light(place, None, user) is not None


def status(place: Place | None, user: User) -> dict[str, Any]:
    """Return what changes while a chain runs."""
    if not place:
        return {"bridge": "away", "lights": [], "signals": [], "limiting": False, "live": False}
    hub, chain = place
    is_there = hub.runs(chain.id)
    is_current = is_there and hub.link.offers(Action.GET_PREVIEW)
    lights = (_light(place, zone, user) for zone in (None, *chain.zones))
    names = signals.names(hub, chain.id) if is_there else []
    unlisted = [each for each in (Feature.PAINTING, Feature.FORMULAS) if not hub.has(each)]

    def runs(name: str) -> list[tuple[int, int]]:
        return hub.features.ask(signals.Signals, lambda each: each.runs(chain.id, name), [])

    return {
        **({"unlisted": unlisted} if unlisted else {}),
        "bridge": "online" if is_current else "older_firmware" if is_there else "away",
        "lights": [light for light in lights if light],
        "signals": [{"name": name, "runs": runs(name)} for name in names],
        "limiting": is_there and bool(hub.states.get(Kind.LIMITING.key(chain.id))),
        "live": is_there and bool(hub.states.get(Kind.STREAMING.key(chain.id))),
    }
