"""What earlier releases stored must open whole.

Each folder of tests/fixtures was written by the release that brought its format in, for the same
three chains. Never edit one: a new format gets a new folder.
"""

import json

import pytest
from homeassistant.core import State
from homeassistant.helpers import entity_registry as er
from pytest_homeassistant_custom_component.common import (
    MockConfigEntry,
    async_mock_load_restore_state_from_storage,
)

from bridge_firmware import build
from custom_components.brighttek.hub import chain_of
from tests.support import firmware
from tests.support.flows import bridge_flow
from tests.support.rig import ROOT, Rig, chain, colours

KITCHEN = {"transition_s": 1.5, "ddp_offset": 30, "universe": 7, "trim": (100, 95, 110)}
MIRROR = {"rate_khz": 400, "order": "GRB", "red_ma": 14.5, "power_on": "on", "raw": True}
ZONES = [("Left", 0, 3), ("Right", 8, 11)]
CHAINS = [
    chain("4020", 12, "Küche ✨", 4, ZONES, budget_ma=900, supply_v=4.8, **KITCHEN),
    chain("2020", 4, "Mirror", 5, budget_ma=400, **MIRROR),
    chain("3535", 6, "Stairs", 6, reversed=True, dither=False, raw=True, budget_ma=500),
]
ENERGY = "sensor.mirror_estimated_energy"


@pytest.fixture(params=sorted((ROOT / "tests/fixtures").glob("format_*")), ids=lambda p: p.name)
def samples(request):
    return request.param


def stored(samples, name):
    return json.loads((samples / "home_assistant" / name).read_text())


def bridge_files(samples, code):
    files = {
        str(path.relative_to(samples / "bridge")).removesuffix(".txt"): path.read_bytes()
        for path in (samples / "bridge").rglob("*")
        if path.is_file()
    }
    return files | {f"a/{name}": data for name, data in code.items()}


async def old_bridge(start_bridge, samples):
    """Start today's firmware as after an update: beside the old files, under the old main.py."""
    files = bridge_files(samples, build.firmware(firmware.architecture()))
    return await start_bridge(*CHAINS, key=None, files=files, install=False)


async def load_entry(home, bridge, samples):
    content = stored(samples, "entry.json")
    content["data"]["port"] = bridge.port
    entry = MockConfigEntry(domain="brighttek", **content)
    entry.add_to_hass(home)
    assert await home.config_entries.async_setup(entry.entry_id)
    rig = Rig(home, bridge, entry)
    await rig.reconnected()
    return rig


def assert_everything_is_there(rig):
    assert [chain_of(subentry) for subentry in rig.entry.subentries.values()] == CHAINS
    assert (rig.entry.options, rig.issues) == ({"budget_ma": 3000}, {})
    kitchen, left = rig.attributes("light.kuche"), rig.attributes("light.kuche_left")
    assert (kitchen["color_temp_kelvin"], kitchen["brightness"]) == (2700, 180)
    assert (kitchen["effect"], left["effect"]) == ("Solid + Zones", "Gradient")
    assert rig.state("select.kuche_left_palette") == "Ice"
    assert float(rig.state("number.kuche_left_effect_speed")) == 80
    assert float(rig.state("number.kuche_left_effect_intensity")) == 20


async def test_a_bridge_lights_up_from_its_files_and_they_can_be_imported(
    home, start_bridge, samples, hass_storage
):
    bridge = await old_bridge(start_bridge, samples)
    await bridge.advance(10)
    kitchen, mirror, stairs = (strip.pixels for strip in bridge.strips.values())
    # Four pixels show the palette Ice, and the others a warm white.
    assert (kitchen.argmax(axis=1) == [2] * 4 + [0] * 8).all()
    assert colours(mirror) == {(65535, 0, 32896)}
    assert stairs.tolist() == [[0, 0, 0]] * 3 + [[0, 0, 255]] * 2 + [[255, 0, 0]]

    hass_storage["brighttek.keys"] = stored(samples, "brighttek.keys")
    flow = await bridge_flow(home)
    await flow.submit(host=f"127.0.0.1:{bridge.port}")
    rig = Rig(home, bridge, flow.result["result"])
    await rig.reconnected()
    assert_everything_is_there(rig)


async def test_a_config_entry_loads_with_its_entities_and_energy(
    home, start_bridge, samples, hass_storage
):
    bridge = await old_bridge(start_bridge, samples)
    energy = stored(samples, "energy.json")
    last = {"state": State(ENERGY, "0").as_dict(), "extra_data": energy}
    last["last_seen"] = last["state"]["last_updated"]
    hass_storage["core.restore_state"] = {"version": 1, "data": [last]}
    await async_mock_load_restore_state_from_storage(home)
    rig = await load_entry(home, bridge, samples)

    assert_everything_is_there(rig)
    entities = er.async_entries_for_config_entry(er.async_get(home), rig.entry.entry_id)
    ids = {entity.unique_id: entity.entity_id for entity in entities}
    assert stored(samples, "entities.json").items() <= ids.items()
    assert float(rig.state(ENERGY)) * 1000 == pytest.approx(energy["total_wh"], rel=0.05)
