"""The pace of frames, the 2020's endless signal, and what fits in memory."""

import asyncio

import numpy as np
import pytest
from homeassistant.exceptions import HomeAssistantError

from bridge_firmware import build
from custom_components.brighttek import bundle
from tests.support.clients import connected
from tests.support.firmware import micropython
from tests.support.flows import chain_flow, edit
from tests.support.rig import chain, colours, until

SMALL = {"chip": "esp32", "micropython": micropython(32)}


def longest_pause_s(strip):
    return np.diff([shown.time_s for shown in strip.history]).max()


@pytest.mark.parametrize("rate_khz", [400, 833, 1600])
async def test_the_2020s_signal_outlasts_long_frames_handshakes_saves_and_edits(set_up, rate_khz):
    mirror = chain("2020", 300, rate_khz=rate_khz)
    rig = await set_up(mirror, chain("4516", 2000, "Long", 5), chain(name="Desk", pin=6))
    await rig.turn_on("all", effect="Plasma")
    for _ in range(3):
        async with connected(rig.bridge) as link:
            await link.status()  # collects garbage
    await rig.call("brighttek.set_gradient", "light.long", colors=["red", "blue"])
    await rig.wait(10)
    assert rig.bridge.flash_log[-1][1] == "rename data/states"
    await edit(rig, "basics", "Desk", pixels=30)
    assert rig.strip.violations == []
    assert all(shown.pixels.any() for shown in rig.strip.history)


@pytest.mark.parametrize("chip", ["esp32s3", "esp32s3-psram"])
@pytest.mark.parametrize(("pixels", "rate_khz"), [(1, 400), (4, 1600), (60, 833), (500, 400)])
async def test_the_2020s_signal_is_whole_from_its_first_frame_after_a_boot(
    set_up, chip, pixels, rate_khz
):
    mirror = chain("2020", pixels, ddp_offset=0, rate_khz=rate_khz)
    rig = await set_up(mirror, chain(name="Other", pin=5), chip=chip, budget_ma=50_000)
    await rig.turn_on(color_name="red")
    await rig.wait(10)
    await rig.power_cycle()
    assert (colours(rig.pixels), rig.strip.violations) == ({(65535, 0, 0)}, [])


async def test_refilling_a_fast_ring_does_not_starve_a_slow_one(set_up):
    slow = chain("2020", 700, "Slow", 5, clock_pins=(8, 9), rate_khz=400)
    rig = await set_up(chain("2020", 300, rate_khz=1600), slow)
    await rig.turn_on("all", effect="Fire")
    await rig.wait(10)
    await rig.power_cycle()
    await edit(rig, "colour", red_trim=90)
    assert [(s.pixels.any(), s.violations) for s in rig.bridge.strips.values()] == [(True, [])] * 2


async def test_a_stall_that_the_ring_was_not_sized_for_does_starve_it(set_up):
    rig = await set_up(chain("2020"), clean=False)
    await rig.turn_on(color_name="red")
    await rig.bridge.order("stall", 500)
    await rig.wait(1)
    assert "no signal for over 1000 µs, so the LEDs went dark" in rig.strip.violations
    assert {(0, 0, 0)} in [colours(shown.pixels) for shown in rig.strip.history]
    assert colours(rig.pixels) == {(65535, 0, 0)}


async def test_three_clients_shake_hands_and_are_served_while_the_frames_go_on(rig, figure):
    await rig.turn_on(effect="Rainbow")
    rig.strip.history.clear()
    seen = [[], [], []]
    async with connected(rig.bridge) as a, connected(rig.bridge) as b, connected(rig.bridge) as c:
        pause_s = longest_pause_s(rig.strip)
        for link, states in zip((a, b, c), seen, strict=True):
            link.subscribe(lambda key, state, states=states: states.append(state))
        await rig.turn_on(brightness=7)
        await until(lambda: all(7 in [getattr(s, "brightness", 0) for s in each] for each in seen))
    assert pause_s < 0.05
    figure(f"Longest pause between frames during handshakes, simulated: {1000 * pause_s:.0f} ms")


async def test_a_still_chain_costs_only_a_refresh_every_two_seconds(rig):
    await rig.turn_on(effect="Gradient")
    frames = rig.strip.frames
    await rig.wait(60)
    assert 29 <= rig.strip.frames - frames <= 31


async def test_pacing_loses_no_frames_to_the_10_ms_tick(set_up, figure):
    """The simulator charges the full 900 instructions a pixel for every frame."""
    rig = await set_up(chain(pixels=1024))
    await rig.turn_on(effect="Fire")
    await rig.wait(3)
    wire_ms, render_ms = 1024 * 24 * 925e-6 + 0.1, 1024 * 900 * 1.5 / 240e3
    assert 1000 / rig.strip.frame_rate < wire_ms + render_ms + 1
    figure(f"1024 pixels of the 4020 with an effect, simulated: {rig.strip.frame_rate:.1f} fps")


async def test_1024_pixels_four_zones_an_effect_and_two_clients_fit_100_kb(set_up, figure):
    zones = [(f"Zone {i}", 200 * i, 200 * i + 199) for i in range(4)]
    rig = await set_up(chain(pixels=1024, zones=zones, budget_ma=5000, ddp_offset=0), **SMALL)
    boot = rig.hub.link
    async with connected(rig.bridge) as second:
        second.subscribe(lambda key, state: None)
        await rig.turn_on(effect="Fire", transition=1)
        for i, effect in enumerate(["Rainbow", "Ocean", "Candle", "Twinkle"]):
            await rig.turn_on(f"light.shelf_zone_{i}", effect=effect, transition=1)
        await rig.wait(10)
        await second.status()
        free_bytes, _ = await rig.bridge.usage()
    assert rig.hub.link is boot
    assert rig.strip.frame_rate > 30
    assert rig.pixels[:600].any(axis=1).all()
    figure(f"Free of 100 kB with 1024 pixels, 4 zones, effects, 2 clients: {free_bytes} bytes")

    await rig.power_cycle()
    assert rig.attributes("light.shelf_zone_1")["effect"] == "Ocean"
    await edit(rig, "further", reversed=True)
    assert rig.pixels[-600:].any(axis=1).all()


async def test_painting_without_the_memory_for_it_is_an_error_that_changes_nothing(set_up):
    rig = await set_up(chain(pixels=1300), **SMALL)
    await rig.turn_on(color_name="red")
    with pytest.raises(HomeAssistantError, match="too little memory"):
        await rig.call("brighttek.set_gradient", colors=["blue", "blue"])
    await rig.turn_on(effect="Pixels")
    assert (colours(rig.pixels), rig.attributes()["effect"]) == ({(255, 0, 0)}, "off")


async def test_the_longest_chain_that_100_kb_takes_leaves_room_for_everything_else(set_up, figure):
    rig = await set_up(chain(), **SMALL)
    flow = await (await chain_flow(rig, "Shelf")).pick("basics")
    for pixels in range(2000, 1024, -50):
        if not (await flow.submit(pixels=pixels)).errors:
            break
    await flow.pick("save")
    await rig.reconnected()
    await rig.power_cycle()
    async with connected(rig.bridge) as second, connected(rig.bridge) as third:
        await rig.turn_on(effect="Fire", transition=1)
        await rig.wait(10)
        assert (await second.status()).faults == (await third.status()).faults == []
    await rig.turn_on(effect="Gradient")
    await bundle.send(rig.hub.link, build.firmware("x86"), lambda share: None)
    await rig.reconnected(rig.hub.status.boot)
    assert (rig.attributes()["effect"], rig.issues) == ("Gradient", {})
    await edit(rig, "basics", pixels=60)
    figure(f"The longest 8-bit chain in 100 kB, in steps of 50: {pixels} pixels")


async def test_1024_pixels_can_be_painted_in_100_kb(set_up):
    rig = await set_up(chain(pixels=1024), **SMALL)
    await rig.call("brighttek.set_gradient", colors=["red", "lime", "blue"])
    painted = rig.pixels
    await rig.wait(12)
    await rig.power_cycle()
    await rig.wait(2)
    assert np.array_equal(rig.pixels, painted)


async def test_2000_of_the_2020_run_with_psram(set_up):
    rig = await set_up(
        chain("2020", 2000, clock_pins=(18, 19)), chip="esp32-psram", micropython=micropython(32)
    )
    await rig.turn_on(effect="Rainbow")
    await asyncio.gather(rig.wait(10), rig.sync())
    assert len(colours(rig.pixels)) > 1900
    assert rig.strip.frame_rate > 8
