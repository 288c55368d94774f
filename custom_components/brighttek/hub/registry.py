"""Unique ids and device identifiers, and keeping Home Assistant's registries in step.

An entity's id is `<MAC>_<light id>_<kind>`, with light 0 for the bridge; a chain's device is
`<MAC>_<light id>`. Light ids never change, so renaming and editing keep both.
"""

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers import entity_registry as er

from ..const import DOMAIN
from .hub import Hub


def unique_id(hub: Hub, light_id: int, kind: str) -> str:
    """Return the unique id of an entity of a light, or of the bridge."""
    return f"{hub.mac}_{light_id}_{kind}"


def light_id_of(entity: er.RegistryEntry) -> int:
    """Return the id that one of our entities' light has on its bridge."""
    return int(entity.unique_id.split("_")[1])


@callback
def remove_stale_zones(hub: Hub) -> None:
    """Remove the entities of deleted zones. Those of a chain go with its subentry."""
    entities = er.async_get(hub.hass)
    for entity in er.async_entries_for_config_entry(entities, hub.entry.entry_id):
        if (light_id := light_id_of(entity)) and hub.is_deleted(light_id):
            entities.async_remove(entity.entity_id)


@callback
def move_to_bridge(hass: HomeAssistant, entry: ConfigEntry, mac: str) -> None:
    """Hand an entry's devices and entities to the bridge that replaces its own."""
    entities = er.async_get(hass)
    for entity in er.async_entries_for_config_entry(entities, entry.entry_id):
        entities.async_update_entity(
            entity.entity_id, new_unique_id=mac + entity.unique_id[len(mac) :]
        )
    devices = dr.async_get(hass)
    for device in dr.async_entries_for_config_entry(devices, entry.entry_id):
        devices.async_update_device(
            device.id,
            new_identifiers={(DOMAIN, mac + old[len(mac) :]) for _, old in device.identifiers},
            new_connections={(kind, mac) for kind, _ in device.connections},
        )
