"""The steps that add, change and remove zones."""

from collections.abc import Mapping
from dataclasses import asdict, replace
from typing import Any

import voluptuous as vol
from homeassistant.config_entries import SubentryFlowResult
from homeassistant.helpers.selector import TextSelector

from ..leds.settings import Chain, Zone, check_zone
from . import forms
from .draft import DraftFlow, Input

_ZONE = vol.Schema(
    {
        vol.Required("name"): TextSelector(),
        vol.Required("first"): forms.number(0, None),
        vol.Required("last"): forms.number(0, None),
    }
)


def _without(chain: Chain, zone_id: int) -> Chain:
    return replace(chain, zones=tuple(zone for zone in chain.zones if zone.id != zone_id))


class ZoneSteps(DraftFlow):
    """Edits the draft's zones."""

    _zone_id: int

    def _with_zone(self, chain: Chain, fields: Mapping[str, Any]) -> Chain:
        zone = Zone(
            id=self._zone_id,
            name=" ".join(fields["name"].split()),
            first=forms.whole(fields, "first"),
            last=forms.whole(fields, "last"),
        )
        check_zone(zone, chain)
        zones = sorted((*_without(chain, zone.id).zones, zone), key=lambda zone: zone.first)
        return replace(chain, zones=tuple(zones))

    def _zone_list(self) -> vol.Schema:
        labels = {str(z.id): f"{z.name} ({z.first}–{z.last})" for z in self._draft.zones}
        return vol.Schema({vol.Required("zone"): forms.choice(labels)})

    async def async_step_add_zone(self, user_input: Input = None) -> SubentryFlowResult:
        """Start a zone, on the pixels after the last one."""
        self._zone_id = self._new_id()
        last = self._draft.pixels - 1
        first = min(max((zone.last + 1 for zone in self._draft.zones), default=0), last)
        return await self._edit(
            "zone", _ZONE, self._with_zone, None, {"first": first, "last": last}
        )

    async def async_step_pick_zone(self, user_input: Input = None) -> SubentryFlowResult:
        """Ask which zone to change."""
        if user_input is None:
            return self._form("pick_zone", self._zone_list())
        self._zone_id = int(user_input["zone"])
        zone = next(zone for zone in self._draft.zones if zone.id == self._zone_id)
        return await self._edit("zone", _ZONE, self._with_zone, None, asdict(zone))

    async def async_step_zone(self, user_input: Input = None) -> SubentryFlowResult:
        """Take a zone's name and range."""
        return await self._edit("zone", _ZONE, self._with_zone, user_input)

    async def async_step_remove_zone(self, user_input: Input = None) -> SubentryFlowResult:
        """Ask which zone to remove."""
        return await self._edit(
            "remove_zone",
            self._zone_list(),
            lambda chain, fields: _without(chain, int(fields["zone"])),
            user_input,
        )
