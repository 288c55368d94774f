"""Clicking through flows. Every step that is shown must be fully translated."""

import json
import string

import voluptuous as vol
from homeassistant.data_entry_flow import FlowResultType

from .rig import ROOT

TEXTS = json.loads((ROOT / "custom_components/brighttek/translations/en.json").read_text())


def _fill(text, placeholders):
    names = {name for _, name, _, _ in string.Formatter().parse(text) if name}
    return text.format(**{name: (placeholders or {})[name] for name in names})


class Flow:
    def __init__(self, manager, texts, result):
        self.manager = manager
        self.texts = texts
        self._show(result)

    def _show(self, result):
        self.result = result
        self.step = result.get("step_id") or result.get("reason") or result["type"].value
        placeholders = result.get("description_placeholders")
        self.errors = {
            field: _fill(self.texts["error"][reason], placeholders)
            for field, reason in (result.get("errors") or {}).items()
        }
        if result["type"] is FlowResultType.ABORT and not result.get("translation_domain"):
            assert self.texts["abort"][self.step]
        elif "step_id" in result:
            texts = self.texts["step"][self.step]
            self.description = _fill(texts.get("description", ""), placeholders)
            assert set(result.get("menu_options", ())) <= set(texts.get("menu_options", ()))
            if result["type"] is FlowResultType.FORM:
                assert set(self.fields) <= set(texts.get("data_description", ()))

    @property
    def fields(self):
        return {str(name): kind for name, kind in self.result["data_schema"].schema.items()}

    @property
    def shown(self):
        """Return the values that a form is filled in with."""
        return {
            str(name): value
            for name in self.result["data_schema"].schema
            if (value := (name.description or {}).get("suggested_value")) is not None
        }

    @property
    def preselected(self):
        """Return the lists in which the browser picks the first entry by itself."""
        return {
            str(name)
            for name, kind in self.result["data_schema"].schema.items()
            if isinstance(name, vol.Required) and "options" in kind.config
        } - set(self.shown)

    def choices(self, field):
        return [option["value"] for option in self.fields[field].config["options"]]

    async def submit(self, **fields):
        """Submit a form as it is filled in, with these changes. None empties a field."""
        values = {k: v for k, v in (self.shown | fields).items() if v is not None}
        self._show(await self.manager.async_configure(self.result["flow_id"], values))
        return self

    async def pick(self, option):
        choice = {"next_step_id": option}
        self._show(await self.manager.async_configure(self.result["flow_id"], choice))
        return self

    def close(self):
        self.manager.async_abort(self.result["flow_id"])


async def bridge_flow(hass, source="user", data=None, **context):
    manager = hass.config_entries.flow
    result = await manager.async_init("brighttek", context={"source": source, **context}, data=data)
    return Flow(manager, TEXTS["config"], result)


async def resume(manager, texts, flow_id):
    return Flow(manager, texts, await manager.async_configure(flow_id))


async def chain_flow(rig, name=None):
    """Start adding a chain, or editing the one with this name."""
    context = {"source": "user"}
    if name:
        subentry = next(s for s in rig.entry.subentries.values() if s.title == name)
        context = {"source": "reconfigure", "subentry_id": subentry.subentry_id}
    manager = rig.hass.config_entries.subentries
    result = await manager.async_init((rig.entry.entry_id, "chain"), context=context)
    return Flow(manager, TEXTS["config_subentries"]["chain"], result)


async def edit(rig, step, title="Shelf", **fields):
    """Change one form of a chain, and save."""
    flow = await chain_flow(rig, title)
    await flow.pick(step)
    await flow.submit(**fields)
    assert flow.errors == {}
    await flow.pick("save")
    assert flow.step == "reconfigure_successful"
    await rig.reconnected()


async def replace(rig, bridge):
    await rig.bridge.power_off()
    flow = await bridge_flow(rig.hass, "reconfigure", entry_id=rig.entry.entry_id)
    assert (await flow.submit(host=f"127.0.0.1:{bridge.port}")).step == "replace"
    assert (await flow.submit()).step == "reconfigure_successful"
    rig.bridge = bridge
    await rig.reconnected()
