"""The action that turns lights on or off along their length."""

import asyncio

import voluptuous as vol
from homeassistant.components import light as lights
from homeassistant.components.light.const import LIGHT_TURN_ON_SCHEMA
from homeassistant.components.light.helper import (
    preprocess_turn_on_alternatives,
    process_turn_on_params,
)
from homeassistant.core import ServiceCall
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers.typing import VolDictType

from ..client import Action, Wipe
from ..const import STYLES
from ..entity import ChainLight
from ..hub.user_errors import require_action, translated_errors
from ..leds.colour import MAX_KELVIN, MIN_KELVIN
from ..leds.table import Feature
from ..text import numbers
from .kinds import LightAction
from .targets import without_covered_zones

_NOT_FOR_WIPES = ("transition", "flash", "effect", "brightness_step", "brightness_step_pct")
_LOOK: VolDictType = {k: v for k, v in LIGHT_TURN_ON_SCHEMA.items() if k not in _NOT_FOR_WIPES}
_FIELDS: VolDictType = {
    vol.Optional("to", default=True): cv.boolean,  # YAML reads a bare `on` as true.
    vol.Optional("direction", default="forward"): vol.All(vol.Strip, vol.Lower, vol.In(STYLES[1:])),
    vol.Optional("duration", default=2): numbers.seconds(0, 6553),
    vol.Optional("steps"): vol.All(vol.Coerce(int), vol.Range(min=1, max=2048)),
    **_LOOK,
}


def _wipe_for(light: ChainLight, call: ServiceCall) -> Wipe:
    look = {name: value for name, value in call.data.items() if name in _LOOK and call.data["to"]}
    if look:
        preprocess_turn_on_alternatives(call.hass, look)
        look = process_turn_on_params(call.hass, light, look)
    kelvin = look.get(lights.ATTR_COLOR_TEMP_KELVIN)
    return Wipe(
        on=call.data["to"],
        direction=call.data["direction"],
        duration_ms=round(call.data["duration"] * 1000),
        steps=call.data.get("steps"),
        brightness=look.get(lights.ATTR_BRIGHTNESS),
        rgb=look.get(lights.ATTR_RGB_COLOR),
        kelvin=None if kelvin is None else min(max(kelvin, MIN_KELVIN), MAX_KELVIN),
    )


async def wipe(targets: list[ChainLight], call: ServiceCall) -> None:
    """Start the wipes, and return once the lights have their new states."""

    async def send(light: ChainLight) -> None:
        await light.hub.link.wipe(light.light_id, _wipe_for(light, call))

    for light in targets:
        require_action(light.hub, Action.WIPE)
    with translated_errors():
        await asyncio.gather(*map(send, without_covered_zones(targets)))


ACTIONS = (LightAction("wipe", _FIELDS, wipe, needs=Feature.WIPES),)
