"""Each light's palette, and its way of coming on and going off."""

from homeassistant.components.select import SelectEntity, SelectEntityDescription
from homeassistant.const import EntityCategory
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .const import STYLES
from .entity import BrighttekEntity, add_for_each_light, translated_errors
from .features.library.loading import PALETTE, Loader
from .features.library.store import LIBRARY_CHANGED
from .hub import BrighttekConfigEntry
from .hub.listed_features import require_feature
from .leds.table import Feature

PARALLEL_UPDATES = 0
_PALETTE = SelectEntityDescription(key="palette", translation_key="palette")
_STYLE = SelectEntityDescription(
    key="transition_style",
    translation_key="transition_style",
    entity_category=EntityCategory.CONFIG,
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
        lambda *where: [Palette(hub, _PALETTE, *where), Style(hub, _STYLE, *where)],
    )


class Choice(BrighttekEntity, SelectEntity):
    """A setting that the bridge keeps."""

    @property
    def current_option(self) -> str:
        """Return the chosen one."""
        return str(self.reported)

    # Home Assistant marks this as final, but its own check would only say that the option is not
    # in the list, and not why.
    async def async_handle_select_option(self, option: str) -> None:  # type: ignore[misc]
        """Refuse an option that the bridge lacks the memory for."""
        if feature := self.withheld().get(option):
            require_feature(self.hub, feature)
        await super().async_handle_select_option(option)

    async def async_select_option(self, option: str) -> None:
        """Choose another."""
        with translated_errors():
            await self.hub.command(self.key, state=option)


class Style(Choice):
    """A transition style. Without wipes the bridge fades, and keeps the chosen one for later."""

    def withheld(self) -> dict[str, Feature]:
        """Return all but the fade, if the bridge lacks wipes."""
        return {} if self.hub.has(Feature.WIPES) else dict.fromkeys(STYLES[1:], Feature.WIPES)

    @property
    def options(self) -> list[str]:
        """Return the styles."""
        return [style for style in STYLES if style not in self.withheld()]

    @property
    def current_option(self) -> str:
        """Return the one that shows."""
        return super().current_option if self.hub.has(Feature.WIPES) else STYLES[0]


class Palette(Choice):
    """A choice among the firmware's palettes and users' own."""

    def withheld(self) -> dict[str, Feature]:
        """Return users' own, if the bridge lacks them."""
        own = () if self.hub.has(Feature.PALETTES) else self.hub.part(Loader).names(PALETTE)
        return dict.fromkeys(own, Feature.PALETTES)

    @property
    def options(self) -> list[str]:
        """Return the palettes."""
        own = sorted(self.hub.part(Loader).names(PALETTE), key=str.casefold)
        return [
            *self.hub.options.get(self.key, []),
            *(own if self.hub.has(Feature.PALETTES) else ()),
        ]

    async def async_added_to_hass(self) -> None:
        """Follow the library too."""
        await super().async_added_to_hass()
        self.update_on(LIBRARY_CHANGED)

    async def async_select_option(self, option: str) -> None:
        """Choose another."""
        with translated_errors():
            async with self.hub.part(Loader).loaded(PALETTE, option, [self.light_id]):
                await super().async_select_option(option)
