"""Reading the colours and pixel ranges that people write, and the pictures that actions draw."""

import ast
import itertools
import re
import struct
from collections.abc import Mapping, Sequence
from typing import Any

from homeassistant.util.color import color_name_to_rgb

from .fields import invalid

type Rgb = tuple[int, int, int]
type Picture = dict[int, Rgb]  # by pixel


def _unquote(value: Any) -> Any:
    """Return the list or mapping that a template wrote out as text, or else the value itself."""
    if isinstance(value, str) and value.strip().startswith(("[", "{", "(")):
        try:
            return ast.literal_eval(value.strip())
        except (ValueError, SyntaxError, TypeError, MemoryError, RecursionError):
            pass
    return value


def colour(value: Any) -> Rgb:
    """Read [r, g, b], hex with or without #, or a CSS name."""
    channels = _unquote(value)
    # YAML and templates turn hex without letters into a number.
    if isinstance(channels, str) or type(channels) is int:
        text = str(channels).strip().lower()
        if digits := re.fullmatch(r"(?:#|0x)?([0-9a-f]{6})|#([0-9a-f]{3})", text):
            channels = list(bytes.fromhex(digits[1] or "".join(2 * c for c in digits[2])))
        elif numbers := re.fullmatch(
            r"(?:rgb)?\(?([\d.]+)[,\s]+([\d.]+)[,\s]+([\d.]+)\s*\)?", text
        ):
            channels = numbers.groups()
        else:
            try:
                channels = color_name_to_rgb(re.sub(r"[_-]", "", text))
            except ValueError:
                raise invalid("bad_colour", value) from None
    try:
        if not isinstance(channels, Sequence) or not all(0 <= float(c) <= 255 for c in channels):
            raise ValueError
        red, green, blue = (round(float(channel)) for channel in channels)
    except (TypeError, ValueError, OverflowError):
        raise invalid("bad_colour", value) from None
    return red, green, blue


def colours(value: Any) -> list[Rgb]:
    """Read two or more colours, as a list or separated by commas."""
    items = _unquote(value)
    if isinstance(items, str):
        items = re.split(r",(?![^(\[]*[)\]])", items)
    if not isinstance(items, Sequence) or len(items) < 2:
        raise invalid("too_few_colours", value)
    return [colour(item) for item in items]


def indices(value: Any, count: int) -> list[int]:
    """Read an index, a range, or several in a list or with commas. Each pixel is given once."""
    items = _unquote(value)
    text = ",".join(map(str, items)) if isinstance(items, (list, tuple)) else str(items)
    found: set[int] = set()
    for part in re.split(r"[,;]", text.strip().strip("[]").rstrip(",; ")):
        ends = re.fullmatch(
            r"\s*(\d{1,9})(?:\.0)?\s*(?:(?:[-–—]|\.\.|to)\s*(\d{1,9})(?:\.0)?\s*)?", part
        )
        if not ends or max(first := int(ends[1]), last := int(ends[2] or ends[1])) >= count:
            raise invalid("bad_pixel", part.strip(), last=count - 1)
        if first > last:
            raise invalid("backwards_range", part.strip(), forwards=f"{last}-{first}")
        found.update(range(first, last + 1))
    return sorted(found)


def pixels(value: Any, count: int) -> Picture:
    """Read a mapping of indices or ranges to colours, or a list with a colour for each pixel."""
    items = _unquote(value)
    if isinstance(items, (list, tuple)):
        items = dict(enumerate(items))
    if not isinstance(items, Mapping):
        raise invalid("bad_pixels", value)
    picture: Picture = {}
    for where, what in items.items():
        picture |= dict.fromkeys(indices(where, count), colour(what))
    return picture


def _between(start: Rgb, end: Rgb, share: float) -> Rgb:
    """Mix two colours as light, so that the middle is no dimmer than the ends."""
    red, green, blue = (
        round((a**2.2 + (b**2.2 - a**2.2) * share) ** (1 / 2.2))
        for a, b in zip(start, end, strict=True)
    )
    return red, green, blue


def gradient(stops: Sequence[Rgb], count: int) -> Picture:
    """Spread colours evenly from the first pixel to the last."""
    picture = {}
    for index in range(count):
        place = index * (len(stops) - 1) / max(count - 1, 1)
        stop = min(int(place), len(stops) - 2)
        picture[index] = _between(stops[stop], stops[stop + 1], place - stop)
    return picture


def progress(percent: float, bar: Rgb, background: Rgb, count: int) -> Picture:
    """Fill a share of the pixels. The one at the tip is partly lit."""
    filled = percent * count / 100
    return {i: _between(background, bar, min(max(filled - i, 0), 1)) for i in range(count)}


def runs(picture: Picture) -> list[bytes]:
    """Return the protocol's runs: a first pixel, a count and a colour each."""
    result = []
    ordered = enumerate(sorted(picture.items()))
    # Neighbours keep the same distance between their index and their place in the order.
    for (_, rgb), run in itertools.groupby(ordered, lambda e: (e[1][0] - e[0], e[1][1])):
        places = [index for _, (index, _) in run]
        result.append(struct.pack(">HH3B", places[0], len(places), *rgb))
    return result
