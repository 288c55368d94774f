"""Zones, and how they and their chain share the pixels."""

import numpy as np
import pytest
from homeassistant.core import Context

from tests.support.flows import chain_flow, edit
from tests.support.rig import SHELF, chain, colours

LEFT, RIGHT = "light.shelf_left", "light.shelf_right"
RED, GREEN, BLUE, DARK = (255, 0, 0), (0, 255, 0), (0, 0, 255), (0, 0, 0)


@pytest.fixture
async def zoned(set_up):
    return await set_up(chain(zones=[("Left", 0, 19), ("Right", 40, 59)]))


def thirds(rig):
    return [colours(rig.pixels[first : first + 20]) for first in (0, 20, 40)]


async def test_after_adding_a_zone_the_chain_still_controls_every_pixel(rig):
    await rig.turn_on(color_name="red")
    await edit(rig, "add_zone", name="Left", first=0, last=19)
    assert colours(rig.pixels) == {RED}
    assert rig.attributes("number.shelf_left_effect_speed")["friendly_name"] == "Shelf Left speed"
    await rig.turn_on(LEFT, color_name="blue")
    assert thirds(rig) == [{BLUE}, {RED}, {RED}]
    await rig.turn_on(color_name="lime")
    assert colours(rig.pixels) == {GREEN}
    assert rig.attributes(LEFT)["rgb_color"] == GREEN


async def test_turning_the_chain_off_ends_its_zones_and_all_states_agree(zoned):
    await zoned.turn_on(LEFT, color_name="red")
    await zoned.turn_on(RIGHT, color_name="blue")
    assert thirds(zoned) == [{RED}, {DARK}, {BLUE}]
    assert (zoned.state(), zoned.attributes()["effect"]) == ("on", "Zones")
    await zoned.turn_off()
    assert not zoned.pixels.any()
    assert [zoned.state(light) for light in (SHELF, LEFT, RIGHT)] == ["off"] * 3


async def test_the_chain_is_off_once_its_last_zone_is(zoned):
    await zoned.turn_on(LEFT)
    await zoned.turn_off(LEFT)
    assert zoned.state() == "off"


async def test_a_zone_can_be_dark_in_a_lit_chain(zoned):
    await zoned.turn_on(color_name="red")
    await zoned.turn_off(RIGHT)
    assert thirds(zoned) == [{RED}, {RED}, {DARK}]
    assert [zoned.state(light) for light in (SHELF, LEFT, RIGHT)] == ["on", "on", "off"]


async def test_each_zone_has_its_own_fade_and_effect(zoned):
    await zoned.send("light.turn_on", LEFT, color_name="red", transition=20)
    await zoned.turn_on(RIGHT, effect="Rainbow")
    await zoned.wait(10)
    assert 40 < zoned.pixels[:20, 0].mean() < 60
    assert [len(third) > 10 for third in thirds(zoned)] == [False, False, True]


async def test_the_chains_slider_dims_the_zones_and_keeps_their_colours(zoned):
    await zoned.turn_on(LEFT, color_name="red")
    await zoned.turn_on(RIGHT, color_name="blue")
    before = zoned.pixels
    await zoned.turn_on(brightness=128)
    assert np.array_equal(zoned.pixels > 0, before > 0)
    assert zoned.pixels.max() < 60


@pytest.mark.parametrize(
    ("first", "last", "field", "reason"),
    [
        (19, 25, "first", "overlaps the zone Left, which has pixels 0 to 19"),
        (30, 40, "last", "overlaps the zone Right"),
        (30, 60, "last", "pixels are 0 to 59"),
        (30, 25, "last", "comes before the first"),
    ],
)
async def test_a_zone_that_does_not_fit_is_refused_with_the_reason(
    zoned, first, last, field, reason
):
    flow = await (await chain_flow(zoned, "Shelf")).pick("add_zone")
    assert reason in (await flow.submit(name="Middle", first=first, last=last)).errors[field]


async def test_a_chain_is_not_shortened_under_a_zone(zoned):
    flow = await (await chain_flow(zoned, "Shelf")).pick("basics")
    assert "Right needs at least 60 pixels" in (await flow.submit(pixels=50)).errors["pixels"]


async def test_a_zone_is_changed_under_the_same_entity_and_removed_with_it(zoned):
    flow = await (await chain_flow(zoned, "Shelf")).pick("pick_zone")
    await flow.submit(zone=flow.choices("zone")[0])
    await flow.submit(name="In the middle", first=20, last=39)
    await flow.pick("save")
    await zoned.reconnected()
    await zoned.turn_off()
    await zoned.turn_on(LEFT, color_name="red")
    assert thirds(zoned) == [{DARK}, {RED}, {DARK}]
    assert zoned.attributes(LEFT)["friendly_name"] == "Shelf In the middle"
    speeds = ("number.shelf_left_effect_speed", "number.shelf_right_effect_speed")
    assert [zoned.attributes(speed)["mode"] for speed in speeds] == ["box", "slider"]

    await edit(zoned, "remove_zone", zone="400")
    assert not [i for i in zoned.hass.states.async_entity_ids() if "left" in i]
    # Every pixel has the chain's white, and none the zone's red.
    assert (zoned.state(), zoned.pixels.all()) == ("on", True)


async def test_a_chain_takes_16_zones_with_the_longest_names_and_no_more(set_up):
    zones = [(f"{i:02}" + '"' * 62, i, i) for i in range(16)]
    rig = await set_up(chain(name="\\" * 64, zones=zones))
    assert "add_zone" not in (await chain_flow(rig, "\\" * 64)).result["menu_options"]
    await rig.turn_on(rig.hass.states.async_entity_ids("light")[1:], color_name="red")
    assert rig.pixels[:, 0].tolist() == [255] * 16 + [0] * 44


@pytest.mark.parametrize("order", [(LEFT, RIGHT, SHELF), (SHELF, LEFT, RIGHT)])
async def test_a_brightness_for_a_dark_chain_and_its_zones_lights_every_pixel(zoned, order):
    await zoned.turn_on(brightness_pct=60)
    whole = zoned.pixels
    await zoned.turn_off()
    await zoned.turn_on(LEFT, brightness=9)
    await zoned.turn_off()
    await zoned.turn_on(list(order), brightness_pct=60)
    assert np.array_equal(zoned.pixels, whole)


async def test_a_red_zone_in_a_green_chain_is_red_again_after_off_and_on(zoned):
    await zoned.turn_on(color_name="lime")
    await zoned.turn_on(LEFT, color_name="red")
    await zoned.turn_off()
    await zoned.turn_on()
    assert thirds(zoned) == [{RED}, {GREEN}, {GREEN}]


async def test_a_bare_on_to_a_lit_chain_lights_the_dark_and_keeps_lit_zones(zoned):
    await zoned.turn_on(color_name="lime")
    await zoned.turn_on(LEFT, color_name="red")
    await zoned.turn_off(RIGHT)
    await zoned.turn_on()
    assert thirds(zoned) == [{RED}, {GREEN}, {GREEN}]


async def test_a_chain_reports_its_own_brightness_if_lit_and_else_its_brightest_zones(zoned):
    await zoned.turn_on(LEFT, brightness=40)
    await zoned.turn_on(RIGHT, brightness=90)
    assert zoned.attributes()["brightness"] == 90
    await zoned.turn_on(effect="Solid + Zones", brightness=20)
    assert zoned.attributes()["brightness"] == 20


@pytest.mark.parametrize("fading", [SHELF, LEFT])
async def test_a_colour_does_not_revive_a_fade_out_beside_something_that_stays_on(zoned, fading):
    await zoned.turn_on(color_name="red")
    await zoned.send("light.turn_off", fading, transition=61)
    await zoned.turn_on(RIGHT, brightness=255)
    await zoned.turn_on(color_name="blue")
    await zoned.wait(6)
    assert zoned.pixels[:20, :2].max() == 0
    assert 150 < zoned.pixels[:20, 2].mean() < 220
    assert thirds(zoned)[2] == {BLUE}


async def test_a_zones_colour_during_the_chains_fade_out_keeps_the_picture(zoned):
    await zoned.turn_on(LEFT, color_name="red")
    await zoned.send("light.turn_off", transition=61)
    await zoned.turn_on(LEFT, color_name="blue")
    await zoned.turn_off()
    await zoned.turn_on()
    assert thirds(zoned) == [{BLUE}, {DARK}, {DARK}]


async def test_a_zone_that_slowly_joins_its_chain_takes_a_colour_at_once(zoned):
    await zoned.turn_on(LEFT, color_name="red")
    await zoned.turn_on(color_name="lime", brightness=255, transition=600)
    await zoned.turn_on(color_name="blue")
    assert thirds(zoned)[0] == {BLUE}
    assert zoned.pixels[20:].max() < 2


async def test_a_zone_that_is_only_dimmed_keeps_its_part_of_the_chains_effect(zoned):
    await zoned.load("scene")
    await zoned.turn_on(effect="Gradient", brightness=255)
    whole = zoned.pixels
    await zoned.turn_on(LEFT, brightness=128)
    dimmed = zoned.pixels
    changed = (dimmed != whole).any(axis=1)
    assert changed.any()
    assert np.allclose(dimmed[changed], whole[changed] * 0.2, atol=2)
    assert zoned.attributes(LEFT)["effect"] == "Chain's effect"

    lights = zoned.hass.states.async_entity_ids("light")
    await zoned.send("scene.create", None, scene_id="dimmed", snapshot_entities=lights)
    await zoned.turn_on(LEFT, effect="Gradient")
    assert not np.array_equal(zoned.pixels, dimmed)
    await zoned.turn_off()
    await zoned.call("scene.turn_on", "scene.dimmed")
    assert np.array_equal(zoned.pixels, dimmed)
    await zoned.wait(8)
    await zoned.power_cycle()
    assert np.array_equal(zoned.pixels, dimmed)

    await zoned.turn_off()
    await zoned.turn_on(LEFT)
    assert zoned.attributes(LEFT)["effect"] == "Gradient"


async def test_a_script_that_paints_between_two_like_commands_has_all_three_done(zoned):
    context = Context()
    await zoned.send("light.turn_on", LEFT, context, color_name="red")
    await zoned.send("brighttek.set_pixels", RIGHT, context, pixels={"0-19": "blue"})
    await zoned.send("light.turn_on", SHELF, context, color_name="red")
    await zoned.wait()
    assert colours(zoned.pixels) == {RED}


async def test_a_slow_off_to_a_zone_that_is_dark_does_not_keep_a_colour_from_it(zoned):
    await zoned.turn_on(color_name="red")
    await zoned.turn_off(LEFT)
    await zoned.turn_off(LEFT, transition=30)
    await zoned.turn_on(color_name="blue")
    assert colours(zoned.pixels) == {BLUE}
