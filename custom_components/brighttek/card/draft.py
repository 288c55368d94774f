"""A formula that runs on one light while it is typed, and the way back from it."""

import itertools
from dataclasses import replace

from homeassistant.core import HomeAssistant

from ..client import Action, BridgeError
from ..features.library.inputs import INPUTS
from ..features.library.loading import EFFECT, Loader
from ..features.library.store import LIBRARY, Effect
from ..text.effect_names import FOLLOWING, SOLID, WITH_ZONES
from . import settings
from .description import Place
from .older_snapshot import OlderSnapshot
from .settings import Settings
from .snapshot import Snapshot

_NUMBERS = itertools.count(1)


class Draft:
    """A draft on one light. Its methods raise BridgeError, and must not overlap on one chain."""

    def __init__(self, hass: HomeAssistant, place: Place, light_id: int) -> None:
        self._hass = hass
        self._light_id = light_id
        self._name = f"Draft  {next(_NUMBERS)}"  # No stored name has two spaces in a row.
        self._before = settings.read(place)
        is_current = place.hub.link.offers(Action.GET_STATE)
        self._snapshot = Snapshot(light_id) if is_current else OlderSnapshot(place, light_id)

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
        """Show the draft. A chain that is lit keeps its zones as they are."""
        before, is_chain = self._before, self._light_id == place.chain.id
        await self._snapshot.take(place)
        self._before = before._replace(effect=self._snapshot.chains_effect)
        if is_chain and before.zones and not before.lit:
            # Without a brightness, the chain would take that of its brightest zone.
            brightness = self._snapshot.chains_brightness / 255
            await settings.send(
                place, self._light_id, True, effect=self._name, brightness=brightness
            )
        else:
            effect = self._name + WITH_ZONES * bool(is_chain and before.lit)
            await settings.send(place, self._light_id, True, effect=effect)
        await self._snapshot.note_draft(place)

    def _former(self, zone_id: int, now: Settings) -> str:
        if state := self._before.zones.get(zone_id):
            return str(state.effect)
        return FOLLOWING if now.lit and zone_id in now.lit_zones else self._before.effect or SOLID

    async def rename(self, place: Place, name: str | None) -> None:
        """Replace the draft on all lights that have it, by `name` or by their former effect."""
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
        """Put the chain back. A light that somebody has set since only loses the draft."""
        await self._snapshot.put_back(place)
        await self.rename(place, None)

    async def forget(self, place: Place | None) -> None:
        """End it. A bridge that is away unloads it when it is back."""
        self._define(None)
        if place:
            await place.hub.features.run(Loader, lambda loader: loader.drop(self._name))
