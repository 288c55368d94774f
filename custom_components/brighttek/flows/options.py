"""A bridge's settings: the budget that its chains share, and its Wi-Fi network."""

import asyncio
from collections.abc import Mapping

import voluptuous as vol
from homeassistant.config_entries import ConfigEntryState, ConfigFlowResult
from homeassistant.helpers.selector import (
    BooleanSelector,
    TextSelector,
    TextSelectorConfig,
    TextSelectorType,
)
from homeassistant.setup import async_setup_component

from ..client import Action, BridgeError, RefusedError, wifi_rules
from ..const import CONF_BUDGET, DOMAIN
from ..hub import Hub
from ..leds.settings import MAX_BUDGET_MA
from ..text.markdown import plain
from . import wifi
from .chain.base import BACK, Input, goes_back
from .chain.refusals import explain, ready_hub
from .chain.selectors import number
from .library import LibrarySteps

_CHANGE_WIFI = "change_wifi"
_EDIT_LIBRARY = "edit_library"
_SETTINGS = vol.Schema(
    {
        vol.Optional(CONF_BUDGET): number(0, MAX_BUDGET_MA, "mA"),
        vol.Optional(_CHANGE_WIFI): BooleanSelector(),
        vol.Optional(_EDIT_LIBRARY): BooleanSelector(),
    }
)
_NETWORK = vol.Schema(
    {
        # It is optional, because the browser does not go back while a required field is empty.
        vol.Optional("ssid"): TextSelector(),
        vol.Optional("password"): TextSelector(TextSelectorConfig(type=TextSelectorType.PASSWORD)),
        vol.Optional(BACK): BooleanSelector(),
    }
)


class BridgeOptionsFlow(LibrarySteps):
    """Saves a budget once the bridge has taken it, and follows a change of network to its end."""

    _old_ssid = _new_ssid = ""
    _outcome: asyncio.Task[bool | None]

    async def async_step_init(self, user_input: Input = None) -> ConfigFlowResult:
        """Ask for the budget, and show the access point's password."""
        errors, details = {}, {}
        if user_input is None and self.config_entry.state is ConfigEntryState.LOADED:
            # A chain's dialog that was abandoned may still have a trial.
            await self.config_entry.runtime_data.trial.end()
            if not self.config_entry.runtime_data.online:
                errors = {"base": "away"}
        if user_input and user_input.get(_CHANGE_WIFI) and user_input.get(_EDIT_LIBRARY):
            errors = {_EDIT_LIBRARY: "one_at_a_time"}
        elif user_input is not None:
            options = {CONF_BUDGET: round(user_input.get(CONF_BUDGET, 0))}
            try:
                if user_input.get(_EDIT_LIBRARY):
                    await self._save_budget(options)
                    # If no bridge is enabled, the integration has not been set up yet.
                    await async_setup_component(self.hass, DOMAIN, {})
                    return await self.async_step_library()
                hub = await ready_hub(self.config_entry)
                if not user_input.get(_CHANGE_WIFI):
                    await self._send_budget(hub, options[CONF_BUDGET])
                    return self.async_create_entry(data=options)
                if hub.link.offers(Action.SET_WIFI):
                    return await self._go_on_to_wifi(hub, options)
                errors = {_CHANGE_WIFI: "wifi_needs_update"}
            except BridgeError as error:
                refusal = explain(error)
                field = "base" if refusal.field == "base" else CONF_BUDGET
                errors, details = {field: refusal.reason}, refusal.details
        shown = user_input or {CONF_BUDGET: self.config_entry.options.get(CONF_BUDGET) or None}
        return self.async_show_form(
            step_id="init",
            data_schema=self.add_suggested_values_to_schema(_SETTINGS, shown),
            errors=errors,
            description_placeholders=details | wifi.access_point(self.config_entry),
        )

    async def _send_budget(self, hub: Hub, budget_ma: int) -> None:
        await hub.trial.store(hub.layout(hub.chains.values(), budget_ma))

    async def _save_budget(self, options: dict[str, int]) -> None:
        """Save a budget that was changed, before the dialog goes on to something else."""
        entry = self.config_entry
        if options[CONF_BUDGET] != entry.options.get(CONF_BUDGET, 0):
            await self._send_budget(await ready_hub(entry), options[CONF_BUDGET])
            self.hass.config_entries.async_update_entry(entry, options=options)

    async def _go_on_to_wifi(self, hub: Hub, options: dict[str, int]) -> ConfigFlowResult:
        self._old_ssid = (await hub.link.get_wifi()).ssid
        await self._save_budget(options)
        return self._wifi_form({})

    def _wifi_form(
        self, errors: dict[str, str], password: str = "", details: Mapping[str, str] | None = None
    ) -> ConfigFlowResult:
        shown = {"ssid": self._new_ssid, "password": password or None}
        return self.async_show_form(
            step_id="wifi",
            data_schema=self.add_suggested_values_to_schema(_NETWORK, shown),
            errors=errors,
            description_placeholders={"ssid": plain(self._old_ssid), **(details or {})},
        )

    async def async_step_wifi(self, user_input: Input = None) -> ConfigFlowResult:
        """Ask for a network, and have the bridge try it."""
        if user_input is None:
            return self._wifi_form({})
        if goes_back(user_input):
            return await self.async_step_init()
        self._new_ssid, password = user_input.get("ssid", ""), user_input.get("password", "")
        if errors := wifi_rules.mistakes(self._new_ssid, password):
            return self._wifi_form(errors, password)
        try:
            hub = await ready_hub(self.config_entry)
            await hub.link.set_wifi(self._new_ssid, password)
        except BridgeError as error:
            if isinstance(error, RefusedError) and error.code == "wifi_busy":
                return self._wifi_form({"base": error.code}, password)
            refusal = explain(error)
            return self._wifi_form({"base": refusal.reason}, password, refusal.details)
        self._outcome = self.hass.async_create_background_task(
            wifi.outcome(self.config_entry), "Brighttek network change"
        )
        return await self.async_step_joining()

    async def async_step_joining(self, user_input: Input = None) -> ConfigFlowResult:
        """Wait until the bridge is reached on one network or the other."""
        if self._outcome.done():
            return self.async_show_progress_done(next_step_id="joined")
        return self.async_show_progress(
            step_id="joining",
            progress_action="joining",
            progress_task=self._outcome,
            description_placeholders={"ssid": plain(self._new_ssid)},
        )

    async def async_step_joined(self, user_input: Input = None) -> ConfigFlowResult:
        """Say how it ended."""
        kept = self._outcome.result()
        if kept is False:
            return self._wifi_form({"base": "wifi_failed"})
        return self.async_abort(
            reason="wifi_changed" if kept else "wifi_unknown",
            description_placeholders={"ssid": plain(self._new_ssid)},
        )
