"""The integration's actions."""

import asyncio
import base64
import itertools
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import voluptuous as vol
from homeassistant.const import Platform
from homeassistant.core import HomeAssistant, ServiceCall, callback
from homeassistant.exceptions import ServiceValidationError
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers import service
from homeassistant.helpers.typing import VolDictType

from . import fields, painting, signal_actions, wipes
from .bridge import RefusedError
from .const import DOMAIN
from .entity import translated_errors
from .light import BrighttekLight

_RUNS_PER_MESSAGE = 64  # few enough for a bridge whose heap is nearly full
type _Artist = Callable[[Mapping[str, Any], int], painting.Picture]

_PAINTINGS: dict[str, tuple[VolDictType, _Artist]] = {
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
_SOLDER_TEST: VolDictType = {
    vol.Optional("pin"): fields.pin,
    vol.Optional("duration", default=10): fields.seconds(1, 600),
}


@callback
def async_setup_services(hass: HomeAssistant) -> None:
    """Register the actions."""
    register = partial(
        service.async_register_batched_platform_entity_service,
        hass,
        DOMAIN,
        entity_domain=Platform.LIGHT,
    )
    for name, (schema, artist) in _PAINTINGS.items():
        register(name, schema=schema, func=partial(_paint, artist))
    register("solder_test", schema=_SOLDER_TEST, func=_solder_test)
    register("wipe", schema=wipes.SCHEMA, func=wipes.wipe)
    register("show_signal", schema=signal_actions.SHOW_SCHEMA, func=signal_actions.show_signal)
    register("clear_signal", schema=signal_actions.CLEAR_SCHEMA, func=signal_actions.clear_signal)


def _base64(data: bytes) -> str:
    return base64.b64encode(data).decode()


def _picture(artist: _Artist, light: BrighttekLight, call: ServiceCall) -> painting.Picture:
    """Return what an action paints. Gradients and bars are the same in every row."""
    width = light.pixels if call.service == "set_pixels" else light.row
    row = artist(call.data, width)
    return {first + x: rgb for first in range(0, light.pixels, width) for x, rgb in row.items()}


async def _paint(artist: _Artist, lights: list[BrighttekLight], call: ServiceCall) -> None:
    lights = fields.without_covered_zones(lights)
    # Every picture is made before any is sent, so that a mistake changes nothing.
    pictures = [_picture(artist, light, call) for light in lights]
    with translated_errors():
        await asyncio.gather(*map(partial(_send, call.data.get("clear", False)), lights, pictures))


async def _send(clear: bool, light: BrighttekLight, picture: painting.Picture) -> None:
    batches = list(itertools.batched(painting.runs(picture), _RUNS_PER_MESSAGE, strict=False))
    await light.pictures.paint_over(light.light_id)
    link = light.hub.link
    for number, batch in enumerate(batches or [(bytes(7),)]):
        request = {"light": light.light_id, "runs": _base64(b"".join(batch)), "clear": clear}
        place = {"first": number == 0, "last": number >= len(batches) - 1}
        await link.act("set_pixels", request | place)
    await link.act("sync")


def _refuse(reason: str, light: BrighttekLight, detail: str = "") -> ServiceValidationError:
    return ServiceValidationError(
        translation_domain=DOMAIN,
        translation_key=f"solder_test_{reason}",
        translation_placeholders={"chain": light.chain.name, "detail": detail},
    )


async def _solder_test(lights: list[BrighttekLight], call: ServiceCall) -> None:
    for light in fields.without_covered_zones(lights):
        if not (test := light.chain.part.solder_test):
            raise _refuse("part", light)
        request = {
            "light": light.chain.id,
            "pin": call.data.get("pin", light.chain.pin),
            "unit": _base64(test.unit),
            "repeat": test.repeat,
            "tail": _base64(test.tail),
            "reset_us": test.reset_us,
            "seconds": round(call.data["duration"]),
        }
        with translated_errors():
            try:
                await light.hub.link.act("send_pattern", request)
            except RefusedError as error:
                if error.code in ("budget", "pin"):
                    raise _refuse(error.code, light, error.detail) from error
                raise
