"""Which LED shows which of a chain's pixels. Pixels count row by row, from the top left."""

from __future__ import annotations

import dataclasses
import itertools
import string
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

KINDS = ("line", "matrix", "map")
CORNERS = ("top_left", "top_right", "bottom_left", "bottom_right")
HOLE = -1
# A map can have this many pieces, so that a profile with 16 zones still fits one message.
MAX_PIECES = 600

_FIELDS = {
    "line": ("mirrored",),
    "matrix": ("width", "serpentine", "corner", "vertical"),
    "map": ("width", "map"),
}
# A piece is written as two of these digits. A value below _RUN is one LED. A higher one holds a
# rule, and the number of pixels that follow it.
_DIGITS = string.ascii_uppercase + string.ascii_lowercase + string.digits + "+/"
_RUN = 2048
_LONGEST_RUN = 512
_RULES = _HOLES, _UP, _DOWN, _COLUMNS = range(4)


@dataclass(frozen=True, kw_only=True)
class Shape:
    """How a chain's LEDs are arranged. The default is a plain line.

    Fields that the kind has no use for go back to their defaults. LEDs count from the first that is
    not skipped, or from the far end of a reversed chain.
    """

    kind: str = "line"
    skip: int = 0  # This many LEDs at the start of the wire stay dark, in any kind of shape.
    mirrored: bool = False  # A mirrored line has pixel 0 at both ends.
    width: int = 0  # A row has this many pixels. It is 0 for a line, or a map without rows.
    serpentine: bool = False
    corner: str = "top_left"  # The first LED of a matrix is in this corner.
    vertical: bool = False  # A vertical matrix is wired in columns.
    map: tuple[int, ...] = ()  # A map gives each pixel's LED, or HOLE if it has none.

    def __post_init__(self) -> None:
        object.__setattr__(self, "map", tuple(self.map))
        for field in dataclasses.fields(self):
            if field.name not in ("kind", "skip", *_FIELDS[self.kind]):
                object.__setattr__(self, field.name, field.default)

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Shape:
        """Read what `to_dict` wrote."""
        return cls(**{f.name: data[f.name] for f in dataclasses.fields(cls) if f.name in data})

    def to_dict(self) -> dict[str, Any]:
        """Return what differs from a plain line, as it comes back from JSON."""
        values = ((f.name, getattr(self, f.name), f.default) for f in dataclasses.fields(self))
        return {k: list(v) if k == "map" else v for k, v, default in values if v != default}

    def length(self, leds: int) -> int:
        """Return the number of pixels on so many LEDs. A map's last row is filled with holes."""
        leds, width = max(0, leds - self.skip), max(1, self.width)
        if self.kind == "map":
            return len(self.map) + -len(self.map) % width
        return (leds + 1) // 2 if self.mirrored else leds - leds % width

    def leds(self, count: int, is_reversed: bool) -> list[int | None]:
        """Return the pixel of each LED on the wire, or None if it stays dark."""
        used, length = count - self.skip, self.length(count)
        pixels: list[int | None]
        if self.kind == "map":
            found = {led: pixel for pixel, led in enumerate(self.map)}
            pixels = [found.get(led) for led in range(used)]
        elif self.kind == "matrix":
            pixels = [*self._wired(length // self.width), *[None] * (used - length)]
        else:
            pixels = [led if led < length else used - 1 - led for led in range(used)]
        return [*[None] * self.skip, *(pixels[::-1] if is_reversed else pixels)]

    def _wired(self, height: int) -> Iterator[int]:
        xs = range(self.width)[:: -1 if self.corner.endswith("right") else 1]
        ys = range(0, height * self.width, self.width)[:: -1 if "bottom" in self.corner else 1]
        across, along = (xs, ys) if self.vertical else (ys, xs)
        for number, start in enumerate(across):
            for step in along[:: -1 if self.serpentine and number % 2 else 1]:
                yield start + step


def _next_led(rule: int, leds: Sequence[int], at: int, width: int) -> int | None:
    """Return the LED that a rule predicts for the pixel `at`, from the pixels before it."""
    if rule == _HOLES:
        return HOLE
    if rule == _COLUMNS:
        return 2 * leds[at - width] - leds[at - 2 * width] if 0 < 2 * width <= at else None
    return leds[at - 1] + (1 if rule == _UP else -1) if at else None


def pieces(shape: Shape) -> list[int]:
    """Return a map in its short form, as single LEDs and runs.

    A run is of holes, counts up, counts down, or continues the columns of the rows above.
    """
    leds, found, at = shape.map, [], 0

    def reach(rule: int) -> int:
        places = range(at, min(len(leds), at + _LONGEST_RUN))
        follows = (leds[i] == _next_led(rule, leds, i, shape.width) for i in places)
        return sum(itertools.takewhile(bool, follows))

    while at < len(leds):
        rule = max(_RULES, key=reach)
        count = reach(rule)
        found.append(_RUN + rule * _LONGEST_RUN + count - 1 if count else leds[at])
        at += count or 1
    return found


def packed(shape: Shape) -> dict[str, Any]:
    """Return a shape as a profile has it."""
    text = "".join(_DIGITS[piece >> 6] + _DIGITS[piece & 63] for piece in pieces(shape))
    return shape.to_dict() | ({"map": text} if text else {})


def unpacked(data: Mapping[str, Any]) -> Shape:
    """Read what `packed` wrote. Raises ValueError, KeyError or TypeError."""
    leds: list[int] = []
    text = data.get("map", "")
    for high, low in zip(text[::2], text[1::2], strict=True):
        piece = 64 * _DIGITS.index(high) + _DIGITS.index(low)
        if piece < _RUN:
            leds.append(piece)
            continue
        rule, more = divmod(piece - _RUN, _LONGEST_RUN)
        for _ in range(1 + more):
            if (led := _next_led(rule, leds, len(leds), data.get("width", 0))) is None:
                raise ValueError("A run of the map has nothing to follow")
            leds.append(led)
    return Shape.from_dict({**data, "map": leds})
