"""The pace of frames, and the 2020's endless waveform."""

import numpy as np
import pytest

from tests.support.clients import connected
from tests.support.flows import chain_flow, edit
from tests.support.rig import chain, colours, until


def longest_pause_s(strip):
    return np.diff([shown.time_s for shown in strip.history]).max()


@pytest.mark.slow
@pytest.mark.parametrize("rate_khz", [400, 833, 1600])
async def test_the_2020s_ring_outlasts_long_frames_handshakes_saves_and_trials(set_up, rate_khz):
    mirror = chain("2020", 300, rate_khz=rate_khz)
    rig = await set_up(mirror, chain("4516", 2000, "Long", 5), chain(name="Desk", pin=6))
    await rig.turn_on("all", effect="Plasma")
    for _ in range(3):
        async with connected(rig.bridge) as link:
            await link.status()  # This makes the bridge collect garbage.
    await rig.call("brighttek.set_gradient", "light.long", colors=["red", "blue"])
    await rig.wait(10)
    assert rig.bridge.flash_log[-1].time_s > rig.bridge.time_s - 10
    flow = await (await chain_flow(rig, "Desk")).pick("streaming")
    await flow.submit(ddp=True)
    await rig.hub.link.act("end_trial")
    await rig.wait()
    assert rig.strip.violations == []
    assert all(shown.pixels.any() for shown in rig.strip.history)


@pytest.mark.parametrize(
    ("chip", "pixels", "rate_khz"),
    [
        pytest.param("esp32s3", 1, 400, marks=pytest.mark.slow),
        ("esp32s3", 60, 833),
        ("esp32s3-psram", 4, 1600),
        ("esp32s3-psram", 500, 400),
    ],
)
async def test_the_2020s_signal_is_whole_from_its_first_frame_after_a_boot(
    set_up, chip, pixels, rate_khz
):
    mirror = chain("2020", pixels, ddp_offset=0 if "psram" in chip else None, rate_khz=rate_khz)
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


async def test_three_clients_shake_hands_and_are_served_while_the_frames_go_on(rig, figure):
    await rig.turn_on(effect="Rainbow")
    rig.strip.history.clear()
    seen = [[], [], []]
    async with connected(rig.bridge) as a, connected(rig.bridge) as b, connected(rig.bridge) as c:
        pause_s = longest_pause_s(rig.strip)
        for link, states in zip((a, b, c), seen, strict=True):
            await link.subscribe(lambda key, state, states=states: states.append(state))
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
