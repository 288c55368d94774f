"""The base of all Brighttek entities."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers.device_registry import DeviceInfo
from homeassistant.helpers.entity import Entity, EntityDescription
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .bridge import BridgeError, RefusedError, State
from .const import DOMAIN, MANUFACTURER, Kind
from .hub import Hub
from .leds.settings import Chain, Zone


@contextmanager
def translated_errors() -> Iterator[None]:
    """Turn a failed call to the bridge into an error for the user."""
    try:
        yield
    except BridgeError as error:
        out_of_memory = isinstance(error, RefusedError) and error.code == "no_memory"
        raise HomeAssistantError(
            translation_domain=DOMAIN,
            translation_key="no_memory" if out_of_memory else error.reason,
            translation_placeholders={"detail": str(error)},
        ) from error


class BrighttekEntity(Entity):
    """An entity of a bridge, a chain or a zone. Its description's key names its `Kind`."""

    _attr_has_entity_name = True
    _attr_should_poll = False

    def __init__(
        self,
        hub: Hub,
        description: EntityDescription,
        chain: Chain | None = None,
        zone: Zone | None = None,
    ) -> None:
        self.hub = hub
        self.entity_description = description
        self.light_id = zone.id if zone else chain.id if chain else 0
        self._attr_unique_id = f"{hub.mac}_{self.light_id}_{description.key}"
        self._attr_device_info = DeviceInfo(identifiers={(DOMAIN, hub.mac)})
        if chain:
            self._attr_device_info = DeviceInfo(
                identifiers={(DOMAIN, f"{hub.mac}_{chain.id}")},
                manufacturer=MANUFACTURER,
                model=f"{chain.pixels} × {chain.part.description}",
                model_id=chain.part.number,
                name=chain.name,
                via_device_id=hub.device_id,
            )
        if zone:
            self._attr_translation_key = f"zone_{description.key}"
            self._attr_translation_placeholders = {"zone": zone.name}

    @property
    def key(self) -> int:
        """Return the entity's key on the bridge."""
        return Kind[self.entity_description.key.upper()].key(self.light_id)

    @property
    def reported(self) -> State:
        """Return what the bridge last said."""
        return self.hub.states.get(self.key)

    @property
    def available(self) -> bool:
        """Return whether the bridge is there and has this entity."""
        return self.hub.online and self.key in self.hub.states

    async def async_added_to_hass(self) -> None:
        """Follow the bridge."""
        self.async_on_remove(self.hub.listen(self.key, self._on_update))

    def _on_update(self) -> None:
        self.async_write_ha_state()


def add_for_each_light(
    hub: Hub,
    async_add_entities: AddConfigEntryEntitiesCallback,
    create: Callable[[Chain, Zone | None], list[BrighttekEntity]],
) -> None:
    """Add the entities of every chain and zone to the chain's subentry."""
    for subentry_id, chain in hub.chains.items():
        entities = [entity for zone in (None, *chain.zones) for entity in create(chain, zone)]
        async_add_entities(entities, config_subentry_id=subentry_id)
