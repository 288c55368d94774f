"""A profile's `shape`: checking it, its memory, and working out each pixel's LED."""

import struct
from array import array
from time import ticks_ms

from micropython import const

from ..checked import integer, one_of, text
from ..refusal import Refusal
from ..render.stack import Stack
from ..small import heap

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Generator, Iterator
    from typing import Any

    from .plans import Plan

_MOST_PIXELS = const(2048)
_AT_ONCE = const(64)  # This many pixels are worked out between two turns of the loop.
_CODE_BYTES = const(2000)  # All shaped chains share the code that takes this much.
_SHAPE_BYTES = const(200)

# Each piece of a map is two digits. Below _RUN it is the number of one LED. From there on it has a
# rule in its high bits, and its count less 1 in the low ones.
_DIGITS = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/"
_MOST_DIGITS = const(1200)
_RUN = const(2048)
_COUNT_BITS = const(9)
_HOLES = const(0)
_UP = const(1)
_COLUMNS = const(3)


def _mapped(shape: "dict[str, Any]", usable: int) -> "Iterator[int]":
    """Yield the LED of each pixel of a map, or -1 for a hole. Raises a Refusal."""
    digits, width, length = shape["map"], shape.get("width", 0), shape["length"]
    # Indexing text would count from its start each time, unlike indexing bytes.
    digits = digits.encode()
    heap.need(4 * length)
    leds = array("h", bytes(2 * length))
    at = 0
    for i in range(0, len(digits), 2):
        high, low = _DIGITS.find(chr(digits[i])), _DIGITS.find(chr(digits[i + 1]))
        if high < 0 or low < 0:
            raise Refusal("invalid", "map")
        led = piece = 64 * high + low
        rule = (piece - _RUN) >> _COUNT_BITS
        for _ in range(1 if rule < 0 else 1 + piece % (1 << _COUNT_BITS)):
            if rule == _HOLES:
                led = -1
            elif rule == _COLUMNS:
                led = 2 * leds[at - width] - leds[at - 2 * width] if 0 < 2 * width <= at else -2
            elif rule > 0:
                led = leds[at - 1] + (1 if rule == _UP else -1) if at else -2
            if at == length or not -1 <= led < usable:
                raise Refusal("invalid", "map goes past an end")
            leds[at] = led
            at += 1
            yield led


def _wired(shape: "dict[str, Any]") -> "Iterator[int]":
    """Yield the LED of each pixel of a matrix."""
    width, corner = shape["width"], shape.get("corner", "top_left")
    height, is_vertical = shape["length"] // width, shape.get("vertical")
    is_serpentine, run = shape.get("serpentine"), height if is_vertical else width
    for y in range(height - 1, -1, -1) if "bottom" in corner else range(height):
        for x in range(width - 1, -1, -1) if "right" in corner else range(width):
            across, along = (x, y) if is_vertical else (y, x)
            yield across * run + (run - 1 - along if is_serpentine and across & 1 else along)


def check_shape(profile: "dict[str, Any]", shape: "dict[str, Any]") -> "Iterator[None]":
    """Check a shape, or raise a Refusal.

    It adds the shape's zones to the profile, and sets its `pixels` to the shape's length.
    """
    filled: dict[str, Any] = {"kind": "line", "skip": 0, "width": 0, "corner": "top_left"}
    filled.update(shape)
    for name in ("mirrored", "serpentine", "vertical"):
        if name in shape:
            one_of(shape, name, (False, True))
    one_of(filled, "corner", ("top_left", "top_right", "bottom_left", "bottom_right"))
    one_of(filled, "kind", ("map",) if "map" in shape else ("line", "matrix"))
    usable = profile["pixels"] - integer(filled, "skip", 0, profile["pixels"] - 1)
    kind, length = filled["kind"], integer(shape, "length", 1, _MOST_PIXELS)
    width = integer(filled, "width", kind == "matrix", 0 if kind == "line" else length) or 1
    expected = length if kind == "map" else usable
    if shape.get("mirrored"):
        expected = (usable + 1) // 2 if kind == "line" else 0
    if length != expected - expected % width:
        raise Refusal("invalid", "length does not suit the shape")
    if kind == "map":
        if len(text(shape, "map", _MOST_DIGITS).encode()) & 1:
            raise Refusal("invalid", "map")
        is_taken = heap.buffer(usable)
        for pixel, led in enumerate(_mapped(shape, usable)):
            if led >= 0:
                if is_taken[led]:
                    raise Refusal("invalid", "map has LED %d twice" % led)
                is_taken[led] = True
            if not pixel % _AT_ONCE:
                yield
    if not (isinstance(profile.get("zones"), list) and isinstance(shape.get("zones", []), list)):
        raise Refusal("invalid", "zones")
    profile["zones"] += shape.get("zones", [])
    profile["pixels"] = length


def add_shape(shape: "dict[str, Any]", plan: "Plan", is_first: bool, light_bytes: int) -> None:
    """Add a shape's lights and memory to a plan that was made for a plain line."""
    ids = [zone[0] for zone in shape.get("zones", ())]
    plan.ids += ids
    plan.length = shape["length"]
    plan.heap_bytes += 9 * (plan.length - plan.pixels) + 8 * plan.pixels + light_bytes * len(ids)
    plan.heap_bytes += _SHAPE_BYTES + _CODE_BYTES * is_first
    if "map" in shape or shape.get("mirrored"):
        plan.heap_bytes += plan.length


def shaped_stack(profile: "dict[str, Any]") -> "Generator[None, None, Stack]":
    """Return the stack for a checked profile, and add the shape's zones to the profile."""
    shape = profile["shape"]
    profile["zones"] += shape.get("zones", [])
    stack = Stack(profile, ticks_ms())
    tables: Any = stack.shape
    skip = shape.get("skip", 0)
    usable = profile["pixels"] - skip
    # The limiter reverses the whole wire, skipped LEDs included.
    first = 0 if profile["reversed"] else skip
    leds: Any = range(stack.pixels)
    if "map" in shape:
        leds = _mapped(shape, usable)
    elif tables.width:
        leds = _wired(shape)
    is_mirrored = shape.get("mirrored")
    for pixel, led in enumerate(leds):
        if led >= 0:
            twin = usable - 1 - led if is_mirrored else led
            struct.pack_into("<H", tables.table, 2 * (first + led), pixel + 1)
            struct.pack_into("<H", tables.table, 2 * (first + twin), pixel + 1)
            if tables.counts:
                tables.counts[pixel] = 1 + (twin != led)
        if not pixel % _AT_ONCE:
            yield
    return stack
