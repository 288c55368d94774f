"""The Brighttek integration: chains of addressable LEDs on ESP32 bridges."""

from homeassistant.config_entries import ConfigEntryState
from homeassistant.const import Platform
from homeassistant.core import HomeAssistant
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers.typing import ConfigType

from .actions import async_setup_services
from .card import async_setup_card
from .client import pairing
from .const import CONF_KEY, DOMAIN
from .features import FEATURES
from .hub import BrighttekConfigEntry, Hub, address_of, issues, life_cycle, registry

CONFIG_SCHEMA = cv.config_entry_only_config_schema(DOMAIN)
PLATFORMS = [
    Platform.BINARY_SENSOR,
    Platform.BUTTON,
    Platform.LIGHT,
    Platform.NUMBER,
    Platform.SELECT,
    Platform.SENSOR,
    Platform.UPDATE,
]


async def async_setup(hass: HomeAssistant, config: ConfigType) -> bool:
    """Register the actions and the card, and load what the features share."""
    async_setup_services(hass)
    async_setup_card(hass)
    await life_cycle.prepare_features(hass, FEATURES)
    return True


async def async_setup_entry(hass: HomeAssistant, entry: BrighttekConfigEntry) -> bool:
    """Set up a bridge. One that is away gets its entities all the same, as unavailable."""
    entry.runtime_data = hub = Hub(hass, entry)
    entry.async_on_unload(entry.add_update_listener(_async_follow))
    registry.remove_stale_zones(hub)
    entry.async_on_unload(hub.features.stop)
    await hub.features.start(FEATURES)
    await hub.start()
    await hass.config_entries.async_forward_entry_setups(entry, PLATFORMS)
    return True


async def _async_follow(hass: HomeAssistant, entry: BrighttekConfigEntry) -> None:
    """Take up a change. Only another address or key needs a reload, which interrupts the lights."""
    async with entry.setup_lock:
        if entry.state is not ConfigEntryState.LOADED:
            return
        hub = entry.runtime_data
        if entry.data != hub.entry_data:
            hass.config_entries.async_schedule_reload(entry.entry_id)
            return
        await hub.follow_entry()
        registry.remove_stale_zones(hub)


async def async_unload_entry(hass: HomeAssistant, entry: BrighttekConfigEntry) -> bool:
    """Unload a bridge. Its connection ends with the entry's background tasks."""
    # A trial that ended later would disconnect the next client, which may be releasing the key.
    await entry.runtime_data.trial.end()
    return await hass.config_entries.async_unload_platforms(entry, PLATFORMS)


async def async_remove_entry(hass: HomeAssistant, entry: BrighttekConfigEntry) -> None:
    """Release the bridge, so that anyone can add it again."""
    assert entry.unique_id
    issues.clear(hass, entry)
    await life_cycle.remove_entry_from_features(hass, entry.entry_id, FEATURES)
    await pairing.release(hass, address_of(entry), entry.unique_id, entry.data[CONF_KEY])
