"""The base of all Brighttek entities."""

from collections.abc import Callable

from homeassistant.components.light import LightEntity
from homeassistant.core import callback
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers.device_registry import DeviceInfo
from homeassistant.helpers.dispatcher import async_dispatcher_connect
from homeassistant.helpers.entity import Entity, EntityDescription
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .client import State
from .const import DOMAIN, MANUFACTURER, Kind
from .hub import Hub
from .hub.registry import unique_id
from .leds.settings import Chain, Zone
from .leds.table import Feature


def _chain_device(hub: Hub, chain: Chain) -> DeviceInfo:
    return DeviceInfo(
        identifiers={(DOMAIN, f"{hub.mac}_{chain.id}")},
        manufacturer=MANUFACTURER,
        model=f"{chain.pixels} × {chain.part.description}",
        model_id=chain.part.number,
        name=chain.name,
        via_device_id=hub.device_id,
    )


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
        self._attr_unique_id = unique_id(hub, self.light_id, description.key)
        self._attr_device_info = DeviceInfo(identifiers={(DOMAIN, hub.mac)})
        if chain:
            self._attr_device_info = _chain_device(hub, chain)
        if zone:
            self._attr_translation_key = f"zone_{description.key}"
            self._attr_translation_placeholders = {"zone": zone.name}

    def follow(self, chain: Chain, zone: Zone | None) -> None:
        """Take up an edit of the entity's chain or zone."""
        if self.device_entry:
            device = _chain_device(self.hub, chain)
            dr.async_get(self.hub.hass).async_update_device(
                self.device_entry.id,
                model=device["model"],
                model_id=device["model_id"],
                name=device["name"],
            )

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
        """Return whether the bridge is connected and has this entity."""
        return self.hub.online and self.key in self.hub.states

    def withheld(self) -> dict[str, Feature]:
        """Return the choices that are not offered, each with the feature that the bridge lacks."""
        return {}

    async def async_added_to_hass(self) -> None:
        """Follow the bridge."""
        self.async_on_remove(self.hub.listen(self.key, self._on_update))

    def update_on(self, topic: str) -> None:
        """Also update whenever Home Assistant's dispatcher sends a topic."""
        update = callback(lambda *_: self._on_update())
        self.async_on_remove(async_dispatcher_connect(self.hass, topic, update))

    def _on_update(self) -> None:
        self.async_write_ha_state()


class ChainLight(BrighttekEntity, LightEntity):
    """The light of a chain or a zone, as far as the actions need to know it."""

    chain: Chain
    pixels: int
    row: int  # This is the number of pixels in one row. A line is a single row.

    def follow(self, chain: Chain, zone: Zone | None) -> None:
        """Take up the chain's part and the light's length."""
        super().follow(chain, zone)
        self.chain = chain
        self.pixels = zone.last - zone.first + 1 if zone else chain.length
        self.row = chain.row(zone)


async def add_for_each_light(
    hub: Hub,
    async_add_entities: AddConfigEntryEntitiesCallback,
    create: Callable[[Chain, Zone | None], list[BrighttekEntity]],
) -> None:
    """Add the entities of every chain and zone to the chain's subentry, now and after each edit."""
    # A light's id gives its zone's name, if it is a zone, and its entities.
    added: dict[int, tuple[str | None, list[BrighttekEntity]]] = {}

    async def follow() -> None:
        before = added.copy()
        added.clear()
        for subentry_id, chain in hub.chains.items():
            new: list[BrighttekEntity] = []
            for zone in (None, *chain.zones):
                light_id, name = (zone.id, zone.name) if zone else (chain.id, None)
                old_name, entities = before.get(light_id, (None, []))
                if entities and name == old_name:
                    for entity in entities:
                        entity.follow(chain, zone)
                else:
                    # An entity takes its name when it is added, so a renamed zone gets new ones.
                    # A disabled entity was never added, and has no `hass`.
                    for entity in entities:
                        if entity.hass:
                            await entity.async_remove()
                    entities = create(chain, zone)
                    new += entities
                added[light_id] = name, entities
            if new:
                async_add_entities(new, config_subentry_id=subentry_id)

    hub.chain_followers.append(follow)
    await follow()


async def add_for_each_chain(
    hub: Hub,
    async_add_entities: AddConfigEntryEntitiesCallback,
    create: Callable[[Chain], list[BrighttekEntity]],
) -> None:
    """Add the entities that every chain has and zones lack, now and after each edit."""
    await add_for_each_light(
        hub, async_add_entities, lambda chain, zone: [] if zone else create(chain)
    )
