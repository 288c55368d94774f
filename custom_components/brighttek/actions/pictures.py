"""The action `save_picture`."""

import voluptuous as vol
from homeassistant.const import ATTR_NAME
from homeassistant.core import ServiceCall
from homeassistant.exceptions import ServiceValidationError
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers.typing import VolDictType

from ..client import Action
from ..const import DOMAIN
from ..entity import ChainLight
from ..features.library.store import LIBRARY
from ..features.pictures.placing import ChainPictures, Pictures
from ..hub.user_errors import require_action, translated_errors
from ..leds.table import Feature
from ..text import effect_names
from .kinds import LightAction, lock

MAX_PICTURES = 32  # Each light can have this many.
_FIELDS: VolDictType = {vol.Required(ATTR_NAME): cv.string}


def _refuse(reason: str, **placeholders: object) -> ServiceValidationError:
    return ServiceValidationError(
        translation_domain=DOMAIN,
        translation_key=f"picture_{reason}",
        translation_placeholders={key: str(value) for key, value in placeholders.items()},
    )


def _pictures(light: ChainLight) -> ChainPictures:
    return light.hub.features.get(Pictures).of(light.chain)


def _painted(lights: list[ChainLight]) -> list[ChainLight]:
    """Return the lights to save. A chain that shows a painting stands for its zones."""
    showing = [light for light in lights if _pictures(light).is_showing(light.light_id)]
    if not showing:
        raise _refuse("not_showing", light=", ".join(light.entity_id for light in lights))
    chains = {_pictures(light) for light in showing if light.light_id == light.chain.id}
    return [
        light
        for light in showing
        if light.light_id == light.chain.id or _pictures(light) not in chains
    ]


async def save(lights: list[ChainLight], call: ServiceCall) -> None:
    """Keep the lights' paintings under a name."""
    if not (name := effect_names.clean(call.data[ATTR_NAME])):
        raise _refuse("name", most=effect_names.MAX_LENGTH)
    library = call.hass.data.get(LIBRARY)
    # Calls take turns, or several at once could together pass the limit.
    async with lock(call.hass, "saving"):
        lights = _painted(lights)
        for light in lights:
            require_action(light.hub, Action.GET_CANVAS)
            effects = (
                *light.hub.options.get(light.key, ()),
                *(library.shipped | library.effects if library else ()),
            )
            if effect_names.is_reserved(name) or effect_names.find(name, effects):
                raise _refuse("name_taken", name=name)
            names = _pictures(light).names(light.light_id)
            if len(names) >= MAX_PICTURES and not effect_names.find(name, names):
                raise _refuse("limit", light=light.entity_id, most=MAX_PICTURES)
        with translated_errors():
            for light in lights:
                await _pictures(light).save(light.light_id, name)


ACTIONS = (LightAction("save_picture", _FIELDS, save, needs=Feature.PAINTING),)
