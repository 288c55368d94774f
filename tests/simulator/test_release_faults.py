"""The simulator shows what the firmware of releases 1.0 and 1.1 would have done wrong on a chip."""

import asyncio
import contextlib

import pytest

from bridge_firmware.simulator.interpreter import SimulatorError
from custom_components.brighttek.client import BridgeError
from custom_components.brighttek.leds import profile
from tests.support import firmware
from tests.support.boards import SMALL
from tests.support.clients import LIST_ENTITIES, connected, raw_client
from tests.support.rig import chain, colours, until

pytestmark = pytest.mark.slow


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
        assert bridge.starved == []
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
    boot = rig.hub.status.boot
    await rig.bridge.order("fail_bitstream", 1)
    await rig.wait(5)
    await rig.reconnected(boot)
    assert rig.bridge.resets == ["software"]


async def test_listing_the_entities_takes_a_plain_esp32_off_the_network_for_good(start_bridge):
    options = {"firmware": firmware.released_1_1(32), "clean": False, "round_trip_ms": 50}
    bridge = await start_bridge(**SMALL, **options)
    async with raw_client(bridge) as client:
        client.write(client.seal(LIST_ENTITIES))
        await until(lambda: bridge.starved)
    await bridge.advance(150)
    assert (bool(bridge.starved), bridge.resets) == (True, [])
    assert (await bridge.usage()).idf_free_bytes < 3200


async def test_measuring_the_heap_tears_the_frames_of_a_uart(set_up):
    long = chain(pixels=1024, output="uart")
    rig = await set_up(long, firmware=firmware.released_1_1(), clean=False)
    await rig.turn_on(effect="Fire")
    for _ in range(10):
        await rig.hub.link.act_for_bytes("get_preview", {"chains": [4], "step": 16})
    assert "a heap walk tore the UART's frame" in rig.strip.violations
