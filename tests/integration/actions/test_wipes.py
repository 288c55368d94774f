"""Wipes and transition styles, judged on the wire."""

import random

import numpy as np
import pytest
import voluptuous as vol
from homeassistant.core import Context
from homeassistant.exceptions import ServiceValidationError

from bridge_firmware.simulator.bridge import DDP_PORT
from tests.support import packets
from tests.support.rig import SHELF, chain, colours, until

LEFT, RIGHT = "light.shelf_left", "light.shelf_right"
RED, BLUE, DARK = (255, 0, 0), (0, 0, 255), (0, 0, 0)
ZONES = [("Left", 0, 19), ("Right", 40, 59)]
STYLE = "select.shelf_transition_style"


async def wipe(rig, to, direction="forward", duration=4, light=SHELF, **data):
    await rig.send("brighttek.wipe", light, to=to, direction=direction, duration=duration, **data)


async def film(rig, seconds):
    """Return the times and the frames since the last film, and of this long from now."""
    await rig.wait(seconds)
    shown = list(rig.strip.history)
    rig.strip.history.clear()
    return np.array([each.time_s for each in shown]), np.array([each.pixels for each in shown])


def arrivals(times, frames):
    """Return when each pixel first had its last colour, from the first frame."""
    return times[(frames == frames[-1]).all(axis=2).argmax(axis=0)] - times[0]


def steady(frames, sign):
    """Return whether no pixel ever went against a direction."""
    return (sign * np.diff(frames.sum(axis=2), axis=0) >= 0).all()


async def test_each_direction_turns_a_light_on_and_off_with_a_soft_edge_and_stays(rig):
    middle = abs(np.arange(60) - 29.5)
    orders = {"forward": np.arange(60), "backward": -np.arange(60)}
    for direction, order in (orders | {"outward": middle, "inward": -middle}).items():
        for to, sign, colour in ((True, 1, RED), ("off", -1, DARK)):
            rig.strip.history.clear()
            await wipe(rig, to, direction, 2, color_name="red")
            assert rig.state() == ("on" if sign > 0 else "off")
            times, frames = await film(rig, 2.5)
            assert (colours(rig.pixels), steady(frames, sign)) == ({colour}, True)
            assert np.corrcoef(arrivals(times, frames), order)[0, 1] > 0.99
            assert 1.8 < times[-1] - times[0] < 2.1
            halfway = frames[len(frames) // 2, :, 0]
            assert 3 <= ((halfway > 0) & (halfway < 255)).sum() <= 10


async def test_steps_light_in_equal_groups_one_after_another(rig):
    await wipe(rig, "on", "backward", "00:00:05", steps=5, rgb_color=BLUE, brightness_pct=100)
    times, frames = await film(rig, 6)
    groups = frames.reshape(len(frames), 5, 12, 3)
    assert np.ptp(groups, axis=2).max() <= 1  # Dithering makes a difference of one step.
    assert np.allclose(arrivals(times, frames).reshape(5, 12).T, [5, 4, 3, 2, 1], atol=0.15)

    await wipe(rig, "off", "outward", steps=5)
    first, second, third, fourth, fifth = arrivals(*await film(rig, 5))[::12]
    assert third + 1 < min(second, fourth) < min(first, fifth) - 1
    assert (first, second) == pytest.approx((fifth, fourth), abs=0.15)


async def test_a_wipe_goes_over_an_effect_that_keeps_moving_a_painting_and_a_stream(set_up):
    rig = await set_up(chain(ddp_offset=0))
    await rig.turn_on(effect="Rainbow")
    await wipe(rig, "off", duration=20)
    await rig.wait(8)
    _, frames = await film(rig, 2)
    assert not rig.pixels[:20].any()
    assert rig.pixels[50:].any(axis=1).all()
    assert len(colours(frames[-100:, 55])) > 20
    await rig.wait(11)
    await wipe(rig, "on", duration=1)
    await rig.wait(1.5)
    assert (rig.attributes()["effect"], len(colours(rig.pixels)) > 40) == ("Rainbow", True)

    await rig.call("brighttek.set_gradient", colors=["red", "blue"])
    painting = rig.pixels
    await wipe(rig, "off", "backward", 20)
    await rig.wait(8)
    assert np.array_equal(rig.pixels[:10], painting[:10])
    assert not rig.pixels[45:].any()
    await wipe(rig, "on", duration=1)
    await rig.wait(1.5)
    assert np.array_equal(rig.pixels, painting)

    packets.send(rig.bridge.ports[DDP_PORT], packets.ddp(b"\0\xff\0" * 60))
    await until(lambda: colours(rig.pixels) == {(0, 255, 0)})
    await wipe(rig, "off", duration=20)
    await rig.wait(8)
    assert not rig.pixels[:15].any()
    assert (rig.pixels[50:] >= (0, 252, 0)).all()


async def test_two_people_who_start_from_both_ends_both_get_light(rig):
    for second_look in ({"color_name": "red"}, {"color_name": "blue"}):
        await rig.turn_off()
        rig.strip.history.clear()
        await wipe(rig, "on", "forward", 20, color_name="red")
        await rig.wait(3)
        await wipe(rig, "on", "backward", 20, **second_look)
        await rig.wait(5)
        lit = rig.pixels.any(axis=1)
        assert (lit[:17].all(), lit[-12:].all(), lit[36:40].any()) == (True, True, False)
        _, frames = await film(rig, 16)
        assert (np.diff(frames.any(axis=2).astype(int), axis=0) >= 0).all()
        assert colours(rig.pixels) == {RED if second_look["color_name"] == "red" else BLUE}


async def test_whatever_follows_a_wipe_carries_on_from_what_is_showing(set_up):
    """Every command here takes seconds, so no pixel may leap, and the end is as without wipes."""
    rig = await set_up(
        chain(zones=ZONES, dither=False), chain(name="Twin", pin=5, zones=ZONES, dither=False)
    )
    await wipe(rig, "off", duration=0)  # This loads the code, which holds up a few frames.
    luck = random.Random(13)
    for _ in range(6):
        rig.strip.history.clear()
        for _ in range(5):
            light, on = luck.choice((SHELF, SHELF, LEFT, RIGHT)), luck.random() < 0.6
            looks = ({}, {}, {"color_name": "red"}, {"color_name": "blue"}, {"brightness": 150})
            look = luck.choice(looks) if on else {}
            action = "light.turn_on" if on else "light.turn_off"
            if luck.random() < 0.65:
                direction = luck.choice(("forward", "backward", "outward", "inward", "dissolve"))
                await wipe(rig, on, direction, 6, light, **look)
            else:
                await rig.send(action, light, transition=2, **look)
            await rig.send(action, light.replace("shelf", "twin"), **look)
            await rig.wait(luck.uniform(0.2, 3))
        _, frames = await film(rig, 7)
        assert abs(np.diff(frames, axis=0)).max(initial=0) < 40
        assert np.array_equal(rig.pixels, rig.bridge.strips[5].pixels)


async def test_a_colour_during_a_wipe_changes_only_the_colour_and_off_is_at_once(rig):
    await wipe(rig, "on", duration=20, color_name="red")
    await rig.wait(8)
    await rig.turn_on(color_name="blue")
    assert (colours(rig.pixels[:15]), colours(rig.pixels[45:])) == ({BLUE}, {DARK})
    await rig.turn_off()
    _, frames = await film(rig, 20)
    assert not rig.pixels.any()
    assert not frames[:, 45:].any()
    await rig.turn_on()
    assert colours(rig.pixels) == {BLUE}


async def test_a_zone_wipes_alone_and_a_device_as_one_chain(set_up):
    rig = await set_up(chain(zones=ZONES))
    await rig.turn_on(color_name="red")
    rig.strip.history.clear()
    await wipe(rig, "off", "backward", light=RIGHT)
    times, frames = await film(rig, 5)
    assert colours(frames[:, :40].reshape(-1, 3)) == {RED}
    assert np.corrcoef(arrivals(times, frames)[40:], range(20))[0, 1] < -0.99

    await wipe(rig, "on", light=[RIGHT, SHELF, LEFT], hs_color=[240, 100])
    times, frames = await film(rig, 5)
    assert colours(rig.pixels) == {BLUE}
    assert np.corrcoef(arrivals(times, frames), range(60))[0, 1] > 0.99


async def test_a_transition_style_serves_plain_commands_in_any_order_and_outlasts_a_power_cut(
    set_up,
):
    rig = await set_up(chain(zones=ZONES, transition_s=3))
    assert rig.state(STYLE) == rig.state("select.shelf_left_transition_style") == "fade"
    await rig.turn_on(color_name="red", transition=0)
    await rig.call("select.select_option", STYLE, option="backward")
    await rig.wait(9)
    await rig.power_cycle()
    assert rig.state(STYLE) == "backward"
    for lights in [(SHELF,), (SHELF, LEFT, RIGHT), (LEFT, SHELF, RIGHT), (RIGHT, LEFT, SHELF)]:
        for action, colour in (("light.turn_off", DARK), ("light.turn_on", RED)):
            rig.strip.history.clear()
            context = Context()
            for light in lights:
                await rig.send(action, light, context)
            times, frames = await film(rig, 3.2)
            assert colours(rig.pixels) == {colour}
            assert np.corrcoef(arrivals(times, frames), range(60))[0, 1] < -0.99

    await rig.send("light.turn_on", brightness=100)
    _, frames = await film(rig, 3.2)
    assert np.ptp(frames, axis=1).max() <= 1

    await rig.call("select.select_option", STYLE, option="dissolve")
    await rig.send("light.toggle")
    times, frames = await film(rig, 3.2)
    gone = arrivals(times, frames)
    assert abs(np.corrcoef(gone, range(60))[0, 1]) < 0.4
    assert np.histogram(gone, 4)[0].min() >= 6


async def test_a_wipe_that_makes_no_sense_is_refused_and_changes_nothing(rig):
    await rig.turn_on(color_name="red")
    for data, cause in (
        ({"direction": "up"}, "direction"),
        ({"duration": "soon"}, "soon"),
        ({"steps": 0}, "steps"),
        ({"to": "half"}, "half"),
        ({"color_name": "red", "rgb_color": BLUE}, "exclusion"),
    ):
        with pytest.raises((vol.Invalid, ServiceValidationError), match=cause):
            await rig.call("brighttek.wipe", **{"to": "off"} | data)
    assert (rig.state(), colours(rig.pixels)) == ("on", {RED})
