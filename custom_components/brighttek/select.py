"""Each light's palette, and its way of coming on and going off."""

from collections.abc import Iterable
from typing import Any

from homeassistant.components.select import ATTR_OPTIONS, SelectEntity, SelectEntityDescription
from homeassistant.const import EntityCategory
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .const import STYLES
from .entity import BrighttekEntity, add_for_each_light
from .features.library.loading import PALETTE, loaded, own_names
from .features.library.store import LIBRARY_CHANGED
from .hub import BrighttekConfigEntry
from .hub.user_errors import require_feature, translated_errors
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


class _Options(list[str]):
    """Lists the options that are offered, and also contains those that are withheld.

    Home Assistant refuses an option that is not `in` a select's options, without saying why it is
    missing. This lets a withheld option reach the entity, which gives the reason.
    """

    def __init__(self, offered: Iterable[str], withheld: Iterable[str]) -> None:
        super().__init__(offered)
        self._withheld = set(withheld)

    def __contains__(self, option: object) -> bool:
        return option in self._withheld or super().__contains__(option)


class Choice(BrighttekEntity, SelectEntity):
    """A setting that the bridge keeps."""

    def _all_options(self) -> Iterable[str]:
        raise NotImplementedError

    @property
    def options(self) -> list[str]:
        """Return the options that the bridge has the memory for."""
        withheld = self.withheld()
        return _Options((each for each in self._all_options() if each not in withheld), withheld)

    @property
    def capability_attributes(self) -> dict[str, Any]:
        """Return the options as a plain list, which is what the state should hold."""
        return {ATTR_OPTIONS: list(self.options)}

    @property
    def current_option(self) -> str:
        """Return the chosen option."""
        return str(self.reported)

    async def async_select_option(self, option: str) -> None:
        """Choose an option, or say why the bridge cannot have it."""
        if feature := self.withheld().get(option):
            require_feature(self.hub, feature)
        with translated_errors():
            await self._send(option)

    async def _send(self, option: str) -> None:
        await self.hub.command(self.key, state=option)


class Style(Choice):
    """A transition style. Without wipes the bridge fades, and keeps the chosen one for later."""

    def withheld(self) -> dict[str, Feature]:
        """Return all but the fade, if the bridge lacks wipes."""
        return {} if self.hub.has(Feature.WIPES) else dict.fromkeys(STYLES[1:], Feature.WIPES)

    def _all_options(self) -> Iterable[str]:
        return STYLES

    @property
    def current_option(self) -> str:
        """Return the style that the LEDs show."""
        return super().current_option if self.hub.has(Feature.WIPES) else STYLES[0]


class Palette(Choice):
    """A choice among the firmware's palettes and users' own."""

    def withheld(self) -> dict[str, Feature]:
        """Return the user's own palettes, if the bridge lacks the memory for them."""
        own = () if self.hub.has(Feature.PALETTES) else own_names(self.hub, PALETTE)
        return dict.fromkeys(own, Feature.PALETTES)

    def _all_options(self) -> Iterable[str]:
        own = sorted(own_names(self.hub, PALETTE), key=str.casefold)
        return [*self.hub.options.get(self.key, []), *own]

    async def async_added_to_hass(self) -> None:
        """Follow the library too."""
        await super().async_added_to_hass()
        self.update_on(LIBRARY_CHANGED)

    async def _send(self, option: str) -> None:
        async with loaded(self.hub, PALETTE, option, [self.light_id]):
            await super()._send(option)
