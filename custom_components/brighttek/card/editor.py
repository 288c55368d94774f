"""One open formula editor. A chain shows one draft at a time: that of whoever typed last."""

import asyncio
from collections.abc import Callable
from dataclasses import dataclass, field

from homeassistant.core import HomeAssistant
from homeassistant.helpers import entity_registry as er
from homeassistant.util.hass_dict import HassKey

from ..client import Action, BridgeError, RefusedError
from ..const import DOMAIN, LOGGER
from ..features.library import defining
from ..features.library.loading import Loader
from ..features.library.store import LIBRARY, Effect
from ..hub.user_errors import require_action, require_feature, translated_errors
from ..leds.table import Feature
from . import description
from .description import Place
from .draft import Draft

# Each chain has a stage, which is found by the id of its subentry.
_STAGES: HassKey[dict[str | None, "_Stage"]] = HassKey(f"{DOMAIN}_stages")
_TRY_AGAIN_S = 0.25


@dataclass
class _Stage:
    lock: asyncio.Lock = field(default_factory=asyncio.Lock)
    editor: "Editor | None" = None  # This editor has a draft on the chain.


class Editor:
    """It looks its chain up each time, and so outlasts a reload."""

    def __init__(
        self, hass: HomeAssistant, entity_id: str, origin: Effect | None, on_end: Callable[[], None]
    ) -> None:
        """`origin` is the own effect that it may replace. `on_end` is told when a draft ends."""
        self._hass = hass
        self._origin = origin
        self._on_end = on_end
        self._light_id = description.id_of(hass, entity_id)
        entity = er.async_get(hass).entities[entity_id]
        self._entry_id, self._subentry_id = str(entity.config_entry_id), entity.config_subentry_id
        self._stage = hass.data.setdefault(_STAGES, {}).setdefault(self._subentry_id, _Stage())
        self._draft: Draft | None = None
        self._is_closed = False

    def _place(self) -> Place:
        place = description.find_chain(self._hass, self._entry_id, self._subentry_id)
        if not (place and place.hub.runs(place.chain.id)):
            raise BridgeError("it is not connected")
        return place

    async def _end(self, place: Place | None) -> None:
        draft, self._draft, self._stage.editor = self._draft, None, None
        if draft:
            await draft.forget(place)
            if not self._is_closed:
                self._on_end()

    async def _discard(self) -> None:
        if self._draft:
            place = self._place()
            try:
                await self._draft.undo(place)
            except RefusedError as error:
                LOGGER.warning("The bridge %s refused a former effect: %s", place.hub.mac, error)
            await self._end(place)

    async def _show(self, effect: Effect) -> Draft:
        place = self._place()
        require_action(place.hub, Action.LOAD_OWN)
        place.hub.features.get(Loader)  # This raises if the library has failed on the bridge.
        require_feature(place.hub, Feature.FORMULAS)
        if self._is_closed or not place.hub.runs(self._light_id):
            raise BridgeError("the editor or its light has gone")
        if self._draft and self._draft.runs(place):
            await self._draft.load(place, effect)
            return self._draft
        if self._stage.editor:
            await self._stage.editor._discard()
        draft = Draft(self._hass, place, self._light_id)
        await draft.load(place, effect)
        self._draft, self._stage.editor = draft, self
        await draft.start(place)
        return draft

    async def show(self, formula: str, **more: str | None) -> None:
        """Run a version on the light. A mistake leaves the last one running."""
        async with self._stage.lock:
            effect = await defining.check_draft(self._hass, formula, **more)
            with translated_errors():
                await self._show(effect)

    def _check_free(self, effect: Effect) -> None:
        if self._hass.data[LIBRARY].effects.get(effect.name) not in (None, self._origin, effect):
            raise defining.Mistake("name", "effect_exists", name=effect.name)

    async def save(self, name: str, formula: str, *, replace: bool, **more: str | None) -> str:
        """Define the effect, and leave it running. Returns its stored name."""
        async with self._stage.lock:
            effect = await defining.check_effect(self._hass, name, formula, **more)
            with translated_errors():
                draft = await self._show(effect)
                if not replace:
                    self._check_free(effect)
                self._origin = effect
                await self._hass.data[LIBRARY].put_effect(effect)
                place = self._place()
                await draft.rename(place, effect.name)
                await self._end(place)
            return effect.name

    def _is_deleted(self) -> bool:
        entry = self._hass.config_entries.async_get_entry(self._entry_id)
        return not entry or self._subentry_id not in entry.subentries

    async def close(self, *, wait: bool = True) -> None:
        """Discard. With `wait`, that is made up for when a bridge that is away comes back."""
        self._is_closed = True
        while True:
            async with self._stage.lock:
                try:
                    return await self._discard()
                except BridgeError:
                    if not wait or self._is_deleted():
                        return await self._end(None)
            await asyncio.sleep(_TRY_AGAIN_S)
