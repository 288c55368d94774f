"""The bridge's buttons."""

from homeassistant.components.button import ButtonDeviceClass, ButtonEntity, ButtonEntityDescription
from homeassistant.const import EntityCategory
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .const import Kind
from .entity import BrighttekEntity
from .hub import BrighttekConfigEntry
from .hub.user_errors import translated_errors

PARALLEL_UPDATES = 0
_BUTTONS = [
    ButtonEntityDescription(
        key=kind.value, device_class=kind, entity_category=EntityCategory.CONFIG
    )
    for kind in (ButtonDeviceClass.IDENTIFY, ButtonDeviceClass.RESTART)
]


async def async_setup_entry(
    hass: HomeAssistant,
    entry: BrighttekConfigEntry,
    async_add_entities: AddConfigEntryEntitiesCallback,
) -> None:
    """Set up the buttons."""
    async_add_entities(BridgeButton(entry.runtime_data, description) for description in _BUTTONS)


class BridgeButton(BrighttekEntity, ButtonEntity):
    """Flashes every chain, or restarts the bridge."""

    @property
    def available(self) -> bool:
        """Return whether the bridge is there."""
        return self.hub.online

    async def async_press(self) -> None:
        """Press, without waiting for an answer that a restart would cut off."""
        with translated_errors():
            self.hub.link.press(Kind.of(self.key))
