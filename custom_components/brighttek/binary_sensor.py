"""Whether a chain is being dimmed by its current limit, and whether it shows a stream."""

from homeassistant.components.binary_sensor import BinarySensorEntity, BinarySensorEntityDescription
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .const import STREAM_REASONS, Kind
from .entity import BrighttekEntity, add_for_each_chain
from .hub import BrighttekConfigEntry

PARALLEL_UPDATES = 0
_LIMITING = BinarySensorEntityDescription(key="limiting", translation_key="limiting")
_STREAMING = BinarySensorEntityDescription(key="streaming", translation_key="streaming")


async def async_setup_entry(
    hass: HomeAssistant,
    entry: BrighttekConfigEntry,
    async_add_entities: AddConfigEntryEntitiesCallback,
) -> None:
    """Set up the binary sensors."""
    hub = entry.runtime_data
    await add_for_each_chain(
        hub,
        async_add_entities,
        lambda chain: [ChainFlag(hub, _LIMITING, chain), StreamFlag(hub, _STREAMING, chain)],
    )


class ChainFlag(BrighttekEntity, BinarySensorEntity):
    """A condition of a chain that the bridge reports as true or false."""

    @property
    def is_on(self) -> bool:
        """Return whether the condition holds."""
        return bool(self.reported)


class StreamFlag(ChainFlag):
    """Whether a chain shows a stream, and why packets that arrive are not shown."""

    @property
    def extra_state_attributes(self) -> dict[str, str] | None:
        """Return the reason, while there is one."""
        number = self.hub.states.get(Kind.STREAM_REASON.key(self.light_id))
        if not (number and isinstance(number, float)):
            return None
        return {"reason": STREAM_REASONS.get(int(number), "other")}

    async def async_added_to_hass(self) -> None:
        """Follow the reason too."""
        await super().async_added_to_hass()
        key = Kind.STREAM_REASON.key(self.light_id)
        self.async_on_remove(self.hub.listen(key, self._on_update))
