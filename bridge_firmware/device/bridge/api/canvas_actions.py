"""The actions that read and write a painting exactly, as its 16-bit words."""

from binascii import b2a_base64, crc32
from time import ticks_ms

from micropython import const

from ..checked import data, integer, parse
from ..refusal import Refusal
from .lookup import light_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..checked import Action
    from .connection import Connection
    from .context import Context

_PIXEL_BYTES = const(6)
_MOST_PIXELS = const(64)  # An answer has at most this many pixels.
_HOLD_MS = const(20_000)  # A cross-fade this slow hides an upload. The next effect cuts it short.


def get_canvas(context: "Context", client: "Connection", request: str) -> "Action":
    fields = parse(request)
    chain, light = light_of(context.layout, fields)
    first = integer(fields, "first", 0, light.pixels - 1)
    count = integer(fields, "count", 1, light.pixels - first)
    yield
    if not chain.stack.canvas:
        return None
    start = 2 * chain.layer(light).first + _PIXEL_BYTES * first
    piece = memoryview(chain.stack.canvas)[start : start + _PIXEL_BYTES * count]
    if fields.get("crc"):
        return {"crc": crc32(piece)}
    integer(fields, "count", 1, _MOST_PIXELS)
    return {"data": b2a_base64(bytes(piece))[:-1].decode()}


def set_canvas(context: "Context", client: "Connection", request: str) -> "Action":
    fields = parse(request)
    chain, light = light_of(context.layout, fields)
    stack = chain.stack
    first = integer(fields, "first", 0, light.pixels - 1)
    piece = data(fields, "data")
    if len(piece) % _PIXEL_BYTES or first + len(piece) // _PIXEL_BYTES > light.pixels:
        raise Refusal("invalid", "data must be 6 bytes a pixel, and end within the light")
    stack.make_canvas()
    start = 2 * chain.layer(light).first + _PIXEL_BYTES * first
    if fields.get("hold") and not stack.live:
        for span in stack.spans:
            layer = span.zone if span.zone and span.zone.drawn else stack.base
            if 2 * span.first == start and layer.source is stack.canvas and layer.level():
                stack.cross_fade([span], _HOLD_MS, ticks_ms())
    stack.canvas[start : start + len(piece)] = piece
    stack.touch(ticks_ms())
    context.layout.changed(chain)
    yield
    return None
