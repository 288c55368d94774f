"""The actions `define_effect` and `define_palette`."""

import voluptuous as vol
from homeassistant.const import ATTR_NAME
from homeassistant.core import HomeAssistant, ServiceCall, callback
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers.service import async_register_admin_service

from . import defining
from .const import DOMAIN

_EFFECT = vol.Schema(
    {
        vol.Required(ATTR_NAME): cv.string,
        vol.Required("formula"): cv.string,
        **{vol.Optional(field): vol.Any(None, cv.string) for field in ("a", "b", "palette")},
    }
)
_PALETTE = vol.Schema(
    {
        vol.Required(ATTR_NAME): cv.string,
        vol.Optional("colors"): cv.match_all,
        vol.Optional("wled"): cv.match_all,
    }
)


@callback
def async_setup_library_actions(hass: HomeAssistant) -> None:
    """Register the actions."""
    async_register_admin_service(hass, DOMAIN, "define_effect", _define_effect, _EFFECT)
    async_register_admin_service(hass, DOMAIN, "define_palette", _define_palette, _PALETTE)


async def _define_effect(call: ServiceCall) -> None:
    await defining.define_effect(call.hass, **call.data)


async def _define_palette(call: ServiceCall) -> None:
    await defining.define_palette(call.hass, **call.data)
