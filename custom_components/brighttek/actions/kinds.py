"""The two kinds of action that a module of this package can list in its `ACTIONS`."""

import asyncio
from collections import defaultdict
from collections.abc import Callable, Coroutine
from typing import Any, NamedTuple

import voluptuous as vol
from homeassistant.const import Platform
from homeassistant.core import HomeAssistant, ServiceCall
from homeassistant.helpers import service
from homeassistant.helpers.typing import VolDictType
from homeassistant.util.hass_dict import HassKey

from ..const import DOMAIN
from ..entity import ChainLight
from ..hub.user_errors import not_listed
from ..leds.table import Feature

_LOCKS: HassKey[defaultdict[str, asyncio.Lock]] = HassKey(f"{DOMAIN}_action_locks")


def lock(hass: HomeAssistant, purpose: str) -> asyncio.Lock:
    """Return the lock at which all calls take turns for one purpose."""
    return hass.data.setdefault(_LOCKS, defaultdict(asyncio.Lock))[purpose]


class LightAction(NamedTuple):
    """An action on lights. `run` gets all of a call's lights at once.

    If it `needs` a feature, it runs on the bridges that have that, and then names the others.
    """

    name: str
    fields: VolDictType
    run: Callable[[list[ChainLight], ServiceCall], Coroutine[Any, Any, None]]
    needs: Feature | None = None

    async def _serve(self, lights: list[ChainLight], call: ServiceCall) -> None:
        lacking = [light.hub for light in lights if self.needs and not light.hub.has(self.needs)]
        if able := [light for light in lights if light.hub not in lacking]:
            await self.run(able, call)
        if self.needs and lacking:
            raise not_listed(lacking, self.needs)

    def register(self, hass: HomeAssistant) -> None:
        """Offer the action in Home Assistant."""
        service.async_register_batched_platform_entity_service(
            hass,
            DOMAIN,
            self.name,
            entity_domain=Platform.LIGHT,
            schema=self.fields,
            func=self._serve,
        )


class AdminAction(NamedTuple):
    """An action without a target, which only an administrator may call."""

    name: str
    fields: VolDictType
    run: Callable[[ServiceCall], Coroutine[Any, Any, None]]

    def register(self, hass: HomeAssistant) -> None:
        """Offer the action in Home Assistant."""
        schema = vol.Schema(self.fields)
        service.async_register_admin_service(hass, DOMAIN, self.name, self.run, schema)
