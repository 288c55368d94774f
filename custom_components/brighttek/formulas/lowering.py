"""From expressions in real numbers to the machine's fixed-point values.

A value is wanted either as it is, and then stops at the limit, or only modulo some period, as
`wave` wants its argument. Time can run for ever in the second kind.
"""

from collections.abc import Callable
from fractions import Fraction

from . import clocks
from .errors import FormulaError
from .expressions import Algebra, Expression, Term
from .operations import LIMIT, NOISE_PERIOD, ONE, RANGE, Operation
from .values import InputTerm, Value, Values

_EXACT = 0  # As a period, this asks for the value itself.
_WORD_PERIOD = 65536
_FOLLOWED = ("a", "b")
_MOST_WORK = 3000


def _is_followed(expression: Expression) -> bool:
    """Return whether it is a sum that holds an entity's value, `a` or `b`.

    Such a value may be out of range until it has been scaled.
    """
    return not expression.varies and any(term.kind in _FOLLOWED for _, term in expression.terms)


class _Lowering:
    def __init__(self, algebra: Algebra) -> None:
        self.algebra = algebra
        self.values = Values()
        self.known: dict[tuple[Expression, int], Value] = {}
        self.work = 0

    def spend(self) -> None:
        self.work += 1
        if self.work > _MOST_WORK:
            raise FormulaError(self.algebra.place, "too_large")

    def value(self, expression: Expression, period: int = _EXACT) -> Value:
        """Return an expression's value, or one that differs from it by whole periods."""
        if (expression, period) not in self.known:
            self.known[expression, period] = self.sum(expression, period)
        return self.known[expression, period]

    def check(self, number: float, within: Expression) -> None:
        if abs(number) > RANGE:
            raise FormulaError(within.place, "out_of_range", number=f"{number:.10g}", limit=RANGE)

    def number(self, number: float, within: Expression, period: int) -> Value:
        if not period:
            self.check(number, within)
        return self.values.word(round(number * ONE))

    def sum(self, expression: Expression, period: int) -> Value:
        """Return a sum's value.

        The terms that are the same for all pixels are added first, so that this is done once a
        frame. If the first is `a`, `b` or `t`, the offset is folded into it, where it may be of any
        size.
        """
        values, offset = self.values, expression.offset
        total = values.zero
        terms = sorted(expression.terms, key=lambda t: (t[1].varies, t[1].kind not in _FOLLOWED))
        if not (terms and terms[0][1].kind in (*_FOLLOWED, "t")):
            total, offset = self.number(offset, expression, period), 0
        for weight, term in terms:
            self.spend()
            if term.kind in _FOLLOWED:
                source = InputTerm(term.kind == "b", round(weight * 2**32), round(offset * ONE))
                total = values.add(total, values.make(source, (), -LIMIT, LIMIT))
            elif term.kind == "t" and period:
                start = values.add(total, self.number(offset, expression, period))
                total = values.add(start, clocks.wrapping(values, weight))
            elif term.kind == "t":
                total = values.add(total, clocks.limited(values, weight, offset))
            else:
                if not period:
                    self.check(weight, expression)
                total = self.add_term(total, weight, term, period)
            offset = 0
            if not period:
                total = values.limited(total)
        return total

    def add_term(self, total: Value, weight: float, term: Expression, period: int) -> Value:
        values, algebra, wraps = self.values, self.algebra, bool(period)
        if term.grows and period:
            return self.add_growing(total, weight, term, period)
        if term.kind == "i":
            return values.weighted(values.index, weight * ONE, total, wraps)
        if term.kind == "product":
            # The weight is folded into whichever factor takes it without another step for each
            # pixel.
            left, right = sorted(term.operands, key=lambda e: (not e.varies, _is_followed(e)))
            if weight == 1 or _is_followed(right) or (not right.varies and 1 / 8 < abs(weight) < 8):
                scaled = self.value(algebra.scaled(weight, right))
                return values.multiply(self.value(left), scaled, total, wraps)
        if term.kind == "quotient" and _is_followed(term.operands[0]):
            term, weight = (
                algebra.quotient(algebra.scaled(weight, term.operands[0]), term.operands[1]),
                1,
            )
        return values.weighted(self.function(term), weight, total, wraps)

    def split(self, expression: Expression) -> tuple[list[Term], Expression]:
        """Return the terms that grow with time, and the rest."""
        rest = [term for term in expression.terms if not term[1].grows]
        growing = [term for term in expression.terms if term[1].grows]
        return growing, self.algebra.sum(rest, expression.offset)

    def add_growing(self, total: Value, weight: float, term: Expression, period: int) -> Value:
        values, algebra = self.values, self.algebra
        if term.kind in ("abs", "min", "max"):
            spelt_out = algebra.scaled(weight, algebra.as_choice(term))
            return values.add(total, self.value(spelt_out, period))
        if term.kind == "choice":
            condition, *sides = term.operands
            a, b = (self.value(algebra.scaled(weight, side), period) for side in sides)
            return values.add(total, values.choose(self.value(condition), a, b))
        if term.kind == "floor":
            if not float(weight).is_integer() and (steps := self.steps(weight, term, period)):
                return values.weighted(steps, weight, total, True)
            steps = values.floor(self.value(term.operands[0], _WORD_PERIOD))
            if float(weight).is_integer():
                return values.weighted(steps, weight, total, True)
            return values.multiply(steps, self.number(weight, term, period), total, True)
        if term.kind == "product":
            left, right = sorted(term.operands, key=lambda each: not each.grows)
            combine, by = algebra.product, self.value(right)
        else:
            left, right = term.operands
            combine, by = algebra.quotient, self.value(algebra.quotient(algebra.number(1), right))
        left = algebra.scaled(weight, left)
        growing, rest = self.split(left)
        if period == 1 and term.kind == "product":
            # When `left` wraps, the product changes by 65536 times `by`. That is a whole number, so
            # it does not matter modulo 1.
            return values.multiply(self.value(left, _WORD_PERIOD), by, total, True)
        if not rest.is_number or rest.offset:
            total = values.add(total, self.value(combine(rest, right), period))
        for pace, each in growing:
            if each.kind == "t":
                total = clocks.product(values, pace, by, total)
            else:
                lapping = self.value(algebra.scaled(pace, each), _WORD_PERIOD)
                total = values.multiply(lapping, by, total, True)
        return total

    def steps(self, weight: float, floor: Expression, period: float) -> Value | None:
        """Return a floor that wraps to 0 whenever its weighted value has made whole periods."""
        ratio = abs(weight / period)
        count = Fraction(ratio).limit_denominator(RANGE // 2).denominator
        if abs(ratio * count - round(ratio * count)) > 1e-9 or abs(weight) * count > RANGE:
            return None
        return self.values.floor(self.modulo(floor.operands[0], self.algebra.number(count)))

    def modulo(self, left: Expression, right: Expression) -> Value:
        values, algebra = self.values, self.algebra
        by = self.value(right)
        if right.is_number and by.low > 0 and by.low.bit_count() == 1:
            return values.modulo(self.value(left, max(1, by.low // ONE)), by)
        growing, rest = self.split(left)
        total = self.value(rest)
        for weight, term in growing:
            self.spend()
            part = self.remainder(weight, term, right)
            if not part:
                turns = algebra.quotient(algebra.scaled(weight, term), right)
                share = values.modulo(self.value(turns, 1), values.word(ONE))
                part = values.multiply(share, by, values.zero, True)
            total = values.add(values.modulo(total, by) if total.reach > LIMIT else total, part)
        return values.modulo(total, by)

    def remainder(self, weight: float, term: Expression, right: Expression) -> Value | None:
        """Return a growing term, less some multiple of `right`, if that can be had exactly."""
        values, by = self.values, self.value(right)
        if term.kind == "t" and right.is_number:
            return clocks.repeating(values, weight, by.reach)
        if term.kind == "t" and by.is_whole:
            return clocks.remainder(values, weight, by)
        if term.kind == "floor" and right.is_number:
            steps = self.steps(weight, term, right.offset)
            return steps and values.weighted(steps, weight, values.zero, True)
        fits = by.is_whole and float(weight).is_integer() and abs(weight) * by.reach <= LIMIT
        if term.kind == "floor" and fits:
            steps = values.floor(self.modulo(term.operands[0], right))
            return values.weighted(steps, weight, values.zero, True)
        return None

    def less(self, left: Expression, right: Expression, or_equal: bool) -> Value:
        """Return a comparison.

        A number that is out of range is moved to the side of `a`, `b` or `t`, and folded into that.
        """
        values, algebra = self.values, self.algebra
        if any(abs(side.offset) > RANGE or side.grows for side in (left, right)):
            left, right = algebra.difference(left, right), algebra.number(0)
        a, b = self.value(left), self.value(right)
        if or_equal:
            a, b = (
                (a, values.add(b, values.word(1)))
                if a.varies
                else (values.add(a, values.word(-1)), b)
            )
        return values.share(Operation.LESS, a, b)

    def function(self, expression: Expression) -> Value:
        values, operands = self.values, expression.operands
        match expression.kind:
            case "x" | "y" | "wave" | "triangle":
                operation = Operation[expression.kind.upper()]
                return values.share(operation, *(self.value(each, 1) for each in operands))
            case "n":
                return values.count
            case "intensity":
                return values.intensity
            case "noise":
                operation = Operation(Operation.NOISE_1 + len(operands) - 1)
                return values.share(operation, *(self.value(e, NOISE_PERIOD) for e in operands))
            case "random":
                seed = values.word(len(operands))
                for each in reversed(operands):
                    seed = values.share(Operation.RANDOM, self.value(each, _WORD_PERIOD), seed)
                return seed
            case "modulo":
                return self.modulo(*operands)
            case "less" | "at_most":
                return self.less(operands[0], operands[1], expression.kind == "at_most")
        exact = [self.value(each) for each in operands]
        if expression.kind == "product":
            return values.multiply(exact[0], exact[1], values.zero, False)
        return _SIMPLE[expression.kind](values, *exact)


_SIMPLE: dict[str, Callable[..., Value]] = {
    "abs": Values.absolute,
    "floor": Values.floor,
    "sqrt": Values.root,
    "min": Values.lesser,
    "max": Values.greater,
    "quotient": Values.divide,
    "choice": Values.choose,
}


def lower(algebra: Algebra, colour: Expression) -> Value:
    """Return the last step of a colour's program."""
    lowering = _Lowering(algebra)
    channels = []
    for index, channel in enumerate(colour.operands):
        is_hue = (colour.kind, index) == ("hsv", 0)
        value = lowering.value(channel, 1 if is_hue else _EXACT)
        # A clamp is left out here, because the colour's own step clamps too.
        is_clamped = value.source is Operation.CLAMP and not is_hue
        channels.append(value.operands[0] if is_clamped else value)
    return lowering.values.make(Operation[colour.kind.upper()], tuple(channels))
