"""The actions that say what single pixels show."""

import struct
from time import ticks_add, ticks_ms

from micropython import const

from ..board import chip
from ..checked import data, integer, integers, parse
from ..lights.light import PIXELS, Command
from ..refusal import Refusal
from ..render.colour import at_full_brightness
from ..render.limit import PLACE, UA, WIDE
from ..render.marker import Marker
from ..render.paint import fill
from ..small import heap
from .lookup import light_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Any

    from ..checked import Action
    from ..lights.chain import Chain
    from ..lights.light import Light
    from ..render.limit import Limiter
    from .connection import Connection
    from .context import Context

_RUN_BYTES = const(7)  # A run has its first pixel, a count and a colour.
_PATTERN_BYTES = const(8192)


def _paint(chain: "Chain", light: "Light", first: int, count: int, duties: "Sequence[int]") -> None:
    layer = chain.layer(light)
    start = layer.first + 3 * first
    fill(chain.stack.canvas, start, min(start + 3 * count, layer.end), 3, *duties)


def _prime(chain: "Chain", light: "Light", clear: bool) -> None:
    """Start a light's painting from its plain colour, if that is showing, or else from black."""
    source = light if light.own else chain.base
    ground: Sequence[int] = (0, 0, 0)
    shows = source.is_lit() or (light is chain.base and chain.is_on())
    if shows and source.effect == PIXELS and not clear:
        return
    if source.on and not (source.effect or clear):
        ground = at_full_brightness(source.colour(chain.stack.calibration))
    _paint(chain, light, 0, light.pixels, ground)


def set_pixels(context: "Context", client: "Connection", request: str) -> "Action":
    fields = parse(request)
    chain, light = light_of(context.layout, fields)
    stack = chain.stack
    runs = data(fields, "runs")
    if len(runs) % _RUN_BYTES:
        raise Refusal("invalid", "runs must be 7 bytes each")
    for at in range(0, len(runs), _RUN_BYTES):
        end = sum(struct.unpack_from(">HH", runs, at))
        if end > light.pixels:
            raise Refusal("invalid", "pixel %d is past the end" % (end - 1))
    stack.make_canvas()
    if fields.get("first", True):
        _prime(chain, light, bool(fields.get("clear")))
    for at in range(0, len(runs), _RUN_BYTES):
        first, count = struct.unpack_from(">HH", runs, at)
        _paint(chain, light, first, count, stack.calibration.pixel(runs[at + 4 : at + 7]))
        yield
    if fields.get("last", True):
        command = Command()
        command.on = True
        command.effect = PIXELS
        chain.command(light, command, 0, ticks_ms())
    return None


def show_probe(context: "Context", client: "Connection", request: str) -> "Action":
    fields = parse(request)
    stack = light_of(context.layout, fields)[0].stack
    duration_ms = 1000 * integer(fields, "seconds", 0, 3600)
    probe = Marker(stack.base, 1, integers(fields, "duties", 3, 0, 65535), duration_ms, ticks_ms())
    probe.first = integer(fields, "first", 0, stack.pixels - 1)
    probe.step = integer(fields, "step", 1, 2048)
    probe.end = probe.first + probe.step * integer(fields, "count", 0, 2048)
    stack.lay_over(probe, ticks_ms())
    yield
    return None


def _wire_ua(limiter: "Limiter", wire: bytes) -> int:
    """Return what a chain would draw if it took these bytes for colours."""
    v = limiter.vector
    size = 1 + v[WIDE]
    sums = [0, 0, 0]
    for at in range(min(len(wire), len(limiter.wire))):
        sums[at // size % 3] += wire[at] * (257 if size == 1 else 1 if at & 1 else 256)
    return sum(sums[v[PLACE + i] % 3] * v[UA + i] // 65535 + 1 for i in range(3))


def send_pattern(context: "Context", client: "Connection", request: str) -> "Action":
    fields = parse(request)
    chain = light_of(context.layout, fields)[0]
    output: Any = chain.output
    if not output.ring_bytes:
        raise Refusal("invalid", "this chain has no endless output")
    from ..output.i2s import Pattern

    pin = integer(fields, "pin", 0, 255)
    taken = [taken for other in context.layout.chains for taken in other.pins]
    for other in context.layout.chains:
        taken += (other.background or {}).get("clock_pins", [])
        taken += [other.power["pin"]] if other.power else []
    if pin != chain.pins[0] and (pin in taken or pin not in list(chip.PINS)):
        raise Refusal("pin", str(pin))
    unit, tail = data(fields, "unit"), data(fields, "tail")
    heap.need(2 * _PATTERN_BYTES)
    pattern = unit * integer(fields, "repeat", 1, _PATTERN_BYTES // (len(unit) or 1)) + tail
    reset_us = integer(fields, "reset_us", 100, 950)
    until = ticks_add(ticks_ms(), 1000 * integer(fields, "seconds", 1, 600))
    yield

    limiter, share = chain.stack.limiter, chain.stack.share
    needed = _wire_ua(limiter, pattern)
    if needed > min(limiter.headroom_ua, share.free_ua() if share else needed):
        raise Refusal("budget", str((needed + limiter.idle_ua + 999) // 1000))
    output.pattern = Pattern(pattern, pin, reset_us, until)
    output.pattern_ua = needed
    chain.stack.touch(ticks_ms())
    return None
