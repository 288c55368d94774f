"""Each light's palette, and its way of coming on and going off."""

from homeassistant.components.select import SelectEntity, SelectEntityDescription
from homeassistant.const import EntityCategory
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .const import STYLES
from .entity import BrighttekEntity, add_for_each_light, translated_errors
from .hub import BrighttekConfigEntry
from .library.loading import PALETTE, Loader
from .library.store import LIBRARY_CHANGED

PARALLEL_UPDATES = 0
_PALETTE = SelectEntityDescription(key="palette", translation_key="palette")
_STYLE = SelectEntityDescription(
    key="transition_style",
    translation_key="transition_style",
    entity_category=EntityCategory.CONFIG,
    options=list(STYLES),
)


async def async_setup_entry(
    hass: HomeAssistant,
    entry: BrighttekConfigEntry,
    async_add_entities: AddConfigEntryEntitiesCallback,
) -> None:
    """Set up the selects."""
    hub = entry.runtime_data
    await add_for_each_light(
        hub,
        async_add_entities,
        lambda *where: [Palette(hub, _PALETTE, *where), Choice(hub, _STYLE, *where)],
    )


class Choice(BrighttekEntity, SelectEntity):
    """A setting that the bridge keeps."""

    @property
    def current_option(self) -> str:
        """Return the chosen one."""
        return str(self.reported)

    async def async_select_option(self, option: str) -> None:
        """Choose another."""
        with translated_errors():
            await self.hub.command(self.key, state=option)


class Palette(Choice):
    """A choice among the firmware's palettes and users' own."""

    @property
    def options(self) -> list[str]:
        """Return the palettes."""
        own = sorted(self.hub.part(Loader).names(PALETTE), key=str.casefold)
        return [*self.hub.options.get(self.key, []), *own]

    async def async_added_to_hass(self) -> None:
        """Follow the library too."""
        await super().async_added_to_hass()
        self.update_on(LIBRARY_CHANGED)

    async def async_select_option(self, option: str) -> None:
        """Choose another."""
        with translated_errors():
            async with self.hub.part(Loader).loaded(PALETTE, option, [self.light_id]):
                await super().async_select_option(option)
