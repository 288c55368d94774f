"""The palette of each light's effect."""

from homeassistant.components.select import SelectEntity, SelectEntityDescription
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .entity import BrighttekEntity, add_for_each_light, translated_errors
from .hub import BrighttekConfigEntry

PARALLEL_UPDATES = 0
_PALETTE = SelectEntityDescription(key="palette", translation_key="palette")


async def async_setup_entry(
    hass: HomeAssistant,
    entry: BrighttekConfigEntry,
    async_add_entities: AddConfigEntryEntitiesCallback,
) -> None:
    """Set up the selects."""
    hub = entry.runtime_data
    await add_for_each_light(
        hub, async_add_entities, lambda *where: [Palette(hub, _PALETTE, *where)]
    )


class Palette(BrighttekEntity, SelectEntity):
    """A choice among the firmware's palettes."""

    @property
    def options(self) -> list[str]:
        """Return the palettes."""
        return self.hub.options.get(self.key, [])

    @property
    def current_option(self) -> str:
        """Return the chosen one."""
        return str(self.reported)

    async def async_select_option(self, option: str) -> None:
        """Choose another."""
        with translated_errors():
            await self.hub.command(self.key, state=option)
