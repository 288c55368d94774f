"""The repairs that a user can confirm: restarting a bridge, and unlocking a stored file."""

from typing import Any

import voluptuous as vol
from homeassistant.components.repairs import RepairsFlow, RepairsFlowResult
from homeassistant.config_entries import ConfigEntryState
from homeassistant.core import HomeAssistant
from homeassistant.helpers import issue_registry as ir

from .client import BridgeError
from .const import DOMAIN, LOGGER, Kind
from .storage.store import LOCKED_STORES


class _ConfirmedFlow(RepairsFlow):
    """Asks the user, and then carries out its fix."""

    async def _fix(self) -> RepairsFlowResult:
        raise NotImplementedError

    async def async_step_init(self, user_input: dict[str, Any] | None = None) -> RepairsFlowResult:
        """Start with the question."""
        return await self.async_step_confirm()

    async def async_step_confirm(
        self, user_input: dict[str, Any] | None = None
    ) -> RepairsFlowResult:
        """Carry out the fix once the user agrees."""
        if user_input is not None:
            return await self._fix()
        issue = ir.async_get(self.hass).async_get_issue(DOMAIN, self.issue_id)
        return self.async_show_form(
            step_id="confirm",
            data_schema=vol.Schema({}),
            description_placeholders=issue.translation_placeholders if issue else None,
        )


class RestartFlow(_ConfirmedFlow):
    """Restarts a bridge."""

    def __init__(self, entry_id: str) -> None:
        self._entry_id = entry_id

    async def _fix(self) -> RepairsFlowResult:
        entry = self.hass.config_entries.async_get_known_entry(self._entry_id)
        try:
            if entry.state is not ConfigEntryState.LOADED:
                raise BridgeError("it is not loaded")
            entry.runtime_data.link.press(Kind.RESTART)
        except BridgeError:
            return self.async_abort(reason="cannot_connect")
        return self.async_create_entry(data={})


class UnlockFlow(_ConfirmedFlow):
    """Keeps a copy of a file that could not be read, so that changes can be saved again."""

    def __init__(self, store_name: str) -> None:
        self._store_name = store_name

    async def _fix(self) -> RepairsFlowResult:
        if store := self.hass.data[LOCKED_STORES].get(self._store_name):
            try:
                await store.unlock()
            except OSError as error:
                LOGGER.error("%s could not be copied: %s", store.path, error)
                return self.async_abort(reason="cannot_copy")
        return self.async_create_entry(data={})


async def async_create_fix_flow(
    hass: HomeAssistant, issue_id: str, data: dict[str, Any]
) -> RepairsFlow:
    """Return the flow for an issue."""
    return UnlockFlow(data["store"]) if "store" in data else RestartFlow(data["entry_id"])
