"""The action `save_picture`."""

import asyncio

import voluptuous as vol
from homeassistant.const import ATTR_NAME
from homeassistant.core import ServiceCall
from homeassistant.exceptions import ServiceValidationError
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers.typing import VolDictType

from ..client import Action
from ..const import DOMAIN
from ..entity import require_action, translated_errors
from ..features.library.store import LIBRARY
from ..light import BrighttekLight
from ..text import effect_names

MAX_PICTURES = 32  # of one light
SCHEMA: VolDictType = {vol.Required(ATTR_NAME): cv.string}


def _refuse(reason: str, **placeholders: object) -> ServiceValidationError:
    return ServiceValidationError(
        translation_domain=DOMAIN,
        translation_key=f"picture_{reason}",
        translation_placeholders={key: str(value) for key, value in placeholders.items()},
    )


def _painted(lights: list[BrighttekLight]) -> list[BrighttekLight]:
    """Return the lights to save. A chain that shows a painting stands for its zones."""
    showing = [light for light in lights if light.pictures.is_showing(light.light_id)]
    if not showing:
        raise _refuse("not_showing", light=", ".join(light.entity_id for light in lights))
    chains = {light.pictures for light in showing if light.light_id == light.chain.id}
    return [
        light
        for light in showing
        if light.light_id == light.chain.id or light.pictures not in chains
    ]


async def save(lock: asyncio.Lock, lights: list[BrighttekLight], call: ServiceCall) -> None:
    """Keep the lights' paintings. All calls share `lock`."""
    if not (name := effect_names.clean(call.data[ATTR_NAME])):
        raise _refuse("name", most=effect_names.MAX_LENGTH)
    library = call.hass.data[LIBRARY]
    async with lock:  # or calls that come together could pass the limit
        lights = _painted(lights)
        for light in lights:
            require_action(light.hub, Action.GET_CANVAS)
            effects = (*light.hub.options.get(light.key, ()), *library.shipped, *library.effects)
            if effect_names.is_reserved(name) or effect_names.find(name, effects):
                raise _refuse("name_taken", name=name)
            names = light.pictures.names(light.light_id)
            if len(names) >= MAX_PICTURES and not effect_names.find(name, names):
                raise _refuse("limit", light=light.entity_id, most=MAX_PICTURES)
        with translated_errors():
            for light in lights:
                await light.pictures.save(light.light_id, name)
