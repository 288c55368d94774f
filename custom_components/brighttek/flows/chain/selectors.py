"""The kinds of field that the chain's forms are made of."""

from collections.abc import Collection, Iterable, Mapping
from typing import Any

from homeassistant.helpers.selector import (
    NumberSelector,
    NumberSelectorConfig,
    NumberSelectorMode,
    SelectOptionDict,
    SelectSelector,
    SelectSelectorConfig,
    SelectSelectorMode,
)

from ...leds.settings import SettingError


class Shortened(SelectSelector):
    """A list that hides some options. A script that sends one is then told why it cannot run."""

    def __init__(self, whole: SelectSelector, hidden: Collection[str]) -> None:
        options: Any = [
            option
            for option in whole.config["options"]
            if (option if isinstance(option, str) else option["value"]) not in hidden
        ]
        super().__init__({**whole.config, "options": options})
        self._whole = whole

    def __call__(self, data: Any) -> Any:
        return self._whole(data)


def number(low: float, high: float | None, unit: str = "", step: float = 1) -> NumberSelector:
    """Return a box for a number."""
    config = NumberSelectorConfig(min=low, step=step, mode=NumberSelectorMode.BOX)
    if high is not None:
        config["max"] = high
    if unit:
        config["unit_of_measurement"] = unit
    return NumberSelector(config)


def whole(fields: Mapping[str, Any], name: str) -> int:
    """Return a field that counts something. The number box lets fractions through."""
    if not float(fields[name]).is_integer():
        raise SettingError(name, "not_whole")
    return int(fields[name])


def choice(labels: Mapping[str, str]) -> SelectSelector:
    """Return a drop-down list of labels that need no translation."""
    options = [SelectOptionDict(value=value, label=label) for value, label in labels.items()]
    return SelectSelector(SelectSelectorConfig(options=options, mode=SelectSelectorMode.DROPDOWN))


def translated(key: str, options: Iterable[str]) -> SelectSelector:
    """Return a list of options, whose labels are under this key in the translations."""
    return SelectSelector(SelectSelectorConfig(options=list(options), translation_key=key))


def pins(free: Iterable[int], strapping: Iterable[int]) -> SelectSelector:
    """Return a list of pins, with those that the chip reads at reset last and marked."""
    marks = dict.fromkeys(strapping, " ⚠")
    ordered = sorted(free, key=lambda pin: (pin in marks, pin))
    return choice({str(pin): f"GPIO {pin}{marks.get(pin, '')}" for pin in ordered})
