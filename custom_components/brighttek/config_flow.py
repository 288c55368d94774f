"""Adding, finding, re-keying, moving and replacing a bridge."""

from collections.abc import Mapping
from typing import Any

import voluptuous as vol
from homeassistant.config_entries import (
    SOURCE_IGNORE,
    SOURCE_REAUTH,
    SOURCE_RECONFIGURE,
    SOURCE_USER,
    ConfigEntry,
    ConfigFlow,
    ConfigFlowResult,
    ConfigSubentryData,
    ConfigSubentryFlow,
    FlowType,
    OptionsFlow,
)
from homeassistant.const import CONF_HOST, CONF_PORT
from homeassistant.core import callback
from homeassistant.helpers.device_registry import format_mac
from homeassistant.helpers.selector import TextSelector, TextSelectorConfig, TextSelectorType
from homeassistant.helpers.service_info.dhcp import DhcpServiceInfo
from homeassistant.helpers.service_info.zeroconf import ZeroconfServiceInfo

from .client import DEFAULT_PORT, Address, BridgeError, WrongKeyError, pairing
from .const import CONF_BUDGET, CONF_KEY, DOMAIN, PROTOCOL, SUBENTRY_CHAIN
from .flows.chain import ChainFlow
from .flows.chain.base import Input
from .flows.options import BridgeOptionsFlow
from .hub import address_of, registry
from .leds import profile
from .text.markdown import plain

_ADDRESS = vol.Schema({vol.Required(CONF_HOST): TextSelector()})
_KEY = vol.Schema(
    {vol.Optional(CONF_KEY): TextSelector(TextSelectorConfig(type=TextSelectorType.PASSWORD))}
)


class BrighttekConfigFlow(ConfigFlow, domain=DOMAIN):
    """Every path of this dialog finds an address and a MAC address, and then ends in `_pair`."""

    VERSION = 1
    _address: Address
    _mac: str

    @classmethod
    @callback
    def async_get_supported_subentry_types(
        cls, config_entry: ConfigEntry
    ) -> dict[str, type[ConfigSubentryFlow]]:
        """Return the flow for chains."""
        return {SUBENTRY_CHAIN: ChainFlow}

    @staticmethod
    @callback
    def async_get_options_flow(config_entry: ConfigEntry) -> OptionsFlow:
        """Return the flow for the bridge's own budget."""
        return BridgeOptionsFlow()

    @property
    def _title(self) -> str:
        return f"Brighttek {self._mac.replace(':', '')[-6:]}"

    def _form(
        self, step: str, error: str | None = None, typed: Mapping[str, Any] | None = None
    ) -> ConfigFlowResult:
        schema, field = vol.Schema({}), "base"
        if step in ("user", "reconfigure"):
            schema, field = self.add_suggested_values_to_schema(_ADDRESS, typed), CONF_HOST
        elif step == "key":
            schema, field = _KEY, CONF_KEY
        known = hasattr(self, "_mac")
        return self.async_show_form(
            step_id=step,
            data_schema=schema,
            errors={field: error} if error else None,
            description_placeholders=(
                {"bridge": plain(self._title), "address": plain(str(self._address))}
                if known
                else None
            ),
        )

    async def _identify(self, typed: str) -> str | None:
        """Find out which bridge is at an address. Returns an error's key if there is none."""
        try:
            self._address = Address.parse(typed)
            self._mac = await pairing.identify(self.hass, self._address)
        except ValueError:
            return "bad_address"
        except BridgeError as error:
            return error.reason
        return None

    async def async_step_user(self, user_input: Input = None) -> ConfigFlowResult:
        """Add a bridge by its address."""
        if user_input is None:
            return self._form("user")
        if error := await self._identify(user_input[CONF_HOST]):
            return self._form("user", error, user_input)
        await self.async_set_unique_id(self._mac, raise_on_progress=False)
        self._abort_if_unique_id_configured()
        return await self._pair("user", user_input)

    async def async_step_zeroconf(self, discovery_info: ZeroconfServiceInfo) -> ConfigFlowResult:
        """Handle a bridge's announcement."""
        if not (mac := discovery_info.properties.get("mac")):
            return self.async_abort(reason="not_a_bridge")
        return await self._discovered(mac, discovery_info.host, discovery_info.port)

    async def async_step_dhcp(self, discovery_info: DhcpServiceInfo) -> ConfigFlowResult:
        """Handle a bridge's lease."""
        return await self._discovered(discovery_info.macaddress, discovery_info.ip, None)

    async def _discovered(self, mac: str, host: str, port: int | None) -> ConfigFlowResult:
        self._mac = format_mac(mac)
        entry = await self.async_set_unique_id(self._mac)
        if entry and entry.source != SOURCE_IGNORE and not entry.disabled_by:
            await self._follow(entry, Address(host, port or entry.data[CONF_PORT]))
        self._abort_if_unique_id_configured()
        self._address = Address(host, port or DEFAULT_PORT)
        self.context["title_placeholders"] = {"name": self._title}
        return self._form("discovered")

    async def _follow(self, entry: ConfigEntry, address: Address) -> None:
        """Move to an announced address, if the bridge proves with its key that it is there."""
        known = address_of(entry)
        by_name = not known.host.replace(".", "").isdigit()
        hub = getattr(entry, "runtime_data", None)
        if address == known or (by_name and hub and hub.online):
            return
        try:
            async with pairing.connected(self.hass, address, entry.data[CONF_KEY], self._mac):
                data = {**entry.data, CONF_HOST: address.host, CONF_PORT: address.port}
                self.hass.config_entries.async_update_entry(entry, data=data)
        except BridgeError:
            return

    async def async_step_discovered(self, user_input: Input = None) -> ConfigFlowResult:
        """Add a bridge that was found, once the user agrees."""
        return await self._pair_if_agreed("discovered", user_input)

    async def async_step_reauth(self, entry_data: Mapping[str, Any]) -> ConfigFlowResult:
        """Start over with a bridge that no longer takes our key."""
        entry = self._get_reauth_entry()
        self._address, self._mac = address_of(entry), str(entry.unique_id)
        return self._form("reauth_confirm")

    async def async_step_reauth_confirm(self, user_input: Input = None) -> ConfigFlowResult:
        """Give the bridge a new key, or go on to ask for the one it has."""
        return await self._pair_if_agreed("reauth_confirm", user_input)

    async def async_step_reconfigure(self, user_input: Input = None) -> ConfigFlowResult:
        """Take a new address, of the same bridge or of its replacement."""
        entry = self._get_reconfigure_entry()
        if user_input is None:
            return self._form("reconfigure", None, {CONF_HOST: str(address_of(entry))})
        if error := await self._identify(user_input[CONF_HOST]):
            return self._form("reconfigure", error, user_input)
        if self._mac == entry.unique_id:
            return await self._pair("reconfigure", user_input, entry.data[CONF_KEY])
        await self.async_set_unique_id(self._mac, raise_on_progress=False)
        self._abort_if_unique_id_configured()
        return self._form("replace")

    async def async_step_replace(self, user_input: Input = None) -> ConfigFlowResult:
        """Hand the chains to another bridge, once the user agrees."""
        self._abort_if_unique_id_configured()
        return await self._pair_if_agreed("replace", user_input)

    async def async_step_key(self, user_input: Input = None) -> ConfigFlowResult:
        """Take the key of a bridge that has one. Without one, see whether it has been reset."""
        if user_input is None:
            return self._form("key")
        try:
            key = pairing.clean_key(user_input[CONF_KEY]) if user_input.get(CONF_KEY) else None
        except ValueError:
            return self._form("key", "bad_key")
        return await self._pair("key", None, key)

    async def _pair_if_agreed(self, step: str, user_input: Input) -> ConfigFlowResult:
        return self._form(step) if user_input is None else await self._pair(step)

    async def _pair(
        self, step: str, typed: Mapping[str, Any] | None = None, key: str | None = None
    ) -> ConfigFlowResult:
        try:
            key = await pairing.obtain_key(self.hass, self._address, self._mac, key)
            data = {CONF_HOST: self._address.host, CONF_PORT: self._address.port, CONF_KEY: key}
            if self.source in (SOURCE_REAUTH, SOURCE_RECONFIGURE):
                return await self._update(data)
            return await self._create(data)
        except WrongKeyError as error:
            return self._form("key", error.reason if step == "key" else None)
        except BridgeError as error:
            return self._form(step, error.reason, typed)

    async def _create(self, data: dict[str, Any]) -> ConfigFlowResult:
        async with pairing.connected(self.hass, self._address, data[CONF_KEY], self._mac) as link:
            status = await link.status()
            lines = await link.stored_chains() if status.protocol == PROTOCOL else None
        try:
            # Without its chains, the entry would go on to erase them.
            if lines is None and status.layout:
                raise ValueError
            chains = [profile.imported(line) for line in lines or ()]
        except ValueError:
            return self.async_abort(reason="cannot_import")
        return self.async_create_entry(
            title=self._title,
            data=data,
            options={CONF_BUDGET: status.budget_ma},
            subentries=[
                ConfigSubentryData(
                    data=chain.to_dict(),
                    subentry_type=SUBENTRY_CHAIN,
                    title=chain.name,
                    unique_id=str(chain.id),
                )
                for chain in chains
            ],
        )

    async def async_on_create_entry(self, result: ConfigFlowResult) -> ConfigFlowResult:
        """Lead a bridge without chains on to its first."""
        entry = result["result"]
        if not entry.subentries:
            flow = await self.hass.config_entries.subentries.async_init(
                (entry.entry_id, SUBENTRY_CHAIN), context={"source": SOURCE_USER}
            )
            if "step_id" in flow:
                result["next_flow"] = (FlowType.CONFIG_SUBENTRIES_FLOW, flow["flow_id"])
        return result

    async def _update(self, data: dict[str, Any]) -> ConfigFlowResult:
        reauth = self.source == SOURCE_REAUTH
        entry = self._get_reauth_entry() if reauth else self._get_reconfigure_entry()
        entries = self.hass.config_entries
        await entries.async_unload(entry.entry_id)
        if self._mac != entry.unique_id:
            registry.move_to_bridge(self.hass, entry, self._mac)
            for flow in self._async_in_progress(match_context={"unique_id": self._mac}):
                entries.flow.async_abort(flow["flow_id"])
        return self.async_update_reload_and_abort(entry, unique_id=self._mac, data=data)
