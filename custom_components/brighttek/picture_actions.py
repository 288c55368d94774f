"""The action `save_picture`."""

import asyncio
from functools import partial

import voluptuous as vol
from homeassistant.const import ATTR_NAME, Platform
from homeassistant.core import HomeAssistant, ServiceCall, callback
from homeassistant.exceptions import ServiceValidationError
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers import service

from . import effect_names
from .const import DOMAIN
from .entity import require_action, translated_errors
from .library import LIBRARY
from .light import BrighttekLight

MAX_PICTURES = 32  # of one light


@callback
def async_setup_pictures(hass: HomeAssistant) -> None:
    """Register the action."""
    service.async_register_batched_platform_entity_service(
        hass,
        DOMAIN,
        "save_picture",
        entity_domain=Platform.LIGHT,
        schema={vol.Required(ATTR_NAME): cv.string},
        func=partial(_save, asyncio.Lock()),
    )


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


async def _save(lock: asyncio.Lock, lights: list[BrighttekLight], call: ServiceCall) -> None:
    if not (name := effect_names.clean(call.data[ATTR_NAME])):
        raise _refuse("name", most=effect_names.MAX_LENGTH)
    library = call.hass.data[LIBRARY]
    async with lock:  # or calls that come together could pass the limit
        lights = _painted(lights)
        for light in lights:
            require_action(light.hub, "get_canvas")
            effects = (*light.hub.options.get(light.key, ()), *library.shipped, *library.effects)
            if effect_names.is_reserved(name) or effect_names.find(name, effects):
                raise _refuse("name_taken", name=name)
            names = light.pictures.names(light.light_id)
            if len(names) >= MAX_PICTURES and not effect_names.find(name, names):
                raise _refuse("limit", light=light.entity_id, most=MAX_PICTURES)
        with translated_errors():
            for light in lights:
                await light.pictures.save(light.light_id, name)
