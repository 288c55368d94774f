"""Fixed-point arithmetic. Each value's bounds are known, and pick the cheapest safe operation."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from .operations import LIMIT, ONE, RANGE, Operation

WORD = 1 << 31
_MOST_PIXELS = 2048
# A cheaper multiplication may add this much error to a pixel, in 65536ths.
_SLACK = 16


class Constant(NamedTuple):
    word: int


class Given(NamedTuple):
    """A scalar that the bridge fills in."""

    address: int


class InputTerm(NamedTuple):
    """`a` or `b` times a factor in 2³²nds, plus an offset. The bridge has no limit on these."""

    follows: int
    factor: int
    offset: int


@dataclass(frozen=True, eq=False)
class Value:
    """A step's result, or a scalar that is there from the start. Its bounds are in 65536ths."""

    source: Operation | Constant | Given | InputTerm
    operands: tuple["Value", ...]
    shift: int
    low: int
    high: int
    varies: bool
    is_whole: bool

    @property
    def reach(self) -> int:
        return max(-self.low, self.high, 1)

    @property
    def is_share(self) -> bool:
        return self.low >= 0 and self.high <= ONE


def _products(left: Value, right: Value, shift: int) -> tuple[int, int]:
    corners = [a * b >> shift for a in (left.low, left.high) for b in (right.low, right.high)]
    return max(min(corners), 0) if left is right else min(corners), max(corners)


class Values:
    """Makes the values of one program."""

    def __init__(self) -> None:
        self._made: dict[object, Value] = {}
        self.zero = self.word(0)
        self.index = self.make(Operation.INDEX, (), 0, _MOST_PIXELS - 1)
        self.count = self.make(Given(2), (), ONE, _MOST_PIXELS * ONE, is_whole=True)
        self.intensity = self.make(Given(3), (), 0, ONE)

    def make(
        self,
        source: Operation | Constant | Given | InputTerm,
        operands: tuple[Value, ...] = (),
        low: int = -WORD,
        high: int = WORD - 1,
        *,
        shift: int = 0,
        is_whole: bool = False,
    ) -> Value:
        key = (type(source), source, operands, shift)
        if key not in self._made:
            if low < -WORD or high >= WORD:
                low, high = -WORD, WORD - 1
            is_place = isinstance(source, Operation) and source <= Operation.INDEX
            varies = is_place or any(each.varies for each in operands)
            self._made[key] = Value(source, operands, shift, low, high, varies, is_whole)
        return self._made[key]

    def word(self, word: int) -> Value:
        word = (word + WORD) % (2 * WORD) - WORD
        return self.make(Constant(word), (), word, word, is_whole=not word % ONE)

    def share(self, operation: Operation, *operands: Value) -> Value:
        """Make a step whose result is from 0 to 1."""
        return self.make(operation, operands, 0, ONE, is_whole=operation is Operation.LESS)

    def add(self, a: Value, b: Value) -> Value:
        if self.zero in (a, b):
            return b if a is self.zero else a
        bounds = a.low + b.low, a.high + b.high
        return self.make(Operation.ADD, (a, b), *bounds, is_whole=a.is_whole and b.is_whole)

    def subtract(self, a: Value, b: Value) -> Value:
        bounds = a.low - b.high, a.high - b.low
        return self.make(Operation.SUBTRACT, (a, b), *bounds, is_whole=a.is_whole and b.is_whole)

    def lesser(self, a: Value, b: Value) -> Value:
        if a.high <= b.low or b.high <= a.low:
            return a if a.high <= b.low else b
        if (a.source, a.operands[1:], b.source) == (Operation.MAX, (self.zero,), Constant(ONE)):
            return self.share(Operation.CLAMP, a.operands[0])
        bounds = min(a.low, b.low), min(a.high, b.high)
        return self.make(Operation.MIN, (a, b), *bounds, is_whole=a.is_whole and b.is_whole)

    def greater(self, a: Value, b: Value) -> Value:
        if a.high <= b.low or b.high <= a.low:
            return b if a.high <= b.low else a
        a, b = (b, a) if a is self.zero else (a, b)
        if b is self.zero and a.high <= ONE:
            return self.make(Operation.CLAMP, (a,), 0, a.high, is_whole=a.is_whole)
        bounds = max(a.low, b.low), max(a.high, b.high)
        return self.make(Operation.MAX, (a, b), *bounds, is_whole=a.is_whole and b.is_whole)

    def limited(self, a: Value, limit: int = LIMIT) -> Value:
        """Hold a value within a limit either side of 0.

        The machine compares by subtracting, which can overflow for a large value. Its positive and
        negative cases are then limited separately.
        """
        if a.reach + limit < WORD:
            return self.lesser(self.greater(a, self.word(-limit)), self.word(limit))
        is_negative = self.share(Operation.LESS, a, self.zero)
        sides = self.greater(a, self.word(-limit)), self.lesser(a, self.word(limit))
        return self.make(Operation.CHOOSE, (is_negative, *sides), -limit, limit)

    def absolute(self, a: Value) -> Value:
        if a.low >= 0:
            return a
        return self.make(Operation.ABS, (a,), max(0, -a.high), a.reach, is_whole=a.is_whole)

    def floor(self, a: Value) -> Value:
        if a.is_whole:
            return a
        bounds = a.low & -ONE, a.high & -ONE
        return self.make(Operation.MASK, (a, self.word(-ONE)), *bounds, is_whole=True)

    def root(self, a: Value) -> Value:
        low, high = (math.isqrt(max(each, 0) * ONE) for each in (a.low, a.high))
        slack = high // 8192 + 1
        return self.make(Operation.ROOT, (a,), max(0, low - slack), high + slack)

    def choose(self, condition: Value, a: Value, b: Value) -> Value:
        if condition.is_share and condition.is_whole and (a, b) == (self.word(ONE), self.zero):
            return condition
        bounds = min(a.low, b.low), max(a.high, b.high)
        is_whole = a.is_whole and b.is_whole
        return self.make(Operation.CHOOSE, (condition, a, b), *bounds, is_whole=is_whole)

    def modulo(self, a: Value, by: Value) -> Value:
        is_whole = a.is_whole and by.is_whole
        if by.low == by.high > 0 and by.low.bit_count() == 1:
            mask = self.word(by.low - 1)
            return self.make(Operation.MASK, (a, mask), 0, mask.high, is_whole=is_whole)
        bounds = min(by.low, 0), max(by.high, 0)
        return self.make(Operation.MODULO, (a, by), *bounds, is_whole=is_whole)

    def divide(self, a: Value, by: Value) -> Value:
        least = max(by.low, -by.high, 1)
        most = a.reach * ONE // least
        most = min(most + (4 if by.reach >> 23 else 0), LIMIT)
        return self.make(Operation.DIVIDE, (a, by), 0 if min(a.low, by.low) >= 0 else -most, most)

    def scale(self, a: Value, by: Value, shift: int, plus: Value) -> Value:
        low, high = _products(a, by, shift)
        is_whole = plus.is_whole and by.low == by.high
        is_whole &= not by.low * (ONE if a.is_whole else 1) % (ONE << shift)
        bounds = low + plus.low, high + plus.high
        return self.make(Operation.SCALE, (a, by, plus), *bounds, shift=shift, is_whole=is_whole)

    def multiply(self, a: Value, b: Value, plus: Value, wraps: bool) -> Value:
        """Return a × b + plus. Unless it wraps, the product stops at the limit."""
        low, high = _products(a, b, 16)
        is_whole = a.is_whole and b.is_whole
        if not wraps and max(-low, high) > LIMIT:
            bounds = (min(max(each, -LIMIT), LIMIT) for each in (low - 2 * (low != 0), high + 2))
            return self.add(self.make(Operation.LIMITED_PRODUCT, (a, b), *bounds), plus)
        a, b = (b, a) if b.varies and not a.varies else (a, b)
        if a.varies and not b.varies and not is_whole:
            dropped = max(0, (a.reach * b.reach).bit_length() - 31)
            if dropped <= 16 and a.reach << dropped <= _SLACK * ONE:
                coarse = self.scale(b, self.word(1), dropped, self.zero) if dropped else b
                if a.reach * coarse.reach < WORD:
                    return self.scale(a, coarse, 16 - dropped, plus)
        if a.is_share and b.is_share and a.varies:
            product = self.make(Operation.DIM, (a, b), max(0, low - 3), high, is_whole=is_whole)
        else:
            product = self.make(Operation.MULTIPLY, (a, b), low, high, is_whole=is_whole)
        return self.add(product, plus)

    def _rounded_scale(self, a: Value, weight: float, plus: Value, slack: int) -> Value | None:
        for shift in range(31, -1, -1):
            factor = math.ceil(weight * 2**shift - 1e-6)
            if abs(factor) * a.reach < WORD:
                is_close = abs(factor / 2**shift - weight) * a.reach <= slack
                return self.scale(a, self.word(factor), shift, plus) if is_close else None
        return None

    def counted(self, count: Value, weight: float, plus: Value) -> Value:
        """Return a plain integer × weight + plus, which may wrap."""
        if result := self._rounded_scale(count, weight, plus, 4 * _SLACK):
            return result
        whole = math.floor(weight)
        plus = self.scale(count, self.word(whole), 0, plus)
        return self._rounded_scale(count, weight - whole, plus, ONE) or plus

    def weighted(self, a: Value, weight: float, plus: Value, wraps: bool) -> Value:
        """Return a × weight + plus. Rounding is upwards, so that `floor(i / 3)` steps at 3."""
        is_index = a is self.index
        if abs(weight) == 1:
            return self.add(a, plus) if weight > 0 else self.subtract(plus, a)
        if not wraps and a.reach * abs(weight) > LIMIT:
            a = self.limited(a, int(LIMIT / abs(weight)))
        if float(weight).is_integer():
            return self.scale(a, self.word(int(weight)), 0, plus)
        if is_index:
            return self.counted(a, weight, plus)
        if a.is_whole and a.varies and abs(weight) < 1:
            a, weight = self.scale(a, self.word(1), 16, self.zero), weight * ONE
            return self.counted(a, weight, plus)
        slack = _SLACK if a.varies else 1
        if result := self._rounded_scale(a, weight, plus, slack):
            return result
        if abs(weight) > RANGE:
            whole = math.floor(weight)
            return self.weighted(a, weight - whole, self.weighted(a, whole, plus, True), True)
        factor = math.ceil(weight * ONE - 1e-6)
        if abs(weight) >= 1 or abs(factor / ONE - weight) * a.reach <= 2 * slack:
            low, high = _products(a, self.word(factor), 16)
            return self.add(self.make(Operation.MULTIPLY, (a, self.word(factor)), low, high), plus)
        if abs(weight) * RANGE < 1:
            return self.weighted(
                self.scale(a, self.word(1), 8, self.zero), weight * 256, plus, wraps
            )
        return self.add(self.divide(a, self.word(round(ONE / weight))), plus)
