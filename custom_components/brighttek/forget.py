"""The action `forget`, for whatever users have saved under a name."""

from collections.abc import Awaitable, Callable

import voluptuous as vol
from homeassistant.const import ATTR_NAME
from homeassistant.core import HomeAssistant, ServiceCall, callback
from homeassistant.exceptions import ServiceValidationError
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers.service import async_register_admin_service

from .const import DOMAIN
from .library import LIBRARY
from .picture_store import forget_pictures

# One for each kind. It forgets what has the name, and returns whether there was anything.
_KINDS: tuple[Callable[[HomeAssistant, str], Awaitable[bool]], ...] = (
    forget_pictures,
    lambda hass, name: hass.data[LIBRARY].forget(name),
)


@callback
def async_setup_forget(hass: HomeAssistant) -> None:
    """Register the action."""
    schema = vol.Schema({vol.Required(ATTR_NAME): cv.string})
    async_register_admin_service(hass, DOMAIN, "forget", _forget, schema)


async def _forget(call: ServiceCall) -> None:
    name = call.data[ATTR_NAME]
    found = [await forget(call.hass, name) for forget in _KINDS]
    if not any(found):
        raise ServiceValidationError(
            translation_domain=DOMAIN,
            translation_key="nothing_to_forget",
            translation_placeholders={"name": name},
        )
