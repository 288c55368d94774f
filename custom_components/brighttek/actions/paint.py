"""The actions that paint: `set_pixels`, `set_gradient` and `show_progress`."""

import asyncio
import base64
import itertools
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import voluptuous as vol
from homeassistant.core import ServiceCall
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers.typing import VolDictType

from .. import fields, painting
from ..entity import translated_errors
from ..light import BrighttekLight
from .targets import without_covered_zones

_RUNS_PER_MESSAGE = 64  # few enough for a bridge whose heap is nearly full
type _Artist = Callable[[Mapping[str, Any], int], painting.Picture]

ACTIONS: dict[str, tuple[VolDictType, _Artist]] = {
    "set_pixels": (
        {vol.Required("pixels"): cv.match_all, vol.Optional("clear", default=False): cv.boolean},
        lambda data, count: painting.pixels(data["pixels"], count),
    ),
    "set_gradient": (
        {vol.Required("colors"): cv.match_all},
        lambda data, count: painting.gradient(painting.colours(data["colors"]), count),
    ),
    "show_progress": (
        {
            vol.Required("percent"): fields.percent,
            vol.Optional("color", default="lime"): cv.match_all,
            vol.Optional("background", default="black"): cv.match_all,
        },
        lambda data, count: painting.progress(
            data["percent"],
            painting.colour(data["color"]),
            painting.colour(data["background"]),
            count,
        ),
    ),
}


def _picture(artist: _Artist, light: BrighttekLight, call: ServiceCall) -> painting.Picture:
    """Return what an action paints. Gradients and bars are the same in every row."""
    width = light.pixels if call.service == "set_pixels" else light.row
    row = artist(call.data, width)
    return {first + x: rgb for first in range(0, light.pixels, width) for x, rgb in row.items()}


async def paint(artist: _Artist, lights: list[BrighttekLight], call: ServiceCall) -> None:
    """Paint the lights with what one of `ACTIONS` draws."""
    lights = without_covered_zones(lights)
    # Every picture is made before any is sent, so that a mistake changes nothing.
    pictures = [_picture(artist, light, call) for light in lights]
    with translated_errors():
        await asyncio.gather(*map(partial(_send, call.data.get("clear", False)), lights, pictures))


async def _send(clear: bool, light: BrighttekLight, picture: painting.Picture) -> None:
    batches = list(itertools.batched(painting.runs(picture), _RUNS_PER_MESSAGE, strict=False))
    await light.pictures.paint_over(light.light_id)
    link = light.hub.link
    for number, batch in enumerate(batches or [(bytes(7),)]):
        runs = base64.b64encode(b"".join(batch)).decode()
        request = {"light": light.light_id, "runs": runs, "clear": clear}
        place = {"first": number == 0, "last": number >= len(batches) - 1}
        await link.act("set_pixels", request | place)
    await link.act("sync")
