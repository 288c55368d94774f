"""Working a formula out in floating point, for a picture of it. The text is never executed.

It comes close to what a bridge shows, except that `random` gives other numbers.
"""

import hashlib
import operator
import zlib
from collections.abc import Callable, Iterable, Mapping, Sequence

from .expressions import FOLDS, LARGEST, Expression
from .functions import as_rgb
from .reader import read
from .source import Source

_LARGEST_RESULT = 16000
_CORNERS = b"".join(hashlib.sha256(bytes([n])).digest() for n in range(16))
_CORNER_STEPS = (1, 37, 163)


def _noise(*place: float) -> float:
    corners = [(0, 1.0)]  # Each corner comes with its weight.
    for step, value in zip(_CORNER_STEPS, place, strict=False):
        cell, share = divmod(value, 1)
        far = share * share * (3 - 2 * share)
        sides = (step * int(cell), 1 - far), (step * int(cell + 1), far)
        corners = [(at + by, weight * part) for at, weight in corners for by, part in sides]
    return sum(_CORNERS[at % len(_CORNERS)] * weight for at, weight in corners) / 255


_KINDS: dict[str, Callable[..., float]] = {
    **FOLDS,
    "product": operator.mul,
    "quotient": lambda left, right: left / right if right else 0,
    "choice": lambda condition, then, otherwise: then if condition else otherwise,
    "noise": _noise,
    "random": lambda *lot: _CORNERS[zlib.crc32(repr(lot).encode()) % len(_CORNERS)] / 255,
}


class Sketch:
    """A formula's colour: red, green and blue, or a place in a palette and a brightness."""

    def __init__(self, text: str) -> None:
        algebra, colour = read(Source(text))
        self.has_palette = colour.kind == "palette"
        self.inputs = colour.inputs
        self._channels = (colour if self.has_palette else as_rgb(algebra, colour)).operands

    def at(self, points: Sequence[Mapping[str, float]]) -> list[tuple[float, ...]]:
        """Return the channels, from 0 to 1, for each set of inputs."""
        known: dict[Expression, list[float]] = {}

        def work_out(each: Expression) -> Iterable[float]:
            if each.is_number:
                return [each.offset] * len(points)
            if not each.operands:
                return (point[each.kind] for point in points)
            rows = zip(*map(column, each.operands), strict=True)
            if each.kind == "sum":
                return (sum(map(operator.mul, each.weights, row), each.offset) for row in rows)
            return (_KINDS[each.kind](*row) for row in rows)

        def column(each: Expression) -> list[float]:
            if each not in known:
                most = LARGEST if each.grows else _LARGEST_RESULT
                known[each] = [min(max(value, -most), most) for value in work_out(each)]
            return known[each]

        channels = ([min(max(v, 0), 1) for v in column(each)] for each in self._channels)
        return list(zip(*channels, strict=True))
