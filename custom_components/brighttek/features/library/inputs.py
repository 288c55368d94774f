"""Following the entities that own effects have as `a` and `b`."""

import contextlib
import math
from typing import Final

from homeassistant.const import STATE_UNKNOWN
from homeassistant.core import (
    CALLBACK_TYPE,
    Event,
    EventStateChangedData,
    HomeAssistant,
    callback,
)
from homeassistant.helpers.dispatcher import async_dispatcher_connect, async_dispatcher_send
from homeassistant.helpers.event import async_track_state_change_event
from homeassistant.helpers.state import state_as_number
from homeassistant.util.hass_dict import HassKey

from ...client import FormulaInputs
from ...const import DOMAIN
from .store import LIBRARY_CHANGED, Effect, Library

INPUTS: HassKey["Inputs"] = HassKey(f"{DOMAIN}_inputs")
# This is dispatched with the name of an effect whose inputs have changed.
INPUTS_CHANGED: Final = f"{DOMAIN}_inputs_changed"
_LARGEST = 32767


class Inputs:
    """Keeps the last number that each followed entity had."""

    def __init__(self, hass: HomeAssistant, library: Library) -> None:
        self._hass = hass
        self._library = library
        self._numbers: dict[str, float] = {}
        self._stop: CALLBACK_TYPE = lambda: None
        async_dispatcher_connect(hass, LIBRARY_CHANGED, self.follow)
        self.follow()

    def of(self, effect: Effect) -> FormulaInputs:
        """Return an effect's inputs, within the range that a formula can hold."""
        numbers = (self._read(entity_id) if entity_id else 0 for entity_id in (effect.a, effect.b))
        return FormulaInputs(*(each and min(max(each, -_LARGEST), _LARGEST) for each in numbers))

    def _read(self, entity_id: str) -> float | None:
        state = self._hass.states.get(entity_id)
        if state and state.state != STATE_UNKNOWN:  # Home Assistant would count that as 0.
            with contextlib.suppress(ValueError):
                if math.isfinite(number := state_as_number(state)):
                    self._numbers[entity_id] = number
        return self._numbers.get(entity_id)

    def _effects(self) -> list[Effect]:
        return [*self._library.effects.values(), *self._library.drafts.values()]

    @callback
    def follow(self, name: str = "") -> None:
        """Take up a change of the effects or the drafts."""
        effects = self._effects()
        entity_ids = {each for effect in effects for each in (effect.a, effect.b) if each}
        self._numbers = {key: value for key, value in self._numbers.items() if key in entity_ids}
        for entity_id in entity_ids:
            self._read(entity_id)
        self._stop()
        self._stop = async_track_state_change_event(self._hass, entity_ids, self._on_state)

    @callback
    def _on_state(self, event: Event[EventStateChangedData]) -> None:
        entity_id = event.data["entity_id"]
        self._read(entity_id)
        for effect in self._effects():
            if entity_id in (effect.a, effect.b):
                async_dispatcher_send(self._hass, INPUTS_CHANGED, effect.name)
