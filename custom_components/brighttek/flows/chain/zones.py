"""The steps that add, change and remove zones."""

from collections.abc import Mapping
from dataclasses import asdict, replace
from typing import Any

import voluptuous as vol
from homeassistant.config_entries import SubentryFlowResult
from homeassistant.helpers.selector import TextSelector

from ...client import Probe
from ...leds.settings import Chain, SettingError, Zone, check_zone
from . import selectors
from .base import Input, goes_back
from .draft import DraftFlow

_ZONE = vol.Schema(
    {
        vol.Optional("name"): TextSelector(),
        vol.Required("first"): selectors.number(0, None),
        vol.Required("last"): selectors.number(0, None),
    }
)


def _without(chain: Chain, zone_id: int) -> Chain:
    return replace(chain, zones=tuple(zone for zone in chain.zones if zone.id != zone_id))


def _chosen(chain: Chain, fields: Mapping[str, Any]) -> Zone:
    for zone in chain.zones:
        if str(zone.id) == fields.get("zone"):
            return zone
    raise SettingError("zone", "not_chosen")


class ZoneSteps(DraftFlow):
    """Edits the draft's zones."""

    _zone_id: int

    def _with_zone(self, chain: Chain, fields: Mapping[str, Any]) -> Chain:
        zone = Zone(
            id=self._zone_id,
            name=" ".join(fields.get("name", "").split()),
            first=selectors.whole(fields, "first"),
            last=selectors.whole(fields, "last"),
        )
        check_zone(zone, chain)
        zones = sorted((*_without(chain, zone.id).zones, zone), key=lambda zone: zone.first)
        return replace(chain, zones=tuple(zones))

    def _range(self, chain: Chain) -> Probe:
        zone = next(zone for zone in chain.zones if zone.id == self._zone_id)
        return self._white(chain, zone.first, zone.last)

    async def _open(self, shown: Mapping[str, Any]) -> SubentryFlowResult:
        await self._preview(self._white(self._draft, shown["first"], shown["last"]))
        return await self._edit("zone", _ZONE, self._with_zone, None, shown)

    def _zone_list(self) -> vol.Schema:
        labels = {str(z.id): f"{z.name} ({z.first}–{z.last})" for z in self._draft.zones}
        return vol.Schema({vol.Optional("zone"): selectors.choice(labels)})

    async def async_step_add_zone(self, user_input: Input = None) -> SubentryFlowResult:
        """Start a zone, on the pixels after the last one."""
        self._zone_id = self._new_id()
        last = self._draft.length - 1
        first = min(max((zone.last + 1 for zone in self._draft.zones), default=0), last)
        return await self._open({"first": first, "last": last})

    async def async_step_pick_zone(self, user_input: Input = None) -> SubentryFlowResult:
        """Ask which zone to change."""
        if goes_back(user_input):
            return await self._back()
        if user_input is None:
            return self._form("pick_zone", self._zone_list())
        try:
            zone = _chosen(self._draft, user_input)
        except SettingError as error:
            return self._form("pick_zone", self._zone_list(), None, error)
        self._zone_id = zone.id
        return await self._open(asdict(zone))

    async def async_step_zone(self, user_input: Input = None) -> SubentryFlowResult:
        """Take a zone's name and range."""
        return await self._edit("zone", _ZONE, self._with_zone, user_input, look=self._range)

    async def async_step_remove_zone(self, user_input: Input = None) -> SubentryFlowResult:
        """Ask which zone to remove."""
        return await self._edit(
            "remove_zone",
            self._zone_list(),
            lambda chain, fields: _without(chain, _chosen(chain, fields).id),
            user_input,
        )
