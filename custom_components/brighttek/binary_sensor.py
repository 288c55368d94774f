"""Whether a chain is being dimmed by its current limit, and whether it shows a stream."""

from homeassistant.components.binary_sensor import BinarySensorEntity, BinarySensorEntityDescription
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .entity import BrighttekEntity
from .hub import BrighttekConfigEntry

PARALLEL_UPDATES = 0
_SENSORS = [
    BinarySensorEntityDescription(key=key, translation_key=key) for key in ("limiting", "streaming")
]


async def async_setup_entry(
    hass: HomeAssistant,
    entry: BrighttekConfigEntry,
    async_add_entities: AddConfigEntryEntitiesCallback,
) -> None:
    """Set up the binary sensors."""
    hub = entry.runtime_data
    for subentry_id, chain in hub.chains.items():
        entities = [ChainFlag(hub, description, chain) for description in _SENSORS]
        async_add_entities(entities, config_subentry_id=subentry_id)


class ChainFlag(BrighttekEntity, BinarySensorEntity):
    """Something that is or is not so for a chain."""

    @property
    def is_on(self) -> bool:
        """Return whether it is."""
        return bool(self.reported)
