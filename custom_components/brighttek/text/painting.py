"""Reading the colours and pixel ranges that people write, and the pictures that actions draw."""

import functools
import itertools
import re
import struct
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from homeassistant.util.color import color_name_to_rgb

from ..const import LOGGER
from ..leds import catalogue
from ..leds.colour import D65_XY, MAX_KELVIN, MIN_KELVIN, black_body_xy, duties, primaries
from .numbers import invalid

type Rgb = tuple[int, int, int]
type Picture = dict[int, Rgb]  # by pixel

_WHITES_K = {  # those that Assist knows
    "candlelight": 1900,
    "warmwhite": 2700,
    "coldwhite": 4000,
    "coolwhite": 4000,
    "daylight": 6500,
}
_CHANNEL = r"(\d{1,3}(?:\.\d*)?|\.\d+)"
_CHANNELS = re.compile(rf"(?i)(?:rgb)?\(?\s*{_CHANNEL}[,\s]+{_CHANNEL}[,\s]+{_CHANNEL}\s*\)?")
_MARKS = re.compile(r""""[^"]*"|'[^']*'|[][(){},;:\n]""")
_QUOTED = re.compile(r"""(["'])[^"']*\1""")


def _split(text: str, separators: str = ",;\n") -> list[str]:
    """Split at the separators that are outside brackets and quotes, and take the quotes off."""
    parts, start, depth = [], 0, 0
    for mark in _MARKS.finditer(text):
        depth += (mark[0] in "[({") - (mark[0] in "])}")
        if not depth and mark[0] in separators:
            parts.append(text[start : mark.start()].strip())
            start = mark.end()
    parts.append(text[start:].strip())
    return [part[1:-1] if _QUOTED.fullmatch(part) else part for part in parts if part]


def _unquote(value: Any) -> Any:
    """Return the list or mapping that was written out as text, or else the value itself.

    Its items stay text, so that they need no quotes, and no hex is taken for a number.
    """
    text = value.strip() if isinstance(value, str) else ""
    if text[:1] + text[-1:] not in ("[]", "()", "{}"):
        return value
    if len(parts := _split(text)) > 1:
        return parts
    parts = _split(text[1:-1], ",")
    if text[0] != "{":
        return parts
    pairs = [_split(part, ":") for part in parts]
    return dict(pairs) if all(len(pair) == 2 for pair in pairs) else value


@functools.lru_cache(maxsize=256)
def _white(kelvin: int) -> Rgb:
    """Return the colour that comes closest, on the average part, to a light's own white."""
    xy = black_body_xy(min(max(kelvin, MIN_KELVIN), MAX_KELVIN))
    light = [0.0, 0.0, 0.0]
    for channels in map(primaries, catalogue.PARTS):
        wanted, full = (duties(channels, white, (1, 1, 1)) for white in (xy, D65_XY))
        light = [total + a / b for total, a, b in zip(light, wanted, full, strict=True)]
    red, green, blue = (
        round(255 * max(1.055 * (amount / max(light)) ** (1 / 2.4) - 0.055, 0)) for amount in light
    )
    return red, green, blue


def _named(text: str) -> Sequence[Any]:
    """Return the channels of a colour that is written as text. Raises ValueError."""
    if digits := re.fullmatch(r"(?:#|0x)?([0-9a-f]{6})|#([0-9a-f]{3})", text):
        return bytes.fromhex(digits[1] or "".join(2 * c for c in digits[2]))
    if numbers := _CHANNELS.fullmatch(text):
        return numbers.groups()
    if kelvin := re.fullmatch(r"([1-9][,.]?\d{3}|10[,.]?000)\s*°?(?:k|kelvin)", text):
        return _white(int(re.sub(r"\D", "", kelvin[1])))
    name = re.sub(r"[\s_-]", "", text)
    return _white(_WHITES_K[name]) if name in _WHITES_K else color_name_to_rgb(name)


def colour(value: Any) -> Rgb:
    """Read [r, g, b], hex with or without #, a CSS name, a white, or a row of the editor."""
    channels = _unquote(value)
    if isinstance(channels, Mapping) and "color" in channels:
        return colour(channels["color"])
    if type(value) is int:  # YAML and templates turn some hex into a number
        if not 100_000 <= value <= 999_999:
            raise invalid("number_for_colour", value)
        LOGGER.warning(
            "The colour %(n)d came as a number, and is shown as #%(n)d. If it was written as"
            ' 0x%(n)06x, that is another colour. Put hex in quotes and with a #, as in "#%(n)06x"',
            {"n": value},
        )
        channels = str(value)
    try:
        if isinstance(channels, list) and len(channels) == 1:  # as from "(255 160 0)"
            channels = _CHANNELS.fullmatch(str(channels[0])) and channels[0]
        if isinstance(channels, str):
            channels = _named(channels.strip().strip("\"'").lower())
        if not isinstance(channels, Sequence) or not all(0 <= float(c) <= 255 for c in channels):
            raise ValueError
        red, green, blue = (round(float(channel)) for channel in channels)
    except (TypeError, ValueError, OverflowError):
        raise invalid("bad_colour", value) from None
    return red, green, blue


def _listed(value: Any) -> Sequence[Any]:
    """Return the colours that a text lists, or else the one colour."""
    if not isinstance(value, str) or _CHANNELS.fullmatch(value.strip(" []")):
        return [value]
    items = _unquote(value)
    return items if isinstance(items, list) else _split(value) or [value]


def unread_colours(value: Any) -> list[Any]:
    """Take two or more colours apart, as a list or separated by commas, so they can be counted."""
    items = value if isinstance(value, (list, tuple)) else [value]
    # When the editor adds a row, a text of several colours becomes the list's first item.
    stops = [stop for item in items for stop in _listed(item)]
    if len(stops) < 2:
        raise invalid("too_few_colours", value)
    return stops


def colours(value: Any) -> list[Rgb]:
    """Read two or more colours, as a list or separated by commas."""
    return [colour(stop) for stop in unread_colours(value)]


def indices(value: Any, count: int) -> list[int]:
    """Read an index, a range, or several in a list or with commas. Each pixel is given once."""
    items = _unquote(value)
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
    item = _unquote(value)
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


def pixels(value: Any, count: int) -> Picture:
    """Read a mapping of pixels to colours, the editor's rows, or a colour for each pixel."""
    items = _unquote(value)
    if isinstance(items, Mapping):
        items = [items]
    if not isinstance(items, (list, tuple)):
        raise invalid("bad_pixels", value)
    picture: Picture = {}
    read: dict[str, Rgb] = {}  # so that a colour is warned of once, not for each of its pixels
    for place, item in enumerate(items):
        for where, what in _strokes(item, place):
            if repr(what) not in read:
                read[repr(what)] = colour(what)
            picture |= dict.fromkeys(indices(where, count), read[repr(what)])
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
