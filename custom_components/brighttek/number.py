"""The speed and intensity of each light's effect."""

from homeassistant.components.number import NumberEntity, NumberEntityDescription, NumberMode
from homeassistant.core import HomeAssistant
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .entity import BrighttekEntity, add_for_each_light
from .hub import BrighttekConfigEntry
from .hub.user_errors import translated_errors

PARALLEL_UPDATES = 0
# Beside a slider, a phone cuts an entity's name off if its zone's name is longer than this.
_LETTERS_BESIDE_SLIDER = 8
# The numbers have no entity category, which would hide them from the scene editor.
_NUMBERS = [
    NumberEntityDescription(key=key, translation_key=key, native_step=1, mode=NumberMode.SLIDER)
    for key in ("speed", "intensity")
]


async def async_setup_entry(
    hass: HomeAssistant,
    entry: BrighttekConfigEntry,
    async_add_entities: AddConfigEntryEntitiesCallback,
) -> None:
    """Set up the numbers."""
    hub = entry.runtime_data
    await add_for_each_light(
        hub, async_add_entities, lambda *where: [EffectNumber(hub, d, *where) for d in _NUMBERS]
    )


class EffectNumber(BrighttekEntity, NumberEntity):
    """A setting from 0 to 100."""

    @property
    def mode(self) -> NumberMode:
        """Return a box where a slider would leave too little room for the name."""
        zone = self.translation_placeholders.get("zone", "")
        return NumberMode.BOX if len(zone) > _LETTERS_BESIDE_SLIDER else super().mode

    @property
    def suggested_object_id(self) -> str | None:
        """Keep "effect" in a zone's entity id. Its name has no room for that on a phone."""
        if zone := self.translation_placeholders.get("zone"):
            return f"{zone} effect {self.entity_description.key}"
        return super().suggested_object_id

    @property
    def native_value(self) -> int | None:
        """Return the setting."""
        return round(self.reported) if isinstance(self.reported, float) else None

    async def async_set_native_value(self, value: float) -> None:
        """Change the setting."""
        with translated_errors():
            await self.hub.command(self.key, state=value)
