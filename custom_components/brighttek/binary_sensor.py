"""Whether a chain is being dimmed by its current limit, and whether it shows a stream."""

from homeassistant.components.binary_sensor import BinarySensorEntity, BinarySensorEntityDescription
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .entity import BrighttekEntity, add_for_each_chain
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
    await add_for_each_chain(
        hub, async_add_entities, lambda chain: [ChainFlag(hub, d, chain) for d in _SENSORS]
    )


class ChainFlag(BrighttekEntity, BinarySensorEntity):
    """Something that is or is not so for a chain."""

    @property
    def is_on(self) -> bool:
        """Return whether it is."""
        return bool(self.reported)
