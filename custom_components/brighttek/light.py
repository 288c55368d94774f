"""A light for each chain and each zone."""

from collections.abc import Iterable
from typing import Any

from homeassistant.components.light import (
    ATTR_BRIGHTNESS,
    ATTR_COLOR_TEMP_KELVIN,
    ATTR_EFFECT,
    ATTR_FLASH,
    ATTR_RGB_COLOR,
    ATTR_TRANSITION,
    EFFECT_OFF,
    FLASH_LONG,
    LightEntity,
    LightEntityDescription,
)
from homeassistant.components.light.const import ColorMode, LightEntityFeature
from homeassistant.core import HomeAssistant, callback
from homeassistant.exceptions import ServiceValidationError
from homeassistant.helpers.dispatcher import async_dispatcher_send
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .client import LightState
from .const import DOMAIN, EFFECT_SENT
from .entity import BrighttekEntity, add_for_each_light, translated_errors
from .features.in_step.groups import STEPPING
from .features.library.loading import EFFECT, Loader
from .features.library.store import LIBRARY_CHANGED
from .features.pictures.placing import Pictures
from .features.pictures.store import PICTURES_CHANGED, Picture, picture_store
from .hub import BrighttekConfigEntry, Hub
from .hub.light_calls import Calls
from .hub.listed_features import require_feature
from .leds.colour import MAX_KELVIN, MIN_KELVIN
from .leds.settings import Chain, Zone
from .leds.table import Feature
from .text.effect_names import PIXELS, SOLID, WITH_ZONES, find

PARALLEL_UPDATES = 0
_DESCRIPTION = LightEntityDescription(key="light", translation_key="light")
_ALEXA_MIREDS = "color_temp"


async def async_setup_entry(
    hass: HomeAssistant,
    entry: BrighttekConfigEntry,
    async_add_entities: AddConfigEntryEntitiesCallback,
) -> None:
    """Set up the lights."""
    hub = entry.runtime_data
    calls = Calls()
    entry.async_on_unload(calls.listen(hass))
    store = await picture_store(hass)
    pictures: dict[int, Pictures] = {}  # by chain

    async def follow() -> None:
        for chain in hub.chains.values():
            pictures.setdefault(chain.id, Pictures(hub, store, chain)).chain = chain
        await store.keep_only(entry.entry_id, [i for c in hub.chains.values() for i in c.ids])

    hub.chain_followers.append(follow)
    await follow()
    await add_for_each_light(
        hub,
        async_add_entities,
        lambda chain, zone: [BrighttekLight(hub, calls, pictures[chain.id], chain, zone)],
    )


class BrighttekLight(BrighttekEntity, LightEntity):
    """A chain, or a zone of one."""

    _unrecorded_attributes = frozenset({_ALEXA_MIREDS})
    _attr_min_color_temp_kelvin = MIN_KELVIN
    _attr_max_color_temp_kelvin = MAX_KELVIN
    _attr_supported_features = (
        LightEntityFeature.EFFECT | LightEntityFeature.FLASH | LightEntityFeature.TRANSITION
    )

    def __init__(
        self, hub: Hub, calls: Calls, pictures: Pictures, chain: Chain, zone: Zone | None
    ) -> None:
        super().__init__(hub, _DESCRIPTION, chain, zone)
        self._calls = calls
        self._loader = hub.part(Loader)
        self.pictures = pictures
        self._unconfirmed = 0  # commands that the bridge has yet to answer
        self.follow(chain, zone)
        self._attr_name = zone.name if zone else None
        self._attr_supported_color_modes = {ColorMode.COLOR_TEMP, ColorMode.RGB}
        self._read()

    def follow(self, chain: Chain, zone: Zone | None) -> None:
        """Take up the part and the length, which the actions need."""
        super().follow(chain, zone)
        self.chain = chain
        self.pixels = zone.last - zone.first + 1 if zone else chain.length
        self.row = chain.row(zone)

    def withheld(self) -> dict[str, Feature]:
        """Return the formulas and the paintings, if the bridge lacks them."""
        names: dict[str, Feature] = {}
        if not self.hub.has(Feature.FORMULAS):
            names |= dict.fromkeys(self._loader.names(EFFECT), Feature.FORMULAS)
        if not self.hub.has(Feature.PAINTING):
            names |= dict.fromkeys((PIXELS, *self.pictures.names(self.light_id)), Feature.PAINTING)
        return names

    def _read(self) -> None:
        listed = self.hub.options.get(self.key, [])
        end = listed.index(PIXELS) if PIXELS in listed else 0  # of the firmware's effects
        effects = sorted([*listed[:end], *self._loader.names(EFFECT)], key=str.casefold)
        pictures = self.pictures.names(self.light_id)
        every, withheld = (EFFECT_OFF, *effects, *listed[end:], *pictures), self.withheld()
        self._attr_effect_list = [name for name in every if name not in withheld]
        if isinstance(state := self.reported, LightState):
            if not self._unconfirmed:
                self._attr_is_on = state.on
                self._attr_brightness = state.brightness
            self._attr_color_mode = ColorMode.COLOR_TEMP if state.is_white else ColorMode.RGB
            if not state.has_colour:
                self._attr_color_mode = ColorMode.BRIGHTNESS
            self._attr_rgb_color = state.rgb
            self._attr_color_temp_kelvin = state.kelvin
            self._attr_effect = self.pictures.label(self.light_id, state.effect or EFFECT_OFF)
            # Home Assistant's replies to Alexa have a colour temperature only if this attribute
            # exists, in mireds. Rounding down makes it convert back to the same kelvin.
            self._attr_extra_state_attributes = {_ALEXA_MIREDS: 10**9 // state.kelvin / 1000}

    @callback
    def _on_update(self) -> None:
        self.pictures.check()
        self._read()
        super()._on_update()

    async def async_added_to_hass(self) -> None:
        """Catch up on what came since the entity was made."""
        await super().async_added_to_hass()
        siblings = self._calls.lights[self.chain.id]
        siblings.append(self)
        self.async_on_remove(lambda: siblings.remove(self))
        self.update_on(PICTURES_CHANGED)
        self.update_on(LIBRARY_CHANGED)
        self.pictures.check()
        self._read()

    def _find_effect(self, name: str) -> str:
        names = self.effect_list or []
        combined = [effect + WITH_ZONES for effect in (SOLID, *names)]
        if effect := find(name, (*names, "None", SOLID, *combined)):
            return EFFECT_OFF if effect == SOLID else effect
        for effect, feature in self.withheld().items():
            if find(name, (effect, effect + WITH_ZONES)):
                require_feature(self.hub, feature)
        raise ServiceValidationError(
            translation_domain=DOMAIN,
            translation_key="unknown_effect",
            translation_placeholders={"effect": name, "effects": ", ".join(names)},
        )

    async def _send(
        self, values: dict[str, Any], kwargs: dict[str, Any], picture: Picture | None = None
    ) -> None:
        if ATTR_TRANSITION in kwargs:
            values["transition_length"] = kwargs[ATTR_TRANSITION]
        if ATTR_FLASH in kwargs:
            values["flash_length"] = 10 if kwargs[ATTR_FLASH] == FLASH_LONG else 2
            with translated_errors():
                await self.hub.command(self.key, **values)
            return
        # Commands for different pictures are not one call, though the bridge gets the same effect.
        named = values | {"picture": picture and picture.name}
        relation, named = self._calls.relate(self.chain.id, self, self._context, named)
        values = {key: value for key, value in named.items() if key != "picture"}
        # Home Assistant adds a relative step to what the entity says, so it says this at once.
        self._attr_is_on = values["state"]
        if values.get("brightness"):
            self._attr_brightness = round(values["brightness"] * 255)
        self._unconfirmed += 1
        try:
            with translated_errors():
                async with self.pictures.sending(self.light_id, values.get("effect"), picture):
                    await self.hub.command(self.key, relation, **values)
        finally:
            self._unconfirmed -= 1
            self._on_update()

    def _taking(self, effect: str) -> Iterable[int]:
        """Return the lights whose effect a command replaces. A chain's takes its zones along."""
        unites = self.light_id == self.chain.id and not effect.endswith(WITH_ZONES)
        return self.chain.ids if unites else [self.light_id]

    async def _send_effect(self, values: dict[str, Any], kwargs: dict[str, Any]) -> None:
        saved = self.pictures.find(self.light_id, kwargs[ATTR_EFFECT])
        if saved:
            require_feature(self.hub, Feature.PAINTING)
        picture, effect = saved or (None, self._find_effect(kwargs[ATTR_EFFECT]))
        context = self._context
        light_ids = () if ATTR_FLASH in kwargs else self._taking(effect)
        with translated_errors():
            async with self._loader.loaded(EFFECT, effect.removesuffix(WITH_ZONES), light_ids):
                self._context = context  # which loading may have outlasted
                await self._send(values | {"effect": effect}, kwargs, picture)
        if ATTR_FLASH not in kwargs:
            async_dispatcher_send(self.hass, EFFECT_SENT, self, context, effect)
            await self.hass.data[STEPPING].settled(self)

    async def async_turn_on(self, **kwargs: Any) -> None:
        """Turn on, or flash and go back to how it was."""
        values: dict[str, Any] = {"state": True}
        if ATTR_BRIGHTNESS in kwargs:
            values["brightness"] = kwargs[ATTR_BRIGHTNESS] / 255
        if ATTR_RGB_COLOR in kwargs:
            values["rgb"] = tuple(value / 255 for value in kwargs[ATTR_RGB_COLOR])
        if ATTR_COLOR_TEMP_KELVIN in kwargs:
            values["color_temperature"] = 1e6 / max(kwargs[ATTR_COLOR_TEMP_KELVIN], MIN_KELVIN)
        if ATTR_EFFECT in kwargs:
            await self._send_effect(values, kwargs)
        else:
            await self._send(values, kwargs)

    async def async_turn_off(self, **kwargs: Any) -> None:
        """Turn off. On the bridge a flash changes nothing, so it is a command of its own."""
        await self._send({"state": False}, {k: v for k, v in kwargs.items() if k != ATTR_FLASH})
        if ATTR_FLASH in kwargs:
            await self._send({}, kwargs)
