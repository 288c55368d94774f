"""The simulator shows what the firmware of release 1.0 would have done wrong on a chip."""

import asyncio
import contextlib

import pytest

from bridge_firmware.simulator.interpreter import SimulatorError
from custom_components.brighttek.bridge import BridgeError
from custom_components.brighttek.leds import profile
from tests.support import firmware
from tests.support.clients import connected
from tests.support.rig import chain, colours


async def test_saving_states_flashes_a_lit_2020_in_wrong_colours(set_up):
    mirror = chain("2020", budget_ma=500, zones=[("Left", 0, 9), ("Right", 50, 59)])
    rig = await set_up(mirror, firmware=firmware.released(), clean=False)
    for brightness in (254, 255):
        await rig.turn_on(color_name="red", brightness=brightness)
        await rig.wait(8)
    assert any(
        green or blue for shown in rig.strip.history for _, green, blue in colours(shown.pixels)
    )


async def test_a_long_layout_takes_the_memory_of_the_network(start_bridge):
    chains = [chain(pixels=2000), chain(pixels=1200, name="Desk", pin=5)]
    options = {"firmware": firmware.released(32), "micropython": firmware.micropython(32)}
    bridge = await start_bridge(*chains, chip="esp32", clean=False, **options)
    async with connected(bridge) as link:
        await link.act("begin_layout")
        for line in profile.layout(chains, 0, 25).lines:
            await link.act("stage_chain", line)
        with contextlib.suppress(BridgeError, TimeoutError):
            async with asyncio.timeout(2):
                await link.act("commit_layout", {"digest": "long"})
    assert bridge.starved


async def test_an_s2_without_psram_cannot_start_wifi(start_bridge):
    with pytest.raises(SimulatorError, match="WiFi Out of Memory"):
        await start_bridge(chip="esp32s2", firmware=firmware.released(), clean=False)


async def test_a_failed_bitstream_call_resets_the_bridge(set_up):
    rig = await set_up(chain(), firmware=firmware.released(), clean=False)
    await rig.bridge.order("fail_bitstream", 1)
    await rig.wait(5)
    assert rig.bridge.resets == ["software"]
