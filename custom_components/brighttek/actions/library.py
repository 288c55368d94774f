"""The actions `define_effect`, `define_palette` and `forget`."""

import voluptuous as vol
from homeassistant.const import ATTR_NAME
from homeassistant.core import ServiceCall
from homeassistant.exceptions import HomeAssistantError, ServiceValidationError
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers.typing import VolDictType

from ..const import DOMAIN
from ..features.library import defining
from ..features.library.store import library_of
from ..features.pictures.store import pictures_of
from .kinds import AdminAction

_EFFECT: VolDictType = {
    vol.Required(ATTR_NAME): cv.string,
    vol.Required("formula"): cv.string,
    **{vol.Optional(field): vol.Any(None, cv.string) for field in ("a", "b", "palette")},
}
_PALETTE: VolDictType = {
    vol.Required(ATTR_NAME): cv.string,
    vol.Optional("colors"): cv.match_all,
    vol.Optional("wled"): cv.match_all,
}
_FORGET: VolDictType = {vol.Required(ATTR_NAME): cv.string}


async def define_effect(call: ServiceCall) -> None:
    """Add or replace an own effect."""
    await defining.define_effect(call.hass, **call.data)


async def define_palette(call: ServiceCall) -> None:
    """Add or replace an own palette."""
    await defining.define_palette(call.hass, **call.data)


async def forget(call: ServiceCall) -> None:
    """Forget the pictures, the effect and the palette that have a name."""
    name = call.data[ATTR_NAME]
    was_found, failure = False, None
    for store_of in (pictures_of, library_of):
        try:
            was_found |= await store_of(call.hass).forget(name)
        except HomeAssistantError as error:  # One store's trouble does not hold up the other.
            failure = error
    if failure:
        raise failure
    if not was_found:
        raise ServiceValidationError(
            translation_domain=DOMAIN,
            translation_key="nothing_to_forget",
            translation_placeholders={"name": name},
        )


ACTIONS = (
    AdminAction("define_effect", _EFFECT, define_effect),
    AdminAction("define_palette", _PALETTE, define_palette),
    AdminAction("forget", _FORGET, forget),
)
