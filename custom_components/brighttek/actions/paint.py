"""The actions that paint: `set_pixels`, `set_gradient` and `show_progress`."""

import asyncio
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, NamedTuple

import voluptuous as vol
from homeassistant.core import ServiceCall
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers.typing import VolDictType

from ..entity import ChainLight
from ..features.pictures.placing import Pictures
from ..hub.user_errors import translated_errors
from ..leds.table import Feature
from ..text import numbers
from ..text.colours import read_colour, read_colours
from ..text.pixels import Picture, read_picture
from .drawing import gradient, progress, runs
from .kinds import LightAction, lock
from .targets import without_covered_zones

type _Artist = Callable[[Mapping[str, Any], int], Picture]

_ARTISTS: dict[str, tuple[VolDictType, _Artist]] = {
    "set_pixels": (
        {vol.Required("pixels"): cv.match_all, vol.Optional("clear", default=False): cv.boolean},
        lambda data, count: read_picture(data["pixels"], count),
    ),
    "set_gradient": (
        {vol.Required("colors"): cv.match_all},
        lambda data, count: gradient(read_colours(data["colors"]), count),
    ),
    "show_progress": (
        {
            vol.Required("percent"): numbers.percent,
            vol.Optional("color", default="lime"): cv.match_all,
            vol.Optional("background", default="black"): cv.match_all,
        },
        lambda data, count: progress(
            data["percent"],
            read_colour(data["color"]),
            read_colour(data["background"]),
            count,
        ),
    ),
}


class _Size(NamedTuple):
    """A light's pixels, and how many of them an artist draws. Those are repeated in every row."""

    pixels: int
    width: int


def _draw(artist: _Artist, data: Mapping[str, Any], sizes: list[_Size]) -> dict[_Size, list[bytes]]:
    """Return the runs of each size's picture. It is slow, so it runs in a thread."""
    drawn = {}
    for size in dict.fromkeys(sizes):
        row = artist(data, size.width)
        starts = range(0, size.pixels, size.width)
        drawn[size] = runs({first + x: rgb for first in starts for x, rgb in row.items()})
    return drawn


async def paint(artist: _Artist, lights: list[ChainLight], call: ServiceCall) -> None:
    """Paint the lights with what an artist draws.

    Drawing can take long, so it is done in a thread. Calls take turns at that, so that a small
    picture does not overtake a large one.
    """
    lights = without_covered_zones(lights)
    is_in_rows = call.service != "set_pixels"
    sizes = [_Size(light.pixels, light.row if is_in_rows else light.pixels) for light in lights]
    # Every picture is made before any is sent, so that a mistake changes nothing.
    async with lock(call.hass, "drawing"):
        drawn = await call.hass.async_add_executor_job(_draw, artist, call.data, sizes)
    send = partial(_send, call.data.get("clear", False))
    with translated_errors():
        await asyncio.gather(*map(send, lights, (drawn[size] for size in sizes)))


async def _send(clear: bool, light: ChainLight, runs: list[bytes]) -> None:
    await light.hub.features.run(Pictures, lambda p: p.of(light.chain).paint_over(light.light_id))
    await light.hub.link.set_pixels(light.light_id, runs, clear=clear)


ACTIONS = tuple(
    LightAction(name, fields, partial(paint, artist), needs=Feature.PAINTING)
    for name, (fields, artist) in _ARTISTS.items()
)
