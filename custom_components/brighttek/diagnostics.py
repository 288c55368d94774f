"""Diagnostics for a bridge."""

from dataclasses import asdict
from typing import Any

from homeassistant.components.diagnostics import async_redact_data
from homeassistant.const import CONF_HOST
from homeassistant.core import HomeAssistant

from .client import LightState
from .const import CONF_KEY, Kind
from .hub import BrighttekConfigEntry
from .leds.profile import profile


def _kind(key: int) -> str:
    try:
        return Kind.of(key).name.lower()
    except ValueError:
        return str(key & 15)


async def async_get_config_entry_diagnostics(
    hass: HomeAssistant, entry: BrighttekConfigEntry
) -> dict[str, Any]:
    """Return the settings, what they became, and what the bridge says."""
    hub = entry.runtime_data
    step_ns = hub.status.clock_step_ns if hub.status else 0
    return {
        "entry": async_redact_data(entry.data, {CONF_HOST, CONF_KEY}),
        "options": dict(entry.options),
        "online": hub.online,
        "status": asdict(hub.status) if hub.status else None,
        "chains": [
            {"settings": chain.to_dict(), "profile": profile(chain, step_ns) if step_ns else None}
            for chain in hub.chains.values()
        ],
        "states": {
            f"{key >> 4} {_kind(key)}": (asdict(state) if isinstance(state, LightState) else state)
            for key, state in sorted(hub.states.items())
        },
    }
