"""Reading the pixels and ranges that people write, and the colours that they give to those."""

import re
from collections.abc import Iterator, Mapping
from typing import Any

from .colours import Rgb, read_colour
from .lists import unquote
from .numbers import invalid

type Picture = dict[int, Rgb]  # A picture gives colours to some pixels, by their indices.


def read_indices(value: Any, count: int) -> list[int]:
    """Read an index, a range, or several in a list or with commas. Each pixel is given once."""
    items = unquote(value)
    text = ",".join(map(str, items)) if isinstance(items, (list, tuple)) else str(items)
    spans = []
    for part in dict.fromkeys(re.split(r"[,;]", text.strip().rstrip(",; "))):
        ends = re.fullmatch(
            r"\s*(\d{1,9})(?:\.0)?\s*(?:(?:[-–—]|\.\.|to)\s*(\d{1,9})(?:\.0)?\s*)?", part
        )
        if not ends or max(first := int(ends[1]), last := int(ends[2] or ends[1])) >= count:
            raise invalid("bad_pixel", part.strip(), last=count - 1)
        if first > last:
            raise invalid("backwards_range", part.strip(), forwards=f"{last}-{first}")
        spans.append((first, last))
    found: list[int] = []
    for first, last in sorted(spans):
        found += range(max(first, found[-1] + 1) if found else first, last + 1)
    return found


def _strokes(value: Any, place: int) -> Iterator[tuple[Any, Any]]:
    """Yield the pixels and colours of a mapping, a row of the editor, or the colour at a place."""
    item = unquote(value)
    if not isinstance(item, Mapping):
        yield place, value
    elif "pixels" not in item and "color" not in item:
        yield from item.items()
    elif "pixels" in item and "color" in item:
        # The editor writes a row's fields into whatever was there. A mapping's entries still
        # count; a colour has fallen apart into its letters or channels, and is replaced.
        for where, what in item.items():
            is_remnant = isinstance(what, (int, float, str)) and (
                len(what) == 1 if isinstance(what, str) else what <= 255
            )
            if where not in ("pixels", "color") and not is_remnant:
                yield where, what
        yield item["pixels"], item["color"]
    else:
        raise invalid("incomplete_row", value)


def read_picture(value: Any, count: int) -> Picture:
    """Read a mapping of pixels to colours, the editor's rows, or a colour for each pixel."""
    items = unquote(value)
    if isinstance(items, Mapping):
        items = [items]
    if not isinstance(items, (list, tuple)):
        raise invalid("bad_pixels", value)
    picture: Picture = {}
    # Each colour is read only once, so that a warning about it is not repeated for every pixel.
    read: dict[str, Rgb] = {}
    for place, item in enumerate(items):
        for where, what in _strokes(item, place):
            if repr(what) not in read:
                read[repr(what)] = read_colour(what)
            picture |= dict.fromkeys(read_indices(where, count), read[repr(what)])
    return picture
