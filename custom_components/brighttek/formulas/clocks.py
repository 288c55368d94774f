"""Multiples of the time, worked out in each frame from the bridge's long count of milliseconds."""

import math
from fractions import Fraction

from .operations import LIMIT, ONE, RANGE, Operation
from .values import Value, Values


def _clock(values: Values, rate: int, period: int = 0) -> Value:
    operands = values.word(rate >> 32), values.word(rate), values.word(period)
    if period:
        return values.make(Operation.CLOCK, operands, 0, period)
    return values.make(Operation.CLOCK, operands)


def _rate(pace: float, period: int = 1 << 32) -> int:
    """Return how many 2⁶⁴ths of a period, which is in 65536ths, pass in a millisecond."""
    # The float of a third is slightly less than a third, so the intended fraction is recovered.
    meant = Fraction(pace).limit_denominator(10**9)
    return math.ceil(meant * (ONE << 64) / (1000 * period))


def wrapping(values: Values, pace: float) -> Value:
    """Return t × pace, modulo 65536."""
    return _clock(values, _rate(pace))


def repeating(values: Values, pace: float, period: int) -> Value:
    """Return t × pace, modulo a period in 65536ths."""
    return _clock(values, _rate(pace, period), period)


def _long(values: Values, pace: float) -> tuple[Value, Value, Value]:
    """Return t × pace in three forms.

    The first is modulo 65536. The second is its whole part, as a plain integer. The third is the
    multiple of 65536 that the first leaves out, also as a plain integer.
    """
    low, rough = wrapping(values, pace), _clock(values, _rate(pace) >> 16)
    low_whole = values.scale(low, values.word(1), 16, values.zero)
    laps = values.floor(values.add(values.subtract(rough, low_whole), values.word(ONE // 2)))
    return low, values.add(laps, low_whole), laps


def limited(values: Values, pace: float, offset: float) -> Value:
    """Return t × pace + offset, which stays at the limit once it is there."""
    low, whole, _ = _long(values, pace)
    whole = values.add(whole, values.word(round(offset)))
    is_inside = values.share(Operation.LESS, values.absolute(whole), values.word(RANGE - 1))
    is_negative = values.share(Operation.LESS, whole, values.zero)
    inside = values.add(low, values.word(round(offset * ONE)))
    outside = values.choose(is_negative, values.word(-LIMIT), values.word(LIMIT))
    return values.make(Operation.CHOOSE, (is_inside, inside, outside), -LIMIT, LIMIT)


def product(values: Values, pace: float, by: Value, plus: Value) -> Value:
    """Return t × pace × by + plus, modulo 65536."""
    low, _, laps = _long(values, pace)
    return values.scale(by, laps, 0, values.multiply(low, by, plus, True))


def remainder(values: Values, pace: float, by: Value) -> Value:
    """Return t × pace, modulo a whole number."""
    low, whole, _ = _long(values, pace)
    whole = values.modulo(whole, values.scale(by, values.word(1), 16, values.zero))
    return values.scale(whole, values.word(ONE), 0, values.modulo(low, values.word(ONE)))
