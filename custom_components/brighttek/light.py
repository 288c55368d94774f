"""A light for each chain and each zone."""

from collections.abc import Awaitable, Callable, Iterable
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
    LightEntityDescription,
)
from homeassistant.components.light.const import ColorMode, LightEntityFeature
from homeassistant.core import HomeAssistant, callback
from homeassistant.exceptions import ServiceValidationError
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback

from .client import CommandValues, LightState
from .const import DOMAIN, Relation
from .entity import ChainLight, add_for_each_light
from .features.in_step.groups import InStep
from .features.library.loading import EFFECT, Loader, loaded, own_names
from .features.library.store import LIBRARY_CHANGED
from .features.pictures.placing import ChainPictures, Pictures
from .features.pictures.store import PICTURES_CHANGED, Picture
from .hub import BrighttekConfigEntry, Hub
from .hub.light_calls import Calls
from .hub.user_errors import require_feature, translated_errors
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
    await add_for_each_light(
        hub, async_add_entities, lambda chain, zone: [BrighttekLight(hub, calls, chain, zone)]
    )


class BrighttekLight(ChainLight):
    """A chain, or a zone of one."""

    _unrecorded_attributes = frozenset({_ALEXA_MIREDS})
    _attr_min_color_temp_kelvin = MIN_KELVIN
    _attr_max_color_temp_kelvin = MAX_KELVIN
    _attr_supported_features = (
        LightEntityFeature.EFFECT | LightEntityFeature.FLASH | LightEntityFeature.TRANSITION
    )

    def __init__(self, hub: Hub, calls: Calls, chain: Chain, zone: Zone | None) -> None:
        super().__init__(hub, _DESCRIPTION, chain, zone)
        self._calls = calls
        self._unconfirmed_commands = 0
        self.follow(chain, zone)
        self._attr_name = zone.name if zone else None
        self._attr_supported_color_modes = {ColorMode.COLOR_TEMP, ColorMode.RGB}
        self._read()

    def _ask_pictures[T](self, question: Callable[[ChainPictures], T], default: T) -> T:
        return self.hub.features.ask(Pictures, lambda p: question(p.of(self.chain)), default)

    async def _tell_pictures(self, work: Callable[[ChainPictures], Awaitable[None]]) -> None:
        await self.hub.features.run(Pictures, lambda p: work(p.of(self.chain)))

    def _picture_names(self) -> list[str]:
        return self._ask_pictures(lambda pictures: pictures.names(self.light_id), [])

    def withheld(self) -> dict[str, Feature]:
        """Return the formulas and the paintings, if the bridge lacks them."""
        names: dict[str, Feature] = {}
        if not self.hub.has(Feature.FORMULAS):
            names |= dict.fromkeys(own_names(self.hub, EFFECT), Feature.FORMULAS)
        if not self.hub.has(Feature.PAINTING):
            names |= dict.fromkeys((PIXELS, *self._picture_names()), Feature.PAINTING)
        return names

    def _read(self) -> None:
        listed = self.hub.options.get(self.key, [])
        # The firmware lists its effects first, and from Pixels on the names that are not effects.
        end = listed.index(PIXELS) if PIXELS in listed else 0
        effects = sorted([*listed[:end], *own_names(self.hub, EFFECT)], key=str.casefold)
        pictures = self._picture_names()
        every, withheld = (EFFECT_OFF, *effects, *listed[end:], *pictures), self.withheld()
        self._attr_effect_list = [name for name in every if name not in withheld]
        if isinstance(state := self.reported, LightState):
            if not self._unconfirmed_commands:
                self._attr_is_on = state.on
                self._attr_brightness = state.brightness
            self._attr_color_mode = ColorMode.COLOR_TEMP if state.is_white else ColorMode.RGB
            if not state.has_colour:
                self._attr_color_mode = ColorMode.BRIGHTNESS
            self._attr_rgb_color = state.rgb
            self._attr_color_temp_kelvin = state.kelvin
            effect = state.effect or EFFECT_OFF
            self._attr_effect = self._ask_pictures(lambda p: p.label(self.light_id, effect), effect)
            # Home Assistant's replies to Alexa have a colour temperature only if this attribute
            # exists, in mireds. Rounding down makes it convert back to the same kelvin.
            self._attr_extra_state_attributes = {_ALEXA_MIREDS: 10**9 // state.kelvin / 1000}

    @callback
    def _on_update(self) -> None:
        self._read()
        super()._on_update()

    async def async_added_to_hass(self) -> None:
        """Follow the pictures and the library, and catch up on the state."""
        await super().async_added_to_hass()
        siblings = self._calls.lights_by_chain[self.chain.id]
        siblings.append(self)
        self.async_on_remove(lambda: siblings.remove(self))
        self.update_on(PICTURES_CHANGED)
        self.update_on(LIBRARY_CHANGED)
        self._read()

    def _find_effect(self, name: str) -> str:
        names = self.effect_list or []
        combined = [effect + WITH_ZONES for effect in (SOLID, *names)]
        if effect := find(name, (*names, "None", SOLID, *combined)):
            return EFFECT_OFF if effect == SOLID else effect
        for effect, feature in self.withheld().items():
            if find(name, (effect, effect + WITH_ZONES)):
                require_feature(self.hub, feature)
        for kind in (Loader, Pictures):  # The name may belong to one that has failed.
            self.hub.features.get(kind)
        raise ServiceValidationError(
            translation_domain=DOMAIN,
            translation_key="unknown_effect",
            translation_placeholders={"effect": name, "effects": ", ".join(names)},
        )

    async def _send(
        self, values: CommandValues, kwargs: dict[str, Any], picture: Picture | None = None
    ) -> None:
        if ATTR_TRANSITION in kwargs:
            values["transition_length"] = kwargs[ATTR_TRANSITION]
        if ATTR_FLASH in kwargs:
            values["flash_length"] = 10 if kwargs[ATTR_FLASH] == FLASH_LONG else 2
            with translated_errors():
                await self.hub.command(self.key, **values)
            return
        picture_name = picture.name if picture else None
        relation, values = self._calls.relate(
            self.chain.id, self, self._context, values, picture_name
        )
        # Home Assistant adds a relative step to the entity's state, so that changes at once.
        self._attr_is_on = bool(values["state"])
        if values.get("brightness"):
            self._attr_brightness = round(values["brightness"] * 255)
        self._unconfirmed_commands += 1
        try:
            with translated_errors():
                await self._command(values, relation, picture)
        finally:
            self._unconfirmed_commands -= 1
            self._on_update()

    async def _command(
        self, values: CommandValues, relation: Relation | None, picture: Picture | None
    ) -> None:
        effect = values.get("effect")
        if picture:
            pictures = self.hub.features.get(Pictures).of(self.chain)
            async with pictures.placing(self.light_id, effect, picture):
                await self.hub.command(self.key, relation, **values)
        else:
            await self._tell_pictures(lambda p: p.before_command(self.light_id, effect))
            await self.hub.command(self.key, relation, **values)
        await self._tell_pictures(ChainPictures.after_command)

    def _lights_that_take(self, effect: str) -> Iterable[int]:
        """Return the lights whose effect a command replaces, which may include the zones."""
        unites = self.light_id == self.chain.id and not effect.endswith(WITH_ZONES)
        return self.chain.ids if unites else [self.light_id]

    async def _send_effect(self, values: CommandValues, kwargs: dict[str, Any]) -> None:
        saved = self._ask_pictures(lambda p: p.find(self.light_id, kwargs[ATTR_EFFECT]), None)
        if saved:
            require_feature(self.hub, Feature.PAINTING)
        picture, effect = saved or (None, self._find_effect(kwargs[ATTR_EFFECT]))
        context = self._context
        light_ids = () if ATTR_FLASH in kwargs else self._lights_that_take(effect)
        with translated_errors():
            async with loaded(self.hub, EFFECT, effect.removesuffix(WITH_ZONES), light_ids):
                self._context = context  # Another call may have replaced it during the load.
                await self._send(values | {"effect": effect}, kwargs, picture)
        if ATTR_FLASH not in kwargs:
            await self.hub.features.run(
                InStep, lambda s: s.note_effect(self.light_id, context, effect)
            )

    async def async_turn_on(self, **kwargs: Any) -> None:
        """Turn on, or flash and go back to how it was."""
        values: CommandValues = {"state": True}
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
