"""Noticing that one call reaches several lights of a chain, as it does through an area or by voice.

Home Assistant hands each light its command separately, in no set order, with a shared context. A
script's steps share one too, so the commands must also be alike, and close in time.
"""

import time
from collections import deque
from collections.abc import Mapping
from typing import Any, NamedTuple

from homeassistant.components.light import ATTR_BRIGHTNESS_STEP, ATTR_BRIGHTNESS_STEP_PCT
from homeassistant.const import EVENT_CALL_SERVICE, Platform
from homeassistant.core import CALLBACK_TYPE, Context, Event, HomeAssistant, callback

from .const import Relation

_LONGEST_S = 2
_REMEMBERED_CALLS = 32


class _Sent(NamedTuple):
    context_id: str
    values: Mapping[str, Any]
    step: float
    time_s: float


class Calls:
    """The last command to each chain of a bridge."""

    def __init__(self) -> None:
        self._last: dict[int, _Sent] = {}
        self._steps: deque[tuple[str, float]] = deque(maxlen=_REMEMBERED_CALLS)

    def listen(self, hass: HomeAssistant) -> CALLBACK_TYPE:
        """Watch for relative steps, which reach each light as another absolute brightness."""

        @callback
        def is_for_lights(data: Mapping[str, Any]) -> bool:
            return bool(data["domain"] == Platform.LIGHT)

        @callback
        def note(event: Event) -> None:
            data = event.data["service_data"]
            step = data.get(ATTR_BRIGHTNESS_STEP) or data.get(ATTR_BRIGHTNESS_STEP_PCT) or 0
            self._steps.appendleft((event.context.id, float(step)))  # the schema has passed it

        return hass.bus.async_listen(EVENT_CALL_SERVICE, note, is_for_lights)

    def relate(
        self, chain_id: int, context: Context | None, values: Mapping[str, Any]
    ) -> Relation | None:
        """Note a command, and return how it stands to the last one on its chain."""
        last = self._last.pop(chain_id, None)
        if not context:
            return None
        step = next((step for context_id, step in self._steps if context_id == context.id), 0)
        sent = self._last[chain_id] = _Sent(context.id, values, step, time.monotonic())
        if not last or (last.context_id, last.step) != (context.id, step):
            return None
        if sent.time_s - last.time_s > _LONGEST_S or not (step or last.values == values):
            return None
        return Relation.SAME_DIMMING if step < 0 else Relation.SAME_CALL
