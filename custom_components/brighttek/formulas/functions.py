"""The language's functions, in terms of the few that the bridge has."""

import math
from collections.abc import Callable
from functools import reduce
from typing import NamedTuple

from .expressions import Algebra, Expression

COLOURS = ("rgb", "hsv", "palette")


class Function(NamedTuple):
    """A function of the language.

    Its last parameters can have `defaults`. If `fewest` is set, it takes that many arguments or
    more.
    """

    usage: str
    parameters: tuple[str, ...]
    make: Callable[..., Expression]
    defaults: tuple[float, ...] = ()
    fewest: int | None = None


def clamp(algebra: Algebra, v: Expression, low: Expression, high: Expression) -> Expression:
    return algebra.call("min", algebra.call("max", v, low), high)


def _square(algebra: Algebra, v: Expression, duty: Expression) -> Expression:
    return algebra.call("less", algebra.call("modulo", v, algebra.number(1)), duty)


def _mix(algebra: Algebra, a: Expression, b: Expression, share: Expression) -> Expression:
    return algebra.sum([(1, a), (1, algebra.product(algebra.difference(b, a), share))])


def _sine(turns: float) -> Callable[..., Expression]:
    def make(algebra: Algebra, v: Expression) -> Expression:
        return algebra.sum([(2, algebra.call("wave", algebra.sum([(1 / math.tau, v)], turns)))], -1)

    return make


def _plain(kind: str) -> Callable[..., Expression]:
    return lambda algebra, *operands: algebra.call(kind, *operands)


def _pairwise(kind: str) -> Callable[..., Expression]:
    return lambda algebra, *operands: reduce(lambda a, b: algebra.call(kind, a, b), operands)


def as_rgb(algebra: Algebra, colour: Expression) -> Expression:
    """Rewrite an hsv colour as rgb, so that a condition can choose between the two kinds."""
    if colour.kind == "rgb":
        return colour
    hue, *rest = colour.operands
    ends = algebra.number(0), algebra.number(1)
    saturation, value = (clamp(algebra, each, *ends) for each in rest)
    chroma = algebra.product(saturation, value)
    channels = []
    for centre in (0, 1 / 3, 2 / 3):
        away = algebra.call("triangle", algebra.sum([(1, hue)], -centre))
        lack = clamp(algebra, algebra.sum([(3, away)], -1), *ends)
        channels.append(algebra.difference(value, algebra.product(chroma, lack)))
    return algebra.call("rgb", *channels)


FUNCTIONS = {
    **{
        name: Function(f"{name}(v)", ("v",), _plain(name))
        for name in ("wave", "triangle", "abs", "floor", "sqrt")
    },
    **{
        name: Function(f"{name}(u), {name}(u, v), {name}(u, v, w)", (*"uvw",), _plain(name), (), 1)
        for name in ("noise", "random")
    },
    **{name: Function(f"{name}(u, v, …)", (), _pairwise(name), (), 2) for name in ("min", "max")},
    "sin": Function("sin(v)", ("v",), _sine(0)),
    "cos": Function("cos(v)", ("v",), _sine(0.25)),
    "square": Function("square(v, duty=0.5)", ("v", "duty"), _square, (0.5,)),
    "clamp": Function("clamp(v, low=0, high=1)", ("v", "low", "high"), clamp, (0, 1)),
    "mix": Function("mix(a, b, share)", ("a", "b", "share"), _mix),
    "rgb": Function("rgb(r, g, b)", (*"rgb",), _plain("rgb")),
    "hsv": Function("hsv(h, s, v)", (*"hsv",), _plain("hsv")),
    "palette": Function("palette(place, v=1)", ("place", "v"), _plain("palette"), (1,)),
}
