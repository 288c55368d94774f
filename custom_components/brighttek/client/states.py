"""The states that a bridge's entities report, and the commands that they take."""

from dataclasses import dataclass
from typing import TypedDict

import aioesphomeapi as api


@dataclass(frozen=True)
class LightState:
    """A light as the user set it, or as far as a long fade has come."""

    on: bool
    brightness: int
    rgb: tuple[int, int, int]
    kelvin: int
    is_white: bool  # The light shows `kelvin` if this is true, and `rgb` otherwise.
    has_colour: bool  # This is false while a palette or a painting decides the colours.
    effect: str | None


type State = LightState | float | bool | str | None


class CommandValues(TypedDict, total=False):
    """What a command sets, in ESPHome's units. Numbers and selects take only `state`."""

    state: bool | float | str
    brightness: float  # This and the three parts of `rgb` run from 0 to 1.
    rgb: tuple[float, ...]
    color_temperature: float  # The unit is the mired.
    effect: str
    transition_length: float  # Both lengths are in seconds.
    flash_length: float


def read_state(state: api.EntityState) -> State:
    """Convert a state from the form in which aioesphomeapi gives it."""
    if not isinstance(state, api.LightState):
        return None if getattr(state, "missing_state", True) else getattr(state, "state", None)
    red, green, blue = (
        round(value * state.color_brightness * 255)
        for value in (state.red, state.green, state.blue)
    )
    return LightState(
        on=state.state,
        brightness=round(state.brightness * 255),
        rgb=(red, green, blue),
        kelvin=round(1e6 / state.color_temperature),
        is_white=state.color_mode == api.ColorMode.COLOR_TEMPERATURE,
        has_colour=state.color_mode != api.ColorMode.BRIGHTNESS,
        effect=None if state.effect == "None" else state.effect,
    )
