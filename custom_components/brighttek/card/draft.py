"""A formula that runs on one light while it is typed, and the way back from it."""

import itertools
from dataclasses import replace

from homeassistant.core import HomeAssistant

from ..client import BridgeError
from ..features.library.inputs import INPUTS
from ..features.library.loading import EFFECT, Loader
from ..features.library.store import LIBRARY, Effect
from ..text.effect_names import FOLLOWING, SOLID, WITH_ZONES
from . import settings
from .description import Place
from .settings import Settings

_NUMBERS = itertools.count(1)


class Draft:
    """Its methods raise BridgeError, and must not overlap on one chain."""

    def __init__(self, hass: HomeAssistant, light_id: int, before: Settings) -> None:
        self._hass = hass
        self._light_id = light_id
        self._name = f"Draft  {next(_NUMBERS)}"  # no stored name has two spaces
        self._before = before
        self._remembered: Settings | None = None  # by a chain with zones that was dark
        self._shown: Settings | None = None

    def runs(self, place: Place) -> bool:
        """Return whether its light is on, and shows it."""
        now = settings.read(place)
        state = now.zones.get(self._light_id, now.lit)
        return bool(state and state.on and state.effect == self._name)

    def _define(self, effect: Effect | None) -> None:
        drafts = self._hass.data[LIBRARY].drafts
        drafts.pop(self._name, None)
        if effect:
            drafts[self._name] = replace(effect, name=self._name)
        self._hass.data[INPUTS].follow()

    async def load(self, place: Place, effect: Effect) -> None:
        """Give the bridge a version. If it refuses, the last one stays."""
        last = self._hass.data[LIBRARY].drafts.get(self._name)
        self._define(effect)
        try:
            async with place.hub.features.get(Loader).loaded(EFFECT, self._name):
                pass
        except BridgeError:
            self._define(last)
            raise

    async def start(self, place: Place) -> None:
        """Show it. A chain that is lit keeps its zones as they are."""
        before, is_chain = self._before, self._light_id == place.chain.id
        if before.zones and before.is_dark:
            self._remembered = await settings.read_remembered(place)
        if is_chain and before.zones and not before.lit:
            hidden = await settings.read_hidden(place)
            self._before = before._replace(effect=hidden.effect)
            # Without one, the chain would take its brightest zone's.
            brightness = (hidden.lit.brightness if hidden.lit else 255) / 255
            await settings.send(
                place, self._light_id, True, effect=self._name, brightness=brightness
            )
        else:
            effect = self._name + WITH_ZONES * bool(is_chain and before.lit)
            await settings.send(place, self._light_id, True, effect=effect)
        self._shown = settings.read(place)

    def _former(self, zone_id: int, now: Settings) -> str:
        if state := self._before.zones.get(zone_id):
            return str(state.effect)
        return FOLLOWING if now.lit and zone_id in now.lit_zones else self._before.effect or SOLID

    async def rename(self, place: Place, name: str | None) -> None:
        """Give the lights that have it another effect, or else their former, and nothing more."""
        now = settings.read(place)
        if now.effect == self._name:
            effect = (name or self._before.effect or SOLID) + WITH_ZONES
            await settings.send(place, place.chain.id, bool(now.lit), effect=effect)
        for zone_id, state in now.zones.items():
            if state and state.effect == self._name:
                await settings.send(
                    place, zone_id, state.on, effect=name or self._former(zone_id, now)
                )

    async def undo(self, place: Place) -> None:
        """Put back what it changed, but for what somebody has set since."""
        now, before = settings.read(place), self._before
        shown = self._shown or now  # it may have failed to start
        touched = {i: state for i, state in now.zones.items() if state != shown.zones.get(i)}
        is_alike = (now.effect, now.lit) == (shown.effect, shown.lit)
        if is_alike and self._light_id not in touched and now.zones.keys() == before.zones.keys():
            self._shown = None  # so that an attempt that is cut short can be repeated
            wanted = before._replace(zones=before.zones | touched)
            await settings.put_back(place, wanted)
            if self._remembered and wanted.is_dark and not touched:
                await settings.remember(place, self._remembered)
        await self.rename(place, None)

    async def forget(self, place: Place | None) -> None:
        """End it. A bridge that is away unloads it when it is back."""
        self._define(None)
        if place:
            await place.hub.features.run(Loader, lambda loader: loader.drop(self._name))
