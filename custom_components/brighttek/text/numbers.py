"""Reading the numbers in an action's fields, as people and templates write them."""

import math
import re
from collections.abc import Callable, Mapping
from datetime import timedelta
from typing import Any

import voluptuous as vol
from homeassistant.exceptions import ServiceValidationError
from homeassistant.helpers import config_validation as cv

from ..const import DOMAIN

_LAST_PIN = 48
_UNITS_S = {
    "ms|msecs?|milliseconds?": 0.001,
    "s|secs?|seconds?": 1,
    "m|mins?|minutes?": 60,
    "h|hrs?|hours?": 3600,
    "d|days?": 86400,
}


def invalid(reason: str, value: object, **details: object) -> ServiceValidationError:
    """Return a translated error that quotes the input."""
    return ServiceValidationError(
        translation_domain=DOMAIN,
        translation_key=reason,
        translation_placeholders={k: str(v)[:80] for k, v in {"value": value, **details}.items()},
    )


def _number(text: str) -> float:
    """Read a number with a decimal point or comma. Anything else is NaN, which no range holds."""
    try:
        return float(text.replace(",", "."))
    except ValueError:
        return math.nan


def percent(value: Any) -> float:
    """Read 0 to 100, with or without the sign."""
    number = _number(str(value).strip().removesuffix("%"))
    if not 0 <= number <= 100:
        raise invalid("bad_percent", value)
    return number


def pin(value: Any) -> int:
    """Read a GPIO's number, also as boards and schematics label it."""
    number = _number(re.sub(r"(?i)^\s*(gpio|io|gp|pin)[_-]?", "", str(value)))
    if not (0 <= number <= _LAST_PIN and number.is_integer()):
        raise invalid("bad_pin", value, last=_LAST_PIN)
    return int(number)


def _seconds(value: Any) -> float:
    text = str(value).strip().lower()
    if re.search(r"(?<![\d:])[1-9]\d{0,2},\d{3}(?!\d)", text):
        raise invalid("ambiguous_number", value)
    if isinstance(value, (Mapping, timedelta)) or ":" in text:
        try:
            period = text.replace(",", ".") if isinstance(value, str) else value
            return float(cv.time_period(period).total_seconds())
        except (vol.Invalid, ValueError, OverflowError):
            return math.nan
    if not re.fullmatch(r"(?:[\d.,]+\s*[a-z]+\s*)+", text):
        return _number(text)
    return sum(
        _number(amount) * next((s for u, s in _UNITS_S.items() if re.fullmatch(u, unit)), math.nan)
        for amount, unit in re.findall(r"([\d.,]+)\s*([a-z]+)", text)
    )


def seconds(low: float, high: float) -> Callable[[Any], float]:
    """Return a reader of a duration: seconds, amounts with units, a clock's time or a mapping."""

    def read(value: Any) -> float:
        duration_s = _seconds(value)
        if not (math.isfinite(duration_s) and low <= duration_s <= high):
            raise invalid("bad_duration", value, low=f"{low:.10g}", high=f"{high:.10g}")
        return duration_s

    return read
