"""WLED's paletteN.json, to and from the evenly spaced colours that a bridge takes."""

import bisect
import itertools
import json
import re
from collections.abc import Sequence
from typing import Any

from . import pasted
from .errors import FileError

MAX_STOPS = 18
_POSITIONS = [round(255 * entry / 16) for entry in range(17)]


def _byte(value: Any, stop: int) -> int:
    if type(value) not in (int, float) or value not in range(256):
        raise FileError("wled_number", value, stop=stop)
    return int(value)


def _colour(values: Sequence[Any], stop: int) -> bytes:
    if len(values) == 3:
        return bytes(_byte(value, stop) for value in values)
    # Two more digits are a white channel, which our parts lack.
    digits = re.fullmatch(r"(?i)\s*(?:#|0x)?([0-9a-f]{6})(?:[0-9a-f]{2})?\s*", str(values[0]))
    if not (digits and isinstance(values[0], str)):
        raise FileError("wled_hex", values[0], stop=stop)
    return bytes.fromhex(digits[1])


def _stops(entries: Any) -> list[tuple[int, bytes]]:
    if not isinstance(entries, list):
        raise FileError("file_no_list", "palette")
    size = 2 if len(entries) > 1 and isinstance(entries[1], str) else 4
    stops: list[tuple[int, bytes]] = []
    for stop, values in enumerate(itertools.batched(entries, size, strict=False), 1):
        position = _byte(values[0], stop)
        if len(values) < size:
            raise FileError("wled_incomplete", stop)
        if stops and position < stops[-1][0]:
            raise FileError("wled_order", position, stop=stop, before=stops[-1][0])
        stops.append((position, _colour(values[1:], stop)))
    if not 2 <= len(stops) <= MAX_STOPS:
        raise FileError("wled_count", len(stops), most=MAX_STOPS)
    return stops


def _at(stops: list[tuple[int, bytes]], position: int) -> bytes:
    """Return the colour at a position. Beyond the outer stops, their colours continue.

    The stops on either side are mixed by their values, as WLED does it.
    """
    after = bisect.bisect_right(stops, position, key=lambda stop: stop[0])
    if after in (0, len(stops)):
        return stops[max(after - 1, 0)][1]
    (start, low), (end, high) = stops[after - 1 : after + 1]
    share = (position - start) / (end - start)
    return bytes(round(a + (b - a) * share) for a, b in zip(low, high, strict=True))


def read(text: object) -> list[str]:
    """Return 17 colours in hex, from either form of the file. Raises FileError."""
    stops = _stops(pasted.read(text).get("palette"))
    return [_at(stops, position).hex() for position in _POSITIONS]


def write(colours: Sequence[str]) -> str:
    """Return a file that `read` gives these 17 colours for."""
    stops = zip(_POSITIONS, colours, strict=True)
    return json.dumps({"palette": [value for stop in stops for value in stop]})
