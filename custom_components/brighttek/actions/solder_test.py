"""The action `solder_test`."""

import voluptuous as vol
from homeassistant.core import ServiceCall
from homeassistant.exceptions import ServiceValidationError
from homeassistant.helpers.typing import VolDictType

from ..client import RefusedError
from ..const import DOMAIN
from ..entity import ChainLight
from ..hub.user_errors import translated_errors
from ..text import numbers
from .kinds import LightAction
from .targets import without_covered_zones

_FIELDS: VolDictType = {
    vol.Optional("pin"): numbers.pin,
    vol.Optional("duration", default=10): numbers.seconds(1, 600),
}


def _refuse(reason: str, light: ChainLight, detail: str = "") -> ServiceValidationError:
    return ServiceValidationError(
        translation_domain=DOMAIN,
        translation_key=f"solder_test_{reason}",
        translation_placeholders={"chain": light.chain.name, "detail": detail},
    )


async def solder_test(lights: list[ChainLight], call: ServiceCall) -> None:
    """Send each chain's test pattern, if its part has one."""
    for light in without_covered_zones(lights):
        if not (test := light.chain.part.solder_test):
            raise _refuse("part", light)
        pin, seconds = call.data.get("pin", light.chain.pin), round(call.data["duration"])
        with translated_errors():
            try:
                await light.hub.link.send_pattern(light.chain.id, pin, test, seconds)
            except RefusedError as error:
                if error.code in ("budget", "pin"):
                    raise _refuse(error.code, light, error.detail) from error
                raise


ACTIONS = (LightAction("solder_test", _FIELDS, solder_test),)
