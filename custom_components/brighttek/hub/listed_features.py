"""Telling a user that a board without PSRAM lacks a feature with the chains that it runs."""

from collections.abc import Callable, Coroutine, Sequence
from typing import TYPE_CHECKING, Any

from homeassistant.core import ServiceCall
from homeassistant.exceptions import ServiceValidationError

from ..const import DOMAIN
from ..leds.table import Feature
from . import Hub

if TYPE_CHECKING:
    from ..light import BrighttekLight

type _Action = Callable[[list["BrighttekLight"], ServiceCall], Coroutine[Any, Any, None]]


def _refusal(hubs: Sequence[Hub], feature: Feature) -> ServiceValidationError:
    bridges = ", ".join(dict.fromkeys(hub.entry.title for hub in hubs))
    return ServiceValidationError(
        translation_domain=DOMAIN,
        translation_key=f"not_listed_{feature}",
        translation_placeholders={"bridge": bridges},
    )


def require_feature(hub: Hub, feature: Feature) -> None:
    """Raise an error for the user unless a bridge has one of the features in `AT_RUN_TIME`."""
    if not hub.has(feature):
        raise _refusal([hub], feature)


def where_listed(feature: Feature, action: _Action) -> _Action:
    """Return an action that serves the lights with a feature, and then names the other bridges."""

    async def serve(lights: list["BrighttekLight"], call: ServiceCall) -> None:
        lacking = [light.hub for light in lights if not light.hub.has(feature)]
        if able := [light for light in lights if light.hub not in lacking]:
            await action(able, call)
        if lacking:
            raise _refusal(lacking, feature)

    return serve
