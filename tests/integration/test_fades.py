"""Transitions and flashes, by the bridge's clock."""

import asyncio

import numpy as np
import pytest

from tests.support.rig import chain, colours


def lightness(rig, pixels=None):
    """Return the first channel's CIE L*, by default of what shows now."""
    share = (rig.pixels if pixels is None else pixels)[:, 0].mean() / (2**rig.strip.sheet.bits - 1)
    return 116 * share ** (1 / 3) - 16 if share > 0.008856 else 903.3 * share


async def lightness_after(rig, seconds):
    """Return the lightness this long into a fade that has just begun, on an empty history.

    A busy host may let the board run on for longer, so this looks the moment up afterwards.
    """
    history = rig.strip.history
    moment_s = (history[0].time_s if history else rig.bridge.time_s) + seconds
    await rig.wait(seconds)
    return lightness(rig, [shown.pixels for shown in history if shown.time_s <= moment_s][-1])


@pytest.mark.parametrize("seconds", [4, 1800, pytest.param(6553, marks=pytest.mark.slow)])
async def test_a_transition_is_half_way_at_half_time(rig, seconds):
    await rig.send("light.turn_on", color_name="red", brightness=255, transition=seconds)
    assert (rig.state(), rig.attributes()["brightness"]) == ("on", 255 if seconds <= 60 else 1)
    assert await lightness_after(rig, seconds / 2) == pytest.approx(50, abs=1 + 20 / seconds)
    await rig.wait(seconds / 2 + 2)
    assert colours(rig.pixels) == {(255, 0, 0)}


async def test_a_scene_takes_its_transition_too(rig):
    entities = {"light.shelf": {"state": "on", "rgb_color": [255, 0, 0], "brightness": 255}}
    await rig.load("scene")
    await rig.send("scene.apply", None, entities=entities, transition=1800)
    await rig.wait(900)
    assert lightness(rig) == pytest.approx(50, abs=1)


async def test_a_slow_fade_up_has_no_steps_at_the_low_end(rig):
    await rig.send("light.turn_on", color_name="red", brightness=255, transition=30)
    await rig.wait(31)
    reds = np.array([shown.pixels[:, 0] for shown in rig.strip.history])
    assert (np.diff(reds, axis=0) >= 0).all()  # No pixel ever goes back.
    means = reds.mean(axis=1)
    assert np.diff(means[means < 8], prepend=0).max() < 0.15  # That is a share of one 8-bit step.


async def test_colour_and_brightness_fade_together(rig):
    await rig.turn_on(color_name="red", brightness=255)
    await rig.send("light.turn_on", color_name="blue", brightness=50, transition=126)
    await rig.wait(63)
    red, _, blue = rig.pixels.mean(axis=0)
    assert red == pytest.approx(blue, rel=0.05)
    await rig.wait(64)
    assert rig.pixels[:, 0].max() == 0
    assert 5 * rig.pixels[:, 2].mean() < red + blue < 255 / 2


async def test_a_fade_between_whites_passes_through_whites(rig):
    await rig.turn_on(color_temp_kelvin=3000)  # In mireds, this is half way from 2000 to 6000 K.
    expected = rig.pixels.mean(axis=0)
    await rig.turn_on(color_temp_kelvin=2000)
    await rig.send("light.turn_on", color_temp_kelvin=6000, transition=100)
    await rig.wait(50)
    assert rig.pixels.mean(axis=0) == pytest.approx(expected, abs=1)


async def test_turning_off_fades_in_the_same_colour(rig):
    await rig.turn_on(color_name="red")
    rig.strip.history.clear()
    await rig.send("light.turn_off", transition=20)
    assert rig.state() == "off"
    assert await lightness_after(rig, 10) == pytest.approx(50, abs=2)
    await rig.wait(11)
    assert not rig.pixels.any()
    assert not any(shown.pixels[:, 1:].any() for shown in rig.strip.history)


async def test_a_new_command_continues_from_what_is_showing(rig):
    await rig.send("light.turn_on", color_name="red", transition=20)
    await rig.wait(10)
    await rig.send("light.turn_on", color_name="blue", brightness=30, transition=20)
    await rig.wait(21)
    means = np.array([shown.pixels.mean(axis=0) for shown in rig.strip.history])
    assert np.abs(np.diff(means, axis=0)).max() < 1


async def test_without_a_transition_the_chains_default_applies_and_0_is_at_once(set_up):
    rig = await set_up(chain(transition_s=10))
    await rig.send("light.turn_on", color_name="red")
    assert await lightness_after(rig, 5) == pytest.approx(50, abs=3)
    rig.strip.history.clear()
    await rig.turn_on(color_name="blue", brightness=255, transition=0)
    assert colours(rig.pixels) == {(0, 0, 255)}
    assert not any(s.pixels[:, 0].any() and s.pixels[:, 2].any() for s in rig.strip.history)


@pytest.mark.parametrize("was_on", [False, True])
async def test_a_flash_blinks_and_then_restores(rig, was_on):
    if was_on:
        await rig.turn_on(color_name="blue", brightness=80)
    before, state = rig.pixels, rig.hass.states.get("light.shelf")
    rig.strip.history.clear()
    await rig.turn_on(flash="short", color_name="red")
    await rig.wait(2.5)
    assert [colours(s.pixels) for s in rig.strip.history].count({(255, 0, 0)}) == 4
    assert np.array_equal(rig.pixels, before)
    assert rig.hass.states.get("light.shelf") == state


async def test_the_tick_counters_wrap_does_no_harm(set_up):
    rig = await set_up(chain(), first_tick_ms=2**30 - 40_000)
    await rig.send("light.turn_on", color_name="red", transition=100)
    assert rig.bridge.time_s < 30
    await rig.wait(50)
    assert lightness(rig) == pytest.approx(50, abs=1)
    await rig.wait(51)
    assert colours(rig.pixels) == {(255, 0, 0)}
    assert (np.diff([shown.current_ma for shown in rig.strip.history]) > 0).all()


async def test_turning_off_with_a_flash_blinks_and_stays_off(rig):
    await rig.turn_on(color_name="red")
    rig.strip.history.clear()
    await rig.turn_off(flash="short")
    await rig.wait(3)
    assert sum(shown.pixels.any() for shown in rig.strip.history) >= 3
    assert (rig.state(), rig.pixels.any()) == ("off", False)


async def test_a_white_during_a_sunrise_shows_and_the_brightness_keeps_its_time(rig):
    await rig.turn_on(color_temp_kelvin=3000, brightness=255)
    end = rig.pixels
    await rig.turn_on(color_temp_kelvin=6000, brightness=1)
    await rig.send("light.turn_on", brightness=255, transition=600)
    await rig.wait(3)
    await rig.send("light.turn_on", color_temp_kelvin=3000)
    await rig.wait(57)
    await rig.sync()
    assert lightness(rig) == pytest.approx(13.2, abs=1)
    assert rig.attributes()["brightness"] == pytest.approx(25, abs=3)
    assert rig.attributes()["color_temp_kelvin"] == 3000
    await rig.wait(530)
    assert lightness(rig) == pytest.approx(98.4, abs=1)
    await rig.wait(11)
    await rig.sync()
    assert (rig.attributes()["brightness"], rig.pixels.tolist()) == (255, end.tolist())


async def test_a_long_fade_out_reports_every_5_to_10_s_and_is_on_until_it_is_dark(rig):
    await rig.turn_on(color_name="red")
    await rig.send("light.turn_off", transition=61)
    said, times = 255, [rig.bridge.time_s]
    while rig.pixels.any():
        assert rig.state() == "on"
        if said != (said := rig.attributes()["brightness"]):
            times.append(rig.bridge.time_s)
        await rig.wait(0.5)
        await rig.sync()
    assert all(5 <= gap <= 10 for gap in np.diff(times))
    assert times[-1] - times[0] > 50
    await rig.wait(1.5)
    await rig.sync()
    assert (rig.state(), rig.pixels.any()) == ("off", False)


async def test_a_long_fade_of_white_reports_its_way_and_ends_on_the_target(rig):
    await rig.turn_on(color_temp_kelvin=2000)
    await rig.send("light.turn_on", color_temp_kelvin=6001, transition=62)
    await rig.wait(33)
    await rig.sync()
    assert rig.attributes()["color_temp_kelvin"] == pytest.approx(3000, abs=300)
    await rig.wait(31)
    await rig.sync()
    assert rig.attributes()["color_temp_kelvin"] == 6001


async def test_a_step_down_from_an_old_report_does_not_brighten_a_fade_out(rig):
    await rig.turn_on(color_name="red")
    await rig.send("light.turn_off", transition=61)
    await rig.wait(5)
    before = rig.pixels
    await rig.turn_on(brightness_step=-5)
    assert rig.pixels.any()
    assert (rig.pixels <= before).all()


async def test_quick_steps_down_during_a_fade_out_never_brighten_it(rig):
    await rig.turn_on(color_name="red", brightness=255)
    await rig.send("light.turn_off", transition=61)
    await rig.wait(4.5)
    before = rig.pixels
    rig.strip.history.clear()
    steps = [rig.send("light.turn_on", brightness_step=-1, transition=0) for _ in range(3)]
    first = asyncio.create_task(steps[0])
    await asyncio.sleep(0)
    await asyncio.gather(first, *steps[1:])
    await rig.wait()
    assert all((shown.pixels <= before).all() for shown in rig.strip.history)
    assert (rig.state(), rig.attributes()["brightness"] < 245) == ("on", True)


async def test_a_jump_and_a_fade_sent_together_both_happen(rig):
    await rig.turn_on(color_name="red")
    await asyncio.gather(
        rig.send("light.turn_on", color_name="red"),
        rig.send("light.turn_on", brightness=1, transition=0),
        rig.send("light.turn_on", brightness=255, transition=30),
    )
    await rig.wait()
    assert rig.pixels.max() < 4
