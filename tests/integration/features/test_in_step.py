"""Lights that get an effect in one call run in step, judged by what their LEDs show."""

import asyncio
import json
import logging
from datetime import timedelta
from types import SimpleNamespace

import numpy as np
import pytest
from homeassistant.core import Context
from homeassistant.util import dt as dt_util
from pytest_homeassistant_custom_component.common import (
    MockConfigEntry,
    async_fire_time_changed,
    flush_store,
)

from bridge_firmware.simulator.time_axis import TimeAxis
from custom_components.brighttek.client import Link, RefusedError
from custom_components.brighttek.client.address import Address
from custom_components.brighttek.const import DOMAIN, Kind
from custom_components.brighttek.features.in_step.groups import STEPPING
from custom_components.brighttek.leds import profile
from tests.support import firmware
from tests.support.rig import KEY, ROOT, SHELF, Rig, chain, entry_for, until

DESK = "light.desk"
BOTH = [SHELF, DESK]
RAINBOW_MS = 8192
SOAK = [pytest.mark.soak, pytest.mark.timeout(1800)]
SAMPLE = ROOT / "tests/fixtures/format_2/home_assistant/brighttek.in_step"


def plain(name="Shelf", pin=4, pixels=30, **settings):
    return chain(pixels=pixels, name=name, pin=pin, dither=False, **settings)


def apart_ms(first, second):
    """Return how far in time two chains' rainbows are apart, by the last frame of each."""

    def angle(strip):
        shown = strip.history[-1]
        wave = np.fft.fft(shown.pixels[:, 0])[1]
        assert abs(wave) > 100, "it shows no rainbow"
        return wave * np.exp(2j * np.pi * shown.time_s * 1000 / RAINBOW_MS)

    return abs(np.angle(angle(first) / angle(second))) / (2 * np.pi) * RAINBOW_MS


async def settle(rig):
    await rig.hass.async_block_till_done()
    await rig.wait(0.1)


async def let_a_minute_pass(rig):
    """Fire Home Assistant's timers, which do not know what the boards have skipped.

    That would also time out any request or ping that is under way, so those finish first.
    """
    await rig.hass.async_block_till_done()
    hubs = [entry.runtime_data for entry in rig.hass.config_entries.async_loaded_entries(DOMAIN)]
    await asyncio.gather(*(hub.settle() for hub in hubs if hub.online))
    await rig.hass.async_block_till_done()
    async_fire_time_changed(rig.hass, dt_util.utcnow() + timedelta(seconds=61))
    await settle(rig)


async def set_clocks(rig, lights, effect, time_ms, **more):
    clock = {"effect": effect, "pace": 256, "time": time_ms, "remainder": 0} | more
    tick = (await rig.hub.link.act("get_phase"))["tick"]
    await rig.hub.link.act("set_phase", clock | {"lights": lights, "tick": tick})


async def stored_groups(rig, hass_storage):
    await flush_store(rig.hass.data[STEPPING]._store)
    groups = hass_storage["brighttek.in_step"]["data"]
    return [(group["effect"], [light for _, light in group["lights"]]) for group in groups]


async def test_one_call_puts_the_lights_of_a_bridge_exactly_in_step(set_up, hass_storage):
    halves = plain("Wall", 18, 60, zones=[("Left", 0, 29), ("Right", 30, 59)])
    rig = await set_up(plain(), plain("Desk", 5), halves, chip="esp32-psram")
    shelf, desk, wall = rig.bridge.strips.values()
    zones = ["light.wall_left", "light.wall_right"]

    async def start(lights, effect, **data):
        await rig.send("light.turn_on", lights, effect=effect, **data)
        await settle(rig)

    def heads_apart():
        apart = abs(int(shelf.pixels[:, 0].argmax()) - int(desk.pixels[:, 0].argmax()))
        return min(apart, 30 - apart)

    def halves_differ():
        assert wall.pixels.any()
        return not np.array_equal(wall.pixels[:30], wall.pixels[30:])

    await start(SHELF, "Comet")
    await rig.wait(1.3)
    await start(BOTH, "Comet")
    assert heads_apart() <= 1  # their frames are sent in turn
    await start(SHELF, "Comet")
    assert await stored_groups(rig, hass_storage) == [("Comet", [4, 5])]

    # A script's step after a pause is another call.
    script = Context()
    await start(SHELF, "Rainbow", context=script)
    await asyncio.sleep(0.6)
    await rig.wait(1)
    await start(DESK, "Rainbow", context=script)
    assert await stored_groups(rig, hass_storage) == []

    # Zones share a frame, so they show whether the clocks are equal to the last bit.
    await rig.call("number.set_value", [f"number.{z[6:]}_effect_speed" for z in zones], value=93)
    await start(zones[0], "Plasma")
    await start(zones[1], "Plasma")
    assert halves_differ()
    await start(zones, "Plasma")
    wall.history.clear()
    await rig.wait(3)
    assert len(wall.history) > 50
    assert all(np.array_equal(shown.pixels[:30], shown.pixels[30:]) for shown in wall.history)

    await rig.turn_off(zones[0])
    await rig.turn_on(zones[0])
    await settle(rig)
    assert not halves_differ()
    for speed in (100, 93):
        await rig.call("number.set_value", "number.wall_left_effect_speed", value=speed)
        await settle(rig)
        assert halves_differ() == (speed == 100)

    # The zones follow their chain, which is in step with the others.
    await start([*zones, "light.wall", SHELF], "Rainbow")
    assert await stored_groups(rig, hass_storage) == [("Rainbow", [4, 18])]

    # A sunrise that is over rises again with a new light, and one that comes back joins it.
    await start(BOTH, "Sunrise")
    dawn = shelf.pixels.sum()
    await set_clocks(rig, [4, 5, 77], "Sunrise", 2**28 - 50)
    await rig.turn_off(DESK)
    await rig.turn_on(DESK)
    await settle(rig)
    assert desk.pixels.sum() == shelf.pixels.sum() > 10 * dawn
    day = shelf.pixels.sum()
    await rig.turn_off(DESK)
    await start(BOTH, "Sunrise")
    assert max(desk.pixels.sum(), shelf.pixels.sum()) < day / 10

    for lights, time_ms in ((4, 0), ([4] * 17, 0), (["4"], 0), ([4], 2**28)):
        with pytest.raises(RefusedError, match=f"invalid: {'time' if time_ms else 'lights'} must"):
            await set_clocks(rig, lights, "Sunrise", time_ms)


async def run_alone(home, bridge, soldered, effect):
    """Start an effect before Home Assistant has the integration."""
    link = await Link.open(home, Address("127.0.0.1", bridge.port), KEY, None)
    await link.send_layout(profile.layout([soldered], 0, (await link.status()).clock_step_ns))
    link.command(Kind.LIGHT.key(soldered.id), {"state": True, "effect": effect})
    await link.act("sync")
    link.close()
    await bridge.advance(1.3)


async def drifting_pair(home, start_bridge, running=None):
    """Return two bridges whose crystals are 50 ppm fast and slow. One's ticks soon wrap."""
    axis = TimeAxis()
    chains = plain(), plain("Desk")
    bridges = [
        await start_bridge(chains[0], time_axis=axis, drift_ppm=50),
        await start_bridge(chains[1], time_axis=axis, drift_ppm=-50, first_tick_ms=2**30 - 200_000),
    ]
    rigs = []
    for entry_id, bridge, soldered in zip(("first", "second"), bridges, chains, strict=True):
        if running:
            await run_alone(home, bridge, soldered, running)
        like = entry_for(bridge, [soldered])
        entry = MockConfigEntry(
            domain="brighttek",
            entry_id=entry_id,
            unique_id=like.unique_id,
            data=like.data,
            subentries_data=[subentry.as_dict() for subentry in like.subentries.values()],
        )
        entry.add_to_hass(home)
        rigs.append(Rig(home, bridge, entry))
    assert await home.config_entries.async_setup("first")
    # The boards must not skip time while Home Assistant measures their clocks against its own.
    await until(lambda: all(rig.hub.online for rig in rigs))
    for rig in rigs:
        await rig.reconnected()
    return rigs


@pytest.mark.parametrize(
    "minutes", [pytest.param(10, marks=pytest.mark.slow), pytest.param(120, marks=SOAK)]
)
async def test_drifting_bridges_stay_within_20_ms(home, start_bridge, figure, minutes):
    fast, slow = await drifting_pair(home, start_bridge)
    await fast.turn_on(effect="Rainbow")
    await fast.wait(1.3)
    await fast.send("light.turn_on", BOTH, effect="Rainbow")
    await settle(fast)
    errors_ms = [apart_ms(fast.strip, slow.strip)]
    # As after three days, when an effect's clock is about to wrap.
    await set_clocks(fast, [4], "Rainbow", 2**28 - 300_000, laps=5)
    await let_a_minute_pass(fast)
    for _ in range(minutes):
        await fast.wait(60)
        errors_ms.append(apart_ms(fast.strip, slow.strip))
        await let_a_minute_pass(fast)
        errors_ms.append(apart_ms(fast.strip, slow.strip))
    figure(f"Two bridges in step for {minutes} minutes: at worst {max(errors_ms):.1f} ms apart")
    assert max(errors_ms) < 20
    # Formulas count the laps too.
    for rig, light in ((fast, 4), (slow, 4)):
        ((*_, laps),) = (await rig.hub.link.act("get_phase", {"lights": [light]}))["lights"]
        assert laps == 6

    # Without Home Assistant they carry on, 6 ms further apart each minute.
    for rig in (fast, slow):
        await home.config_entries.async_unload(rig.entry.entry_id)
    await fast.wait(600)
    assert 40 < apart_ms(fast.strip, slow.strip) < 80
    for rig in (fast, slow):
        await home.config_entries.async_setup(rig.entry.entry_id)
        await rig.reconnected()
    await settle(fast)
    assert apart_ms(fast.strip, slow.strip) < 20


async def test_a_stored_group_is_taken_up_and_a_rebooted_bridge_follows(
    home, start_bridge, hass_storage
):
    hass_storage["brighttek.in_step"] = json.loads(SAMPLE.read_text())
    fast, slow = await drifting_pair(home, start_bridge, running="Rainbow")
    await settle(fast)
    assert apart_ms(fast.strip, slow.strip) < 20

    await fast.wait(60)  # the states are saved
    before = SimpleNamespace(history=[slow.strip.history[-1]])
    boot = fast.hub.status.boot
    await fast.bridge.power_off()
    await until(lambda: not fast.hub.online)
    await let_a_minute_pass(slow)
    await fast.bridge.power_on()
    await fast.reconnected(boot)
    await settle(fast)
    assert apart_ms(fast.strip, slow.strip) < 20
    assert apart_ms(before, slow.strip) < 10  # it has not jumped


async def test_a_lit_2020_has_no_dropout_and_firmware_1_0_is_passed_over(set_up, caplog):
    caplog.set_level(logging.DEBUG, "custom_components.brighttek")
    mirror = chain("2020", 30, "Mirror", 5)
    rig = await set_up(mirror, plain(), chip="esp32s3")
    other = await set_up(plain("Desk"))
    old = await set_up(plain("Old"), firmware=firmware.released())
    await rig.turn_on([*BOTH, "light.mirror", "light.old"], effect="Rainbow")
    for ahead_ms in (1_000_000, 2_000_000):
        await set_clocks(other, [4], "Rainbow", ahead_ms)
        await rig.wait(1.1)  # The firmware unloads its late modules in this time.
        caplog.clear()
        await let_a_minute_pass(rig)
        assert "action set_phase" in caplog.text
        assert not [record for record in caplog.records if record.levelno > logging.INFO]
    await other.wait(2)
    await let_a_minute_pass(rig)
    assert rig.strip.violations == []
    assert rig.hub.states[Kind.DROPOUTS.key(5)] == 0
    assert rig.pixels.any()
    assert old.pixels.any()
