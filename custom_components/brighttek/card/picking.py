"""The pictures that a card chooses from, besides those that come among its files."""

import contextlib
from collections.abc import Callable
from functools import partial
from typing import Any

import voluptuous as vol
from homeassistant.auth.models import User
from homeassistant.auth.permissions.const import POLICY_READ
from homeassistant.components import websocket_api
from homeassistant.core import HomeAssistant
from homeassistant.exceptions import Unauthorized
from homeassistant.helpers import config_validation as cv

from ..const import DOMAIN
from ..features.library.inputs import INPUTS
from ..features.library.store import LIBRARY
from ..features.pictures.store import PICTURES
from ..formulas import FormulaError
from . import description, thumbnails

type _Drawings = dict[str, Callable[[], str]]


def _formulas(hass: HomeAssistant, user: User) -> _Drawings:
    """An entity that the user may not read counts as 0, or the picture would give it away."""
    drawings: _Drawings = {}
    for effect in hass.data[LIBRARY].effects.values() if LIBRARY in hass.data else ():
        inputs = hass.data[INPUTS].of(effect)
        a, b = (
            (value or 0)
            if entity_id and user.permissions.check_entity(entity_id, POLICY_READ)
            else 0
            for value, entity_id in zip(inputs, (effect.a, effect.b), strict=True)
        )
        drawings[effect.name] = partial(thumbnails.of_formula, effect.formula, effect.palette, a, b)
    return drawings


def _paintings(hass: HomeAssistant, entity_id: str) -> _Drawings:
    if not (PICTURES in hass.data and (place := description.find(hass, entity_id))):
        return {}
    hub, chain = place
    light_id = description.id_of(hass, entity_id)
    zone = next((zone for zone in chain.zones if zone.id == light_id), None)
    width = chain.row(zone)
    return {
        name: partial(thumbnails.of_painting, words, chain.part, width)
        for name, words in hass.data[PICTURES].albums[hub.entry.entry_id][light_id].pictures.items()
    }


def _draw(drawings: _Drawings) -> dict[str, str]:
    drawn = {}
    for name, draw in drawings.items():
        # A formula that no longer compiles gets no picture.
        with contextlib.suppress(FormulaError):
            drawn[name] = draw()
    return drawn


@websocket_api.websocket_command(
    {vol.Required("type"): f"{DOMAIN}/pictures", vol.Required("entity_id"): cv.entity_id}
)
@websocket_api.async_response
async def pictures(
    hass: HomeAssistant, connection: websocket_api.ActiveConnection, msg: dict[str, Any]
) -> None:
    """Answer with pictures of own effects and of a light's paintings, and palettes' colours."""
    entity_id, user = msg["entity_id"], connection.user
    if not user.permissions.check_entity(entity_id, POLICY_READ):
        raise Unauthorized(entity_id=entity_id, permission=POLICY_READ)
    if not description.is_ours(hass, entity_id):
        connection.send_error(msg["id"], "not_found", f"{entity_id} is not a Brighttek light.")
        return
    drawings = _formulas(hass, user) | _paintings(hass, entity_id)
    effects = await hass.async_add_executor_job(_draw, drawings)
    palettes = {name: stops.split() for name, stops in thumbnails.PALETTES.items()}
    palettes |= hass.data[LIBRARY].palettes if LIBRARY in hass.data else {}
    connection.send_result(msg["id"], {"effects": effects, "palettes": palettes})
