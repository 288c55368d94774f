"""Noticing that one call reaches several lights of a chain, as it does through an area or by voice.

Home Assistant hands each light its command separately, in no set order, with a shared context. A
script's steps share one too, so the commands must also be alike, and close in time.
"""

import time
from collections import defaultdict, deque
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from homeassistant.components.light import (
    ATTR_BRIGHTNESS_STEP,
    ATTR_BRIGHTNESS_STEP_PCT,
    LightEntity,
)
from homeassistant.const import EVENT_CALL_SERVICE, Platform
from homeassistant.core import CALLBACK_TYPE, Context, Event, HomeAssistant, callback

from ..client import CommandValues
from ..const import Relation

_LONGEST_S = 2
_REMEMBERED_CALLS = 32


class _Step(NamedTuple):
    size: float
    in_percent: bool

    def taken_from(self, brightness: int) -> int:
        """Return the brightness after the step, rounded as Home Assistant rounds it."""
        if self.in_percent:
            brightness = round((round(brightness / 255 * 100) + self.size) / 100 * 255)
        else:
            brightness += int(self.size)
        return min(max(brightness, 0), 255)


@dataclass
class _Call:
    context_id: str
    step: _Step | None
    request: object
    brightnesses_before: dict[LightEntity, int]  # A light that was off has 0.
    time_s: float = 0
    reached: set[LightEntity] = field(default_factory=set)

    def goes_on(self, light: LightEntity, step: _Step | None, request: object) -> bool:
        """Return whether a command is part of this call.

        A light's second step starts a new call. Anything else may come twice, through a group.
        """
        alike = light not in self.reached if step else request == self.request
        return alike and step == self.step and time.monotonic() - self.time_s <= _LONGEST_S


class Calls:
    """Remembers the last call to each chain of a bridge."""

    def __init__(self) -> None:
        self.lights_by_chain: defaultdict[int, list[LightEntity]] = defaultdict(list)
        self._last: dict[int, _Call] = {}
        self._steps: deque[tuple[str, _Step | None]] = deque(maxlen=_REMEMBERED_CALLS)

    def listen(self, hass: HomeAssistant) -> CALLBACK_TYPE:
        """Watch for relative steps, which reach each light as another absolute brightness."""

        @callback
        def is_for_lights(data: Mapping[str, Any]) -> bool:
            return bool(data["domain"] == Platform.LIGHT)

        @callback
        def note(event: Event) -> None:
            self.note_call(event.context, event.data["service_data"])

        return hass.bus.async_listen(EVENT_CALL_SERVICE, note, is_for_lights)

    def note_call(self, context: Context, data: Mapping[str, Any]) -> None:
        """Remember whether a call is a relative step. Its data has passed the light's schema."""
        size = data.get(ATTR_BRIGHTNESS_STEP) or data.get(ATTR_BRIGHTNESS_STEP_PCT)
        step = _Step(float(size), ATTR_BRIGHTNESS_STEP_PCT in data) if size else None
        self._steps.appendleft((context.id, step))

    def relate(
        self,
        chain_id: int,
        light: LightEntity,
        context: Context | None,
        values: CommandValues,
        picture_name: str | None = None,
    ) -> tuple[Relation | None, CommandValues]:
        """Note a command. Returns how it relates to the last one on its chain, and what to send.

        A step starts from the brightness that the light had before the call, because the call's
        earlier commands may have changed it since.
        """
        # Commands for different pictures are not one call, though the bridge gets the same effect.
        request = values, picture_name
        call = self._last.pop(chain_id, None)
        if not context:
            return None, values
        step = next((step for context_id, step in self._steps if context_id == context.id), None)
        is_down = step and step.size < 0
        relation = Relation.STEP_DOWN if is_down else None
        if call and call.context_id == context.id and call.goes_on(light, step, request):
            relation = Relation.SAME_DIMMING if is_down else Relation.SAME_CALL
            if step:
                brightness = step.taken_from(call.brightnesses_before[light])
                values = values | {"state": brightness > 0, "brightness": brightness / 255}
        else:
            lights = self.lights_by_chain[chain_id] if step else ()
            before = {each: (each.is_on and each.brightness) or 0 for each in lights}
            call = _Call(context.id, step, request, before)
        call.reached.add(light)
        call.time_s = time.monotonic()
        self._last[chain_id] = call
        return relation, values
