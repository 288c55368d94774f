"""WLED's ledmap.json, to and from a shape."""

import json
import math
from collections.abc import Mapping
from typing import Any

from ..leds.settings import MAX_PIXELS
from ..leds.shape import HOLE, Shape
from . import pasted
from .errors import FileError


def _is_whole(value: Any) -> bool:
    return type(value) is int or (type(value) is float and value.is_integer())


def _side(content: Mapping[str, Any], name: str) -> int:
    value = content.get(name, 0)
    if not (_is_whole(value) and 0 <= value <= MAX_PIXELS):
        raise FileError("ledmap_side", value, side=name, most=MAX_PIXELS)
    return int(value)


def _entries(content: Mapping[str, Any]) -> list[int]:
    entries = content.get("map")
    if not isinstance(entries, list):
        raise FileError("file_no_list", "map")
    for pixel, led in enumerate(entries):
        if not (_is_whole(led) and led >= HOLE):
            raise FileError("ledmap_entry", led, pixel=pixel)
    return [int(led) for led in entries]


def read(text: object, leds: int, width: int = 0) -> Shape:
    """Return a file's shape on so many LEDs. `width` overrules its size. Raises FileError.

    Past a short map's end, a pixel has the LED of its own number, unless another has taken that.
    """
    content = pasted.read(text)
    entries, height = _entries(content), 0
    if not width:
        width, height = _side(content, "width"), _side(content, "height")
    if height and not width:
        width = math.ceil(len(entries) / height)
    size = width * height
    if size and not len(entries) <= size <= MAX_PIXELS:
        reason = "ledmap_too_large" if size > MAX_PIXELS else "ledmap_overfull"
        raise FileError(reason, len(entries), width=width, height=height, most=MAX_PIXELS)
    free = set(range(leds)).difference(entries)
    end = size or max(free, default=-1) + 1
    entries += [pixel if pixel in free else HOLE for pixel in range(len(entries), end)]
    return Shape(kind="map", width=width, map=tuple(entries))


def write(shape: Shape) -> str:
    """Return a file that `read` gives this map for."""
    content: dict[str, Any] = {"map": shape.map}
    if shape.width:
        content = {
            "width": shape.width,
            "height": math.ceil(len(shape.map) / shape.width),
        } | content
    return json.dumps(content)
