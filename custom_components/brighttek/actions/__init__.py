"""The actions that users call. Each module here lists its own in `ACTIONS`."""

import importlib
import pkgutil

from homeassistant.core import HomeAssistant, callback

from .kinds import AdminAction, LightAction

_ALL: list[AdminAction | LightAction] = [
    action
    for module in pkgutil.iter_modules(__path__)
    for action in getattr(importlib.import_module(f".{module.name}", __name__), "ACTIONS", ())
]


@callback
def async_setup_services(hass: HomeAssistant) -> None:
    """Register the actions."""
    for action in _ALL:
        action.register(hass)
