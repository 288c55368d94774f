"""Reading the colours that people write."""

import functools
import re
from collections.abc import Mapping, Sequence
from typing import Any

from homeassistant.util.color import color_name_to_rgb

from ..const import LOGGER
from ..leds import catalogue
from ..leds.colour import D65_XY, MAX_KELVIN, MIN_KELVIN, black_body_xy, duties, primaries
from .lists import split, unquote
from .numbers import invalid

type Rgb = tuple[int, int, int]

# These are the whites that Assist knows.
_WHITES_K = {
    "candlelight": 1900,
    "warmwhite": 2700,
    "coldwhite": 4000,
    "coolwhite": 4000,
    "daylight": 6500,
}
_CHANNEL = r"(\d{1,3}(?:\.\d*)?|\.\d+)"
_CHANNELS = re.compile(rf"(?i)(?:rgb)?\(?\s*{_CHANNEL}[,\s]+{_CHANNEL}[,\s]+{_CHANNEL}\s*\)?")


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


def read_colour(value: Any) -> Rgb:
    """Read [r, g, b], hex with or without #, a CSS name, a white, or a row of the editor."""
    channels = unquote(value)
    if isinstance(channels, Mapping) and "color" in channels:
        return read_colour(channels["color"])
    if type(value) is int:  # YAML and templates turn some hex into a number.
        if not 100_000 <= value <= 999_999:
            raise invalid("number_for_colour", value)
        LOGGER.warning(
            "The colour %(n)d came as a number, and is shown as #%(n)d. If it was written as"
            ' 0x%(n)06x, that is another colour. Put hex in quotes and with a #, as in "#%(n)06x"',
            {"n": value},
        )
        channels = str(value)
    try:
        if isinstance(channels, list) and len(channels) == 1:  # "(255 160 0)" gives this.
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
    items = unquote(value)
    return items if isinstance(items, list) else split(value) or [value]


def split_colours(value: Any) -> list[Any]:
    """Take two or more colours apart, as a list or separated by commas, so they can be counted."""
    items = value if isinstance(value, (list, tuple)) else [value]
    # When the editor adds a row, a text of several colours becomes the list's first item.
    stops = [stop for item in items for stop in _listed(item)]
    if len(stops) < 2:
        raise invalid("too_few_colours", value)
    return stops


def read_colours(value: Any) -> list[Rgb]:
    """Read two or more colours, as a list or separated by commas."""
    return [read_colour(stop) for stop in split_colours(value)]
