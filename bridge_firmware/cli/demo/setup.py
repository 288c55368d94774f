"""Setting the demo up through the same flows that a user clicks through."""

from __future__ import annotations

import time
from dataclasses import dataclass
from typing import Any

from ..errors import CommandError
from .home_assistant import HomeAssistant

PIXELS = 60
BUDGET_MA = 1500
_DASHBOARD = "brighttek-demo"


@dataclass(frozen=True)
class DemoChain:
    name: str
    part: str
    pin: int
    ddp_offset: int  # The offsets leave room for 16-bit streams.


CHAINS = (
    DemoChain("Shelf 4020", "N0M67S19ICSV", 4, 360),
    DemoChain("Desk 4017", "N0M59S07ICSV", 5, 720),
    DemoChain("Mirror 2020", "N0M58S99IC", 6, 0),
    DemoChain("Stairs 4516", "N0M50S20ICSV", 7, 1080),
    DemoChain("Kitchen 3535", "N0M67S35IC", 15, 1440),
)
# These are the chains' first looks, by pin. No effect here uses the light's colour, so picking a
# colour gives that colour.
_LOOKS: dict[int, dict[str, Any]] = {
    4: {"color_temp_kelvin": 2700},
    5: {"effect": "Fire"},
    6: {"effect": "Aurora"},
    7: {"effect": "Plasma"},
    15: {"effect": "Rainbow"},
}
_MATRIX_LOOK = {"effect": "Pinwheel"}


async def _answer(hass: HomeAssistant, path: str, step: Any, *answers: dict[str, Any]) -> Any:
    """Take a flow through its steps, to its end."""
    for answer in answers:
        if step["type"] not in ("form", "menu") or step.get("errors"):
            break
        step = await hass.rest(f"{path}/{step['flow_id']}", answer)
    if step["type"] != "create_entry" and step.get("reason") != "reconfigure_successful":
        raise CommandError(f"The demo's set-up stopped: {step.get('errors') or step.get('reason')}")
    return step


async def add_bridge(hass: HomeAssistant, port: int, mac: str) -> str:
    """Add a bridge, or point its entry at this run's port. Returns the entry's id."""
    path = "/api/config/config_entries/flow"
    known = {}
    for entity in await hass.ask("config/entity_registry/list"):
        if entity["platform"] == "brighttek" and mac in entity["unique_id"].replace(":", ""):
            known = {"entry_id": entity["config_entry_id"]}
    step = await hass.rest(path, {"handler": "brighttek", **known})
    result = await _answer(hass, path, step, {"host": f"127.0.0.1:{port}"})
    return str(known.get("entry_id") or result["result"]["entry_id"])


async def add_chains(hass: HomeAssistant, entry_id: str) -> None:
    """Add the chains that the bridge does not have yet."""
    path = "/api/config/config_entries/subentries/flow"
    existing = await hass.ask("config_entries/subentries/list", entry_id=entry_id)
    for chain in CHAINS:
        if any(subentry["title"] == chain.name for subentry in existing):
            continue
        basics = {"name": chain.name, "part_number": chain.part, "pin": str(chain.pin)}
        answers: list[dict[str, Any]] = [basics | {"pixels": PIXELS, "budget_ma": BUDGET_MA}]
        if chain.part == "N0M58S99IC":
            answers.append({"bit_clock_pin": "16", "word_clock_pin": "17", "rate_khz": 833})
        streaming = {
            "ddp": True,
            "ddp_offset": chain.ddp_offset,
            "e131": True,
            "universe": chain.pin,
            "stream_wakes": True,
        }
        answers += [{"next_step_id": "streaming"}, streaming, {"next_step_id": "save"}]
        await _answer(hass, path, await hass.rest(path, {"handler": [entry_id, "chain"]}), *answers)


async def entities(hass: HomeAssistant, entry_id: str) -> dict[str, dict[str, str]]:
    """Wait until every light is available. Returns entity ids by chain's light id and kind."""
    deadline = time.monotonic() + 120
    while True:
        found: dict[str, dict[str, str]] = {}
        for subentry in await hass.ask("config_entries/subentries/list", entry_id=entry_id):
            found[subentry["unique_id"]] = {}
        for entity in await hass.ask("config/entity_registry/list"):
            if entity["config_entry_id"] == entry_id:
                _, light_id, kind = entity["unique_id"].split("_", 2)
                found.get(light_id, {})[kind] = entity["entity_id"]
        states = {state["entity_id"]: state["state"] for state in await hass.rest("/api/states")}
        if all(states.get(kinds.get("light")) in ("on", "off") for kinds in found.values()):
            return found
        await hass.pause(deadline, "available lights")


async def light_up(hass: HomeAssistant, chains: list[dict[str, Any]]) -> None:
    """Give each chain, as demo.json describes it, its first look."""
    for chain in chains:
        look = _MATRIX_LOOK if "shape" in chain else _LOOKS.get(chain["pin"], {})
        call = {"entity_id": chain["entity_id"], "transition": 0, **look}
        await hass.rest("/api/services/light/turn_on", call)


async def add_dashboard(hass: HomeAssistant, lights: list[str]) -> None:
    """Make a dashboard with a card for each light the one that Home Assistant opens on."""
    sections = [
        {"type": "grid", "cards": [{"type": "custom:brighttek-card", "entity": light}]}
        for light in lights
    ]
    if not any(d["url_path"] == _DASHBOARD for d in await hass.ask("lovelace/dashboards/list")):
        about = {"title": "Brighttek", "icon": "mdi:led-strip-variant"}
        await hass.ask("lovelace/dashboards/create", url_path=_DASHBOARD, **about)
    view = {"title": "Lights", "type": "sections", "sections": sections}
    await hass.ask("lovelace/config/save", url_path=_DASHBOARD, config={"views": [view]})
    await hass.ask("frontend/set_system_data", key="core", value={"default_panel": _DASHBOARD})
