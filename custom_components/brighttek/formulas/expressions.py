"""A formula's arithmetic, in real numbers: constants are folded, and equal parts are one object."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass

from .errors import FormulaError, Place
from .source import MOST_DEPTH

LARGEST = 10**9
_MOST_EXPRESSIONS = 4000
_TINY = 1e-12

FOLDS: dict[str, Callable[..., float]] = {
    "wave": lambda v: (1 + math.sin(math.tau * (v % 1))) / 2,
    "triangle": lambda v: 1 - abs(2 * (v % 1) - 1),
    "abs": abs,
    "min": min,
    "max": max,
    "floor": lambda v: math.floor(v + _TINY),
    "sqrt": lambda v: math.sqrt(max(v, 0)),
    "modulo": lambda v, by: v % by if by else 0,
    "less": lambda left, right: left < right,
    "at_most": lambda left, right: left <= right,
}
# An expression *grows* if it has no bound as time passes. For each kind that can, this gives the
# operands from which it inherits that.
_GROWS_WITH = {
    "sum": slice(None),
    "product": slice(None),
    "quotient": slice(1),
    "floor": slice(1),
    "abs": slice(1),
    "choice": slice(1, 3),
}


@dataclass(frozen=True, eq=False)
class Expression:
    """An input, a function of its operands, or a sum.

    A sum is `offset` plus each operand times its weight. A sum without operands is a number.
    """

    kind: str
    operands: tuple["Expression", ...]
    weights: tuple[float, ...]
    offset: float
    serial: int
    place: Place
    depth: int
    inputs: frozenset[str]
    grows: bool

    @property
    def varies(self) -> bool:
        """Return whether it differs from pixel to pixel."""
        return not self.inputs.isdisjoint("xyi")

    @property
    def is_number(self) -> bool:
        return self.kind == "sum" and not self.operands

    @property
    def terms(self) -> list["Term"]:
        if self.kind != "sum":
            return [(1, self)]
        return list(zip(self.weights, self.operands, strict=True))


Term = tuple[float, Expression]


def _grows(kind: str, operands: tuple[Expression, ...]) -> bool:
    # For example, `max(0, t - 5)` grows, and `min(t, 1)` does not.
    if sign := {"max": 1, "min": -1}.get(kind):
        return any(e.kind == "t" and w * sign > 0 for each in operands for w, e in each.terms)
    return kind == "t" or any(each.grows for each in operands[_GROWS_WITH.get(kind, slice(0))])


class Algebra:
    """Makes the expressions of one formula."""

    def __init__(self) -> None:
        # This is the place in the text of the expression that is being made.
        self.place = Place(1, 1)
        self._made: dict[object, Expression] = {}

    def _make(
        self,
        kind: str,
        operands: tuple[Expression, ...] = (),
        weights: tuple[float, ...] = (),
        offset: float = 0,
    ) -> Expression:
        key = (kind, operands, weights, offset)
        if key not in self._made:
            depth = 1 + max((each.depth for each in operands), default=0)
            if depth > MOST_DEPTH:
                raise FormulaError(self.place, "too_deep", limit=MOST_DEPTH)
            if len(self._made) >= _MOST_EXPRESSIONS:
                raise FormulaError(self.place, "too_large")
            inputs = frozenset[str]().union(*(each.inputs for each in operands))
            if kind != "sum" and not operands:
                inputs = frozenset([kind])
            grows = _grows(kind, operands)
            self._made[key] = Expression(*key, len(self._made), self.place, depth, inputs, grows)
        return self._made[key]

    def input(self, name: str) -> Expression:
        return self._make(name)

    def number(self, value: float) -> Expression:
        return self.sum([], value)

    def _flat_sum(self, terms: Iterable[Term], offset: float) -> Expression:
        weights: defaultdict[Expression, float] = defaultdict(float)
        for weight, expression in terms:
            offset += weight * expression.offset
            for inner, operand in expression.terms:
                weights[operand] += weight * inner
        if not all(abs(number) <= LARGEST for number in (offset, *weights.values())):
            raise FormulaError(self.place, "huge_number", limit=LARGEST)
        kept = sorted((e for e in weights if abs(weights[e]) > _TINY), key=lambda e: e.serial)
        # Rounding to fifteen digits makes 0.1 × 3 the same as 0.3.
        offset, *rounded = (float(f"{n:.15g}") for n in (offset, *map(weights.__getitem__, kept)))
        if rounded == [1] and not offset:
            return kept[0]
        return self._make("sum", tuple(kept), tuple(rounded), offset)

    def sum(self, terms: Iterable[Term], offset: float = 0) -> Expression:
        """Return a weighted sum.

        Terms that grow and cancel each other are rewritten, so that they never reach the limit. `t
        - floor(t)` becomes `t % 1`, and `t - t % 5` becomes `5 * floor(t / 5)`.
        """
        total = self._flat_sum(terms, offset)
        for weight, term in total.terms if total.grows and len(total.terms) > 1 else ():
            if term.kind == "floor" and term.grows:
                (whole,) = term.operands
                parts = [(weight, whole), (-weight, self.call("modulo", whole, self.number(1)))]
            elif term.kind == "modulo" and term.operands[0].grows and term.operands[1].is_number:
                whole, by = term.operands
                steps = self.call("floor", self.quotient(whole, by))
                parts = [(weight, whole), (-weight * by.offset, steps)]
            else:
                continue
            other = self._flat_sum([(1, total), (-weight, term), *parts], 0)
            growing = {operand for _, operand in whole.terms if operand.grows}
            if growing.isdisjoint(operand for _, operand in other.terms):
                return other
        return total

    def scaled(self, weight: float, expression: Expression) -> Expression:
        return self._flat_sum([(weight, expression)], 0)

    def difference(self, left: Expression, right: Expression) -> Expression:
        return self.sum([(1, left), (-1, right)])

    def product(self, left: Expression, right: Expression) -> Expression:
        for number, other in ((left, right), (right, left)):
            if number.is_number:
                return self.scaled(number.offset, other)
        return self._make("product", tuple(sorted((left, right), key=lambda e: e.serial)))

    def quotient(self, left: Expression, right: Expression) -> Expression:
        if right.is_number:
            return self.scaled(1 / right.offset if right.offset else 0, left)
        return self._make("quotient", (left, right))

    def choice(self, condition: Expression, then: Expression, otherwise: Expression) -> Expression:
        if condition.is_number or then is otherwise:
            return then if condition.offset else otherwise
        return self._make("choice", (condition, then, otherwise))

    def as_choice(self, call: Expression) -> Expression:
        """Rewrite `abs`, `min` or `max` as a comparison and a choice."""
        if call.kind == "abs":
            (v,) = call.operands
            return self.choice(self.call("less", v, self.number(0)), self.scaled(-1, v), v)
        u, v = call.operands
        return self.choice(self.call("less", u, v), *((u, v) if call.kind == "min" else (v, u)))

    def call(self, kind: str, *operands: Expression) -> Expression:
        if kind in FOLDS and all(each.is_number for each in operands):
            return self.number(FOLDS[kind](*(each.offset for each in operands)))
        if kind == "modulo" and operands[1] in (operands[0], self.number(0)):
            return self.number(0)
        return self._make(kind, operands)
