"""The budget that a bridge's chains share."""

from typing import Any

import voluptuous as vol
from homeassistant.config_entries import ConfigFlowResult, OptionsFlow

from .bridge import BridgeError
from .chain_flow.forms import number
from .chain_flow.trial import explain, ready_hub
from .const import CONF_BUDGET
from .leds.settings import MAX_BUDGET_MA

_SCHEMA = vol.Schema({vol.Optional(CONF_BUDGET): number(0, MAX_BUDGET_MA, "mA")})


class BridgeOptionsFlow(OptionsFlow):
    """Saves a budget once the bridge has taken it."""

    async def async_step_init(self, user_input: dict[str, Any] | None = None) -> ConfigFlowResult:
        """Ask for the budget."""
        errors, details = {}, {}
        if user_input is not None:
            budget_ma = round(user_input.get(CONF_BUDGET, 0))
            try:
                hub = await ready_hub(self.config_entry)
                await hub.link.send_layout(hub.layout(hub.chains.values(), budget_ma))
            except BridgeError as error:
                refusal = explain(error)
                errors, details = {CONF_BUDGET: refusal.reason}, refusal.details
            else:
                return self.async_create_entry(data={CONF_BUDGET: budget_ma})
        shown = user_input or {CONF_BUDGET: self.config_entry.options.get(CONF_BUDGET) or None}
        return self.async_show_form(
            step_id="init",
            data_schema=self.add_suggested_values_to_schema(_SCHEMA, shown),
            errors=errors,
            description_placeholders=details,
        )
