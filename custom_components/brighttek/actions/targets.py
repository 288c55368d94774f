"""Which of a call's lights an action goes to."""

from collections.abc import Callable, Coroutine, Sequence
from typing import Any

from homeassistant.core import ServiceCall

from ..entity import ChainLight
from ..hub.user_errors import not_listed
from ..leds.table import Feature

type _Action = Callable[[list[ChainLight], ServiceCall], Coroutine[Any, Any, None]]


def without_covered_zones(lights: Sequence[ChainLight]) -> list[ChainLight]:
    """Drop the zones whose chain is in the same call, as it is through a device or an area."""
    targets = {(light.hub.mac, light.light_id) for light in lights}
    return [
        light
        for light in lights
        if light.light_id == light.chain.id or (light.hub.mac, light.chain.id) not in targets
    ]


def where_listed(feature: Feature, action: _Action) -> _Action:
    """Return an action that serves the lights with a feature, and then names the other bridges."""

    async def serve(lights: list[ChainLight], call: ServiceCall) -> None:
        lacking = [light.hub for light in lights if not light.hub.has(feature)]
        if able := [light for light in lights if light.hub not in lacking]:
            await action(able, call)
        if lacking:
            raise not_listed(lacking, feature)

    return serve
