"""The actions `define_effect`, `define_palette` and `forget`."""

import voluptuous as vol
from homeassistant.const import ATTR_NAME
from homeassistant.core import ServiceCall
from homeassistant.exceptions import ServiceValidationError
from homeassistant.helpers import config_validation as cv

from ..const import DOMAIN
from ..features.library import defining
from ..features.library.store import LIBRARY
from ..features.pictures.store import picture_store

EFFECT_SCHEMA = vol.Schema(
    {
        vol.Required(ATTR_NAME): cv.string,
        vol.Required("formula"): cv.string,
        **{vol.Optional(field): vol.Any(None, cv.string) for field in ("a", "b", "palette")},
    }
)
PALETTE_SCHEMA = vol.Schema(
    {
        vol.Required(ATTR_NAME): cv.string,
        vol.Optional("colors"): cv.match_all,
        vol.Optional("wled"): cv.match_all,
    }
)
FORGET_SCHEMA = vol.Schema({vol.Required(ATTR_NAME): cv.string})


async def define_effect(call: ServiceCall) -> None:
    """Add or replace an own effect."""
    await defining.define_effect(call.hass, **call.data)


async def define_palette(call: ServiceCall) -> None:
    """Add or replace an own palette."""
    await defining.define_palette(call.hass, **call.data)


async def forget(call: ServiceCall) -> None:
    """Forget the pictures, the effect and the palette that have a name."""
    name = call.data[ATTR_NAME]
    had_picture = await (await picture_store(call.hass)).forget(name)
    had_own = await call.hass.data[LIBRARY].forget(name)
    if not (had_picture or had_own):
        raise ServiceValidationError(
            translation_domain=DOMAIN,
            translation_key="nothing_to_forget",
            translation_placeholders={"name": name},
        )
