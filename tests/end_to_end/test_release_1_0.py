"""A bridge that runs release 1.0, with the files that it stored, and today's integration."""

import numpy as np
import pytest

from bridge_firmware.device.bridge import VERSION
from bridge_firmware.simulator import interpreter
from bridge_firmware.simulator.bridge import Options, VirtualBridge
from custom_components.brighttek.client import bundle
from tests.support import firmware
from tests.support.clients import connected
from tests.support.flows import edit
from tests.support.rig import ROOT, colours, strips_for, until

from .test_stored_formats import (
    CHAINS,
    assert_everything_is_there,
    bridge_files,
    load_entry,
    stored,
)

SAMPLES = ROOT / "tests/fixtures/format_1"
UPDATE = "update.bridge_1_firmware"


def old_files():
    return bridge_files(SAMPLES, firmware.released())


def picture(bridge):
    return np.concatenate([strip.pixels for strip in bridge.strips.values()]).tolist()


@pytest.mark.slow
async def test_it_works_and_updates_over_the_air_losing_nothing(home, start_bridge, carried):
    # Its own saves garble a lit 2020, so only what follows the update is held to the datasheets.
    bridge = await start_bridge(*CHAINS, key=None, files=old_files(), install=False)
    rig = await load_entry(home, bridge, SAMPLES)
    assert_everything_is_there(rig)
    assert (rig.hub.status.firmware, rig.state(UPDATE)) == ("1.0.0", "on")

    await edit(rig, "further", "Stairs", transition_s=2)
    await edit(rig, "further", "Stairs", transition_s=0)
    await rig.call("brighttek.set_pixels", "light.stairs", pixels={4: "lime"})
    await rig.turn_on("light.mirror", brightness=77)
    await rig.wait(1)
    before = picture(bridge)
    kept = {name: bridge.flash.read(f"data/{name}") for name in ("key", "wifi", "layout")}
    assert (0, 255, 0) in colours(before)

    await rig.call("update.install", UPDATE)
    await rig.wait(3)
    for strip in bridge.strips.values():
        strip.violations.clear()
    for _ in range(2):
        assert (rig.hub.status.firmware, picture(bridge)) == (VERSION, before)
        assert_everything_is_there(rig)
        assert {name: bridge.flash.read(f"data/{name}") for name in kept} == kept
        assert not bridge.flash.exists("data/states")
        await rig.power_cycle()
        await rig.wait(1)


@pytest.mark.slow
async def test_it_comes_back_with_its_states_if_nobody_reaches_the_new_firmware(start_bridge):
    bridge = await start_bridge(*CHAINS, key=None, files=old_files(), install=False, clean=False)
    key = stored(SAMPLES, "entry.json")["data"]["key"]
    async with connected(bridge, key) as link:
        await bridge.advance(1)
        before = picture(bridge)
        deaf = firmware.patched("net/wifi", "if not self.settings", "if True")
        await bundle.send(link, deaf, lambda share: None)
    await until(lambda: bridge.resets)
    await bridge.advance(20)
    assert picture(bridge) == before
    await bridge.power_cycle()
    async with connected(bridge, key) as link:
        await bridge.advance(1)
        assert ((await link.status()).firmware, picture(bridge)) == ("1.0.0", before)


async def test_a_state_folder_of_its_simulator_resumes(tmp_path):
    interpreter.write_files(tmp_path / "flash", old_files())
    for _ in range(2):
        options = Options(tmp_path, strips=strips_for(CHAINS), real_time_stalls=False)
        async with VirtualBridge(options) as bridge:
            await bridge.advance(20)
            assert colours(bridge.strips[5].pixels) == {(65535, 0, 32896)}
            assert bridge.strips[6].pixels[-1].tolist() == [255, 0, 0]
