"""Reading and restoring all settings of a chain, also those that its entities hide."""

import random

import numpy as np
import pytest

from custom_components.brighttek.client import RefusedError
from tests.support.rig import chain, colours

ZONED = chain(zones=[("Left", 0, 19), ("Right", 40, 59)], dither=False)
LEFT, RIGHT = "light.shelf_left", "light.shelf_right"
RED = [4, True, False, False, 255, [255, 0, 0], 2700, False, "", "Automatic", 50, 50, "fade"]
RED_ZONE = [400, *RED[1:]]


async def get_state(rig):
    return (await rig.hub.link.act("get_state", {"light": 4}))["lights"]


async def set_state(rig, lights, **fields):
    await rig.hub.link.act("set_state", {"light": 4, "lights": lights, **fields})
    await rig.sync()
    await rig.wait()


def reported(rig):
    states = rig.hass.states.async_all(("light", "number", "select"))
    return {state.entity_id: (state.state, dict(state.attributes)) for state in states}


def with_value(row, place, value):
    return [*row[:place], value, *row[place + 1 :]]


async def test_reading_gives_what_a_dark_chain_hides_and_changes_nothing(set_up):
    rig = await set_up(ZONED)
    await rig.turn_on(color_name="red", brightness=128, effect="Breathe")
    await rig.turn_on(LEFT, color_temp_kelvin=4000, brightness=30, effect="off")
    await rig.call("select.select_option", "select.shelf_right_palette", option="Ice")
    await rig.turn_off()
    before = reported(rig)
    rig.strip.history.clear()
    assert await get_state(rig) == [
        [4, False, False, True, 128, [255, 0, 0], 2700, False, "Breathe", *RED[9:]],
        [400, False, False, True, 30, [255, 0, 0], 4000, True, *RED[8:]],
        [401, False, True, False, 255, [255, 255, 255], 2700, True, "", "Ice", *RED[10:]],
    ]
    await rig.wait()
    assert reported(rig) == before
    assert not any(shown.pixels.any() for shown in rig.strip.history)


async def test_every_state_that_commands_reach_is_restored_from_any_other(set_up):
    rig, chance = await set_up(ZONED), random.Random(1)
    looks = [{}, {"color_name": "red"}, {"color_temp_kelvin": 3000}, {"brightness": 70}]
    looks += [{"effect": "Gradient"}, {"effect": "off"}]
    seen = []
    for _ in range(20):
        light = chance.choice(["light.shelf", LEFT, RIGHT])
        if chance.random() < 0.3:
            await rig.turn_off(light)
        else:
            await rig.turn_on(light, **chance.choice(looks))
        seen.append((await get_state(rig), reported(rig), rig.pixels))
    assert len({str(state) for state, _, _ in seen}) > 12
    for state, entities, pixels in chance.sample(seen, len(seen)):
        await set_state(rig, state)
        assert (await get_state(rig), reported(rig)) == (state, entities)
        assert np.array_equal(rig.pixels, pixels)


async def test_a_restored_dark_chain_remembers_its_picture_through_a_power_cut(set_up):
    rig = await set_up(ZONED)
    await rig.turn_on(LEFT, color_name="blue")
    await rig.turn_off()
    dark = await get_state(rig)
    await set_state(rig, [[*RED[:9], "Ice", 10, 20, "inward"]])
    assert rig.state("select.shelf_palette") == "Ice"
    await rig.wait(8)
    await set_state(rig, dark)
    await rig.wait(8)
    await rig.power_cycle()
    assert await get_state(rig) == dark
    await rig.turn_on()
    assert (colours(rig.pixels[:20]), rig.pixels[20:].any()) == ({(0, 0, 255)}, False)


async def test_restoring_fades_when_asked_and_ends_a_wipe(set_up):
    rig = await set_up(ZONED)
    await set_state(rig, [RED], transition_ms=20_000)
    await rig.wait(5)
    assert 0 < rig.pixels[0, 0] < 128
    for on in (True, False):
        await rig.turn_on(color_name="red", brightness=255)
        await rig.call("brighttek.wipe", to="off", duration=20)
        await rig.wait(5)
        await set_state(rig, [with_value(RED, 1, on)])
        assert colours(rig.pixels) == {(255 * on, 0, 0)}


async def test_a_lit_zone_takes_the_effect_of_a_chain_that_is_off_as_its_own(set_up):
    rig = await set_up(ZONED)
    dark = with_value(with_value(RED, 1, False), 8, "Rainbow")
    await set_state(rig, [dark, with_value(RED_ZONE, 8, "Chain's effect")])
    assert rig.attributes(LEFT)["effect"] == "Rainbow"
    assert (len(colours(rig.pixels[:20])) > 10, rig.pixels[20:].any()) == (True, False)


async def test_a_bad_state_is_refused_by_name_and_nothing_changes(set_up):
    rig = await set_up(ZONED, chain(name="Desk", pin=5))
    before = await get_state(rig)
    bad = [
        ("id", 0, [5, 402, "4", True]),
        ("on", 1, [1, None]),
        ("follows", 2, [True, 0]),
        ("was_on", 3, ["no"]),
        ("brightness", 4, [0, 256, 0.5]),
        ("rgb", 5, [[0, 0], [0, 0, 256], "red"]),
        ("kelvin", 6, [0, 6501]),
        ("is_white", 7, [2]),
        ("effect", 8, ["Unknown", "Chain's effect", "Follow chain", None, []]),
        ("palette", 9, ["Unknown", "", {}]),
        ("speed", 10, [-1, 101]),
        ("intensity", 11, [101]),
        ("style", 12, ["sideways", 0]),
    ]
    cases = [(name, [RED_ZONE, with_value(RED, i, v)]) for name, i, each in bad for v in each]
    cases += [("lights", lights) for lights in (None, [], [RED] * 4, "all")]
    cases += [("a light's state", [RED_ZONE, row]) for row in (RED[:-1], [*RED, 0], 4)]
    for name, lights in cases:
        with pytest.raises(RefusedError, match=f"invalid: {name} "):
            await set_state(rig, lights)
    with pytest.raises(RefusedError, match="invalid: transition_ms"):
        await set_state(rig, [RED], transition_ms=-1)
    await rig.wait()
    assert (await get_state(rig), rig.pixels.any()) == (before, False)
