"""Reaching the bridge from a dialog, and putting its refusals into the user's terms."""

import math

from homeassistant.config_entries import ConfigEntry, ConfigEntryState

from ...client import BridgeError, NoRowError, RefusedError
from ...const import LOGGER, PROTOCOL
from ...hub import Hub
from ...leds.settings import SettingError
from ...leds.table import known


class NeedsRestartError(SettingError):
    """The table allows a layout, but memory is held that only a restart frees. Saving restarts."""

    def __init__(self, features: str) -> None:
        super().__init__("base", "save_first")
        self.features = known(features.split())  # The layout will have these features.


async def ready_hub(entry: ConfigEntry) -> Hub:
    """Return an entry's hub once it is connected, as it soon is after a reload."""
    async with entry.setup_lock:
        hub: Hub | None = entry.runtime_data if entry.state is ConfigEntryState.LOADED else None
    if not (hub and await hub.wait_until(lambda: hub.online, 5)):
        raise BridgeError("it is not connected")
    if not (hub.status and hub.status.protocol == PROTOCOL):
        raise BridgeError("its firmware needs an update")
    return hub


def explain(error: BridgeError) -> SettingError:
    """Return the field to blame, and why."""
    if not isinstance(error, RefusedError):
        return SettingError("base", "cannot_connect")
    if isinstance(error, NoRowError):
        return SettingError("base", "no_row_for_layout")
    match error.code:
        case "needs_restart":
            return NeedsRestartError(error.detail)
        case "no_memory" | "no_ring":
            short_kb = max(1, math.ceil(int(error.detail) / 1000))
            return SettingError("pixels", error.code, short=short_kb)
        case "no_output":
            return SettingError("part_number", error.code, most=error.detail)
        case "bridge_budget":
            return SettingError("pixels", error.code, idle=error.detail)
        case "storage" | "newer_format" | "too_often":
            return SettingError("base", error.code)
    LOGGER.warning("A bridge refused a change: %s", error)
    return SettingError("base", "refused")
