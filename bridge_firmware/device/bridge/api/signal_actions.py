"""The actions that lay named signals over a chain, and take them away."""

import struct
from time import ticks_ms

from micropython import const

from ..board import room
from ..checked import data, integer, integers, one_of, parse, text
from ..refusal import Refusal
from ..render.colour import DIMMEST, FULL, at_full_brightness, lightness
from ..small import features
from . import keys
from .lookup import light_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from ..checked import Action, Fields
    from ..render.colour import Calibration
    from ..render.layer import Layer
    from .connection import Connection
    from .context import Context

_MOST_SIGNALS = const(8)
_MOST_RUNS = const(64)
_NAME_BYTES = const(64)
_LONGEST_MS = const(86_400_000)
_MACHINE_BYTES = const(1500)
_DEPTH = const(4)


def _runs(fields: "Fields", layer: "Layer") -> "list[int]":
    """Return the first pixel and the end of each run, in the chain."""
    packed = data(fields, "runs")
    if len(packed) % 4 or len(packed) > 4 * _MOST_RUNS:
        raise Refusal("invalid", "runs must be up to %d of 4 bytes each" % _MOST_RUNS)
    runs = []
    for at in range(0, len(packed), 4):
        first, count = struct.unpack_from(">HH", packed, at)
        first += layer.first // 3
        if first + count > layer.end // 3:
            raise Refusal("invalid", "a run is past the end")
        runs += [first, first + count]
    return runs


def _duties(fields: "Fields", calibration: "Calibration") -> "list[int]":
    colour = calibration.colour(integers(fields, "rgb", 3, 0, 255))
    level = lightness(integer(fields, "brightness", 1, 255))
    colour[_DEPTH] = colour[_DEPTH] * (level - DIMMEST) // (FULL - DIMMEST)
    return at_full_brightness(colour)


def show_signal(context: "Context", client: "Connection", request: str) -> "Action":
    fields = parse(request)
    chain, light = light_of(context.layout, fields)
    stack = chain.stack
    name = text(fields, "name", _NAME_BYTES)
    if "\n" in name:
        raise Refusal("invalid", "name must be one line")
    duration_ms = integer(fields, "duration_ms", 1, _LONGEST_MS) if "duration_ms" in fields else 0
    runs, duties = _runs(fields, chain.layer(light)), _duties(fields, stack.calibration)
    yield
    features.use("signals")
    room.need_code("bridge.render.signal", _MACHINE_BYTES)
    from ..render.signal import PATTERNS, Signal

    one_of(fields, "pattern", PATTERNS)
    now = ticks_ms()
    stack.take_off(lambda item: item.is_over, now)
    names = stack.overlay.names() if stack.overlay else []
    if len(names) == _MOST_SIGNALS and name not in names:
        raise Refusal("too_many_signals", str(_MOST_SIGNALS))
    pattern = PATTERNS.index(fields["pattern"])
    stack.lay_over(Signal(name, duties, pattern, runs, duration_ms, now), now)
    chain.meter.settle_ms = 400
    context.clients.publish(keys.of(chain.base, keys.SIGNALS))
    return None


def clear_signal(context: "Context", client: "Connection", request: str) -> "Action":
    fields = parse(request)
    chain, light = light_of(context.layout, fields)
    layer = chain.layer(light)
    name = text(fields, "name", _NAME_BYTES) if "name" in fields else ""

    def is_meant(item: "Any") -> object:
        return item.name == name if name else item.name and item.lies_within(layer.first, layer.end)

    if chain.stack.take_off(is_meant, ticks_ms()):
        chain.meter.settle_ms = 400
        context.clients.publish(keys.of(chain.base, keys.SIGNALS))
    yield
    return None
