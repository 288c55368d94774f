"""The actions that read and set effects' clocks, so that lights can run in step.

A clock is stated for a tick of this bridge, so the time that a message takes does not matter.
"""

from time import ticks_diff, ticks_ms

from micropython import const

from ..checked import integer, integers, parse, text
from ..refusal import Refusal
from ..render.layer import LAPS, LAST, PACE, REMAINDER, TIME

TYPE_CHECKING = False
if TYPE_CHECKING:
    from array import array
    from collections.abc import Generator

    from ..checked import Action, Fields
    from ..layout.running import Layout
    from ..lights.light import Light
    from .connection import Connection
    from .context import Context

_MOST_LIGHTS = const(16)
_WRAP_MS = const(0x8000000)  # A clock that reaches twice this time goes back by it.


def _running(
    layout: "Layout", fields: "Fields"
) -> "Generator[None, None, list[tuple[Light, array[int]]]]":
    """Return those of a request's lights that draw an effect themselves, with their vectors."""
    ids = fields.get("lights", [])
    if not isinstance(ids, list) or len(ids) > _MOST_LIGHTS:
        raise Refusal("invalid", "lights must be up to %d ids" % _MOST_LIGHTS)
    running = []
    for light_id in integers({"lights": ids}, "lights", len(ids), 1, 0xFFFFFF):
        yield
        if found := layout.find(light_id):
            chain, light = found
            layer = chain.layer(light)
            if light.is_lit() and layer.effect and not chain.stack.live:
                running.append((light, layer.vector))
    return running


def _moved(
    time: int, remainder: int, laps: int, elapsed_ms: int, pace: int
) -> "tuple[int, int, int]":
    """Return a clock's time, remainder and laps as they are `elapsed_ms` later."""
    passed = elapsed_ms * pace + remainder
    time += passed >> 8
    more_laps = max(-laps, time // _WRAP_MS - 1)
    return max(0, time - more_laps * _WRAP_MS), passed & 255, laps + more_laps


def get_phase(context: "Context", client: "Connection", request: str) -> "Action":
    running = yield from _running(context.layout, parse(request))
    now = ticks_ms()  # Nothing yields from here on, so the answer leaves at this tick.
    lights = [
        (light.id, light.effect, v[PACE])
        + _moved(v[TIME], v[REMAINDER], v[LAPS], ticks_diff(now, v[LAST]), v[PACE])
        for light, v in running
    ]
    return {"tick": now, "lights": lights}


def set_phase(context: "Context", client: "Connection", request: str) -> "Action":
    fields = parse(request)
    tick = integer(fields, "tick", 0, 0x3FFFFFFF)
    time = integer(fields, "time", 0, 2 * _WRAP_MS - 1)
    remainder = integer(fields, "remainder", 0, 255)
    laps = integer(fields, "laps", 0, 0xFFFFFF) if "laps" in fields else 0
    pace = integer(fields, "pace", 1, 2048)
    effect = text(fields, "effect", 255)
    running = yield from _running(context.layout, fields)
    now = ticks_ms()
    clock = _moved(time, remainder, laps, ticks_diff(now, tick), pace)
    for light, v in running:
        # A command may have changed the light in between.
        if light.effect == effect and v[PACE] == pace:
            v[TIME], v[REMAINDER], v[LAPS] = clock
            v[LAST] = now
    return None
