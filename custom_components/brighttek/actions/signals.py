"""The actions that show and clear signals."""

import asyncio
import itertools
from collections import defaultdict
from collections.abc import Mapping
from typing import Any

import voluptuous as vol
from homeassistant.core import ServiceCall
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers.typing import VolDictType

from ..client import Action, Signal
from ..entity import ChainLight
from ..features import signals
from ..features.signals import PATTERNS, Signals
from ..hub import Hub
from ..hub.user_errors import require_action, translated_errors
from ..leds.settings import MAX_NAME_BYTES, Chain
from ..leds.table import Feature
from ..text import numbers
from ..text.colours import read_colour
from ..text.pixels import read_indices
from .kinds import LightAction
from .targets import without_covered_zones

_MOST_SIGNALS = 8
_MOST_RUNS = 64


def _name(value: Any) -> str:
    name = " ".join(cv.string(value).split())
    if not (name.isprintable() or name.replace("\u200d", "").isprintable()):
        raise numbers.invalid("bad_signal_name", repr(value), most=MAX_NAME_BYTES)
    if not 0 < len(name.encode()) <= MAX_NAME_BYTES:
        raise numbers.invalid("bad_signal_name", value, most=MAX_NAME_BYTES)
    return name


_SHOW: VolDictType = {
    vol.Required("name"): _name,
    vol.Required("color"): cv.match_all,
    vol.Optional("pixels"): cv.match_all,
    vol.Optional("pattern", default="steady"): vol.All(vol.Strip, vol.Lower, vol.In(PATTERNS)),
    vol.Optional("brightness_pct", default=100): numbers.percent,
    vol.Optional("percent", default=100): numbers.percent,
    vol.Optional("duration"): numbers.seconds(0.1, 86400),
}
_CLEAR: VolDictType = {vol.Optional("name"): _name}


def _as_shown(hub: Hub, chain: Chain, name: str) -> str:
    """Return a name as the chain spells it, if it has that signal: case does not matter."""
    showing = signals.names(hub, chain.id)
    return next((each for each in showing if each.casefold() == name.casefold()), name)


def _pixels(light: ChainLight, data: Mapping[str, Any]) -> list[int]:
    """Return the chain's pixels that a signal covers. A gauge above 0 lights at least one."""
    first = next((zone.first for zone in light.chain.zones if zone.id == light.light_id), 0)
    given = data.get("pixels")
    indices = range(light.pixels) if given is None else read_indices(given, light.pixels)
    rows = light.pixels // light.row
    # On a matrix a gauge fills from the left, which takes one run for each row.
    if given is None and rows <= _MOST_RUNS:
        indices = sorted(indices, key=lambda index: index % light.row)
    filled = max(int(len(indices) * data["percent"] / 100 + 0.5), data["percent"] > 0)
    return [first + index for index in indices[:filled]]


def _signal(lights: list[ChainLight], data: Mapping[str, Any]) -> Signal:
    """Return one signal for some lights of one chain."""
    hub, chain = lights[0].hub, lights[0].chain
    name, showing = _as_shown(hub, chain, data["name"]), signals.names(hub, chain.id)
    if len(showing) >= _MOST_SIGNALS and name not in showing:
        raise numbers.invalid("too_many_signals", chain.name, most=_MOST_SIGNALS)
    pixels = sorted(index for light in lights for index in _pixels(light, data))
    neighbours = itertools.groupby(enumerate(pixels), lambda pair: pair[1] - pair[0])
    runs = [(run[0][1], len(run)) for run in (list(group) for _, group in neighbours)]
    if len(runs) > _MOST_RUNS:
        raise numbers.invalid("too_many_ranges", len(runs), most=_MOST_RUNS)
    rgb, share = read_colour(data["color"]), data["brightness_pct"] / 100
    brightness = max(1, round(255 * share))
    return Signal(name, runs, rgb if share else (0, 0, 0), brightness, data["pattern"])


async def show_signal(targets: list[ChainLight], call: ServiceCall) -> None:
    """Show a signal on each chain. All are made before any is sent."""
    chains: defaultdict[tuple[str, int], list[ChainLight]] = defaultdict(list)
    for light in without_covered_zones(targets):
        require_action(light.hub, Action.SHOW_SIGNAL)
        light.hub.features.get(Signals)  # This raises if the feature has failed.
        chains[light.hub.mac, light.chain.id].append(light)
    made = [(lights[0], _signal(lights, call.data)) for lights in chains.values()]
    duration_s = call.data.get("duration")
    with translated_errors():
        await asyncio.gather(
            *(
                light.hub.features.get(Signals).show(light.chain, signal, duration_s)
                for light, signal in made
            )
        )


async def clear_signal(targets: list[ChainLight], call: ServiceCall) -> None:
    """Clear one signal or all. One that is not showing is no error."""

    async def clear(light: ChainLight) -> None:
        name = call.data.get("name") and _as_shown(light.hub, light.chain, call.data["name"])
        await light.hub.features.get(Signals).clear(light.chain, light.light_id, name)

    for light in targets:
        require_action(light.hub, Action.CLEAR_SIGNAL)
    with translated_errors():
        await asyncio.gather(*map(clear, without_covered_zones(targets)))


ACTIONS = (
    LightAction("show_signal", _SHOW, show_signal, needs=Feature.SIGNALS),
    LightAction("clear_signal", _CLEAR, clear_signal),
)
