"""A scene gives back the same pixels, whatever came between and in whatever order."""

import random

import numpy as np
import pytest
from homeassistant.helpers.state import async_reproduce_state

from tests.support.rig import SHELF, chain

LAYOUTS = {
    "no zones": [],
    "zones with gaps": [("A", 0, 9), ("B", 20, 29), ("C", 30, 49)],
    "zones that cover it": [("A", 0, 29), ("B", 30, 59)],
}


def settings_of(rig):
    return rig.hass.states.async_entity_ids(["light", "number", "select"])


async def meddle(rig, luck, times):
    """Do what users do. The only effect is one that stands still, so pixels can be compared."""
    for entity_id in luck.choices(settings_of(rig), k=2):
        if entity_id.startswith("number."):
            await rig.send("number.set_value", entity_id, value=luck.randint(0, 100))
        elif entity_id.startswith("select."):
            option = luck.choice(rig.attributes(entity_id)["options"])
            await rig.send("select.select_option", entity_id, option=option)
    for light in luck.choices(rig.hass.states.async_entity_ids("light"), k=times):
        effects = {"off", "Gradient", "Zones", "Follow chain"}
        effects = sorted(effects.intersection(rig.attributes(light)["effect_list"]))
        choices = [
            luck.choice([{"rgb_color": [255, 0, 0]}, {"rgb_color": list(luck.randbytes(3))}]),
            {"color_temp_kelvin": luck.choice([2700, luck.randint(1900, 6500)])},
        ]
        data = luck.choice([*choices, {}])
        data |= luck.choice([{}, {"brightness": luck.choice([255, luck.randint(1, 255)])}])
        data |= luck.choice([{}, {}, {"effect": luck.choice(effects)}])
        if luck.random() < 0.25:
            await rig.send("light.turn_off", light)
        else:
            await rig.send("light.turn_on", light, **data)


@pytest.mark.parametrize(
    "layout",
    [pytest.param(name, marks=() if "gaps" in name else pytest.mark.slow) for name in LAYOUTS],
)
@pytest.mark.parametrize("one_by_one", [False, pytest.param(True, marks=pytest.mark.slow)])
async def test_a_snapshot_restores_the_same_pixels_from_any_state(set_up, layout, one_by_one):
    rig = await set_up(chain(zones=LAYOUTS[layout]))
    await rig.load("scene")
    luck = random.Random(f"{layout} {one_by_one}")
    for _ in range(60):
        await meddle(rig, luck, luck.randint(1, 5))
        await rig.wait(0.05)
        expected = rig.pixels
        states = [rig.hass.states.get(entity_id) for entity_id in settings_of(rig)]
        luck.shuffle(states)
        ids = [state.entity_id for state in states]
        await rig.send("scene.create", None, scene_id="before", snapshot_entities=ids)
        await meddle(rig, luck, luck.randint(1, 5))
        if one_by_one:
            # Here Home Assistant decides what to skip after the earlier calls have had effect.
            for state in states:
                await async_reproduce_state(rig.hass, state)
        else:
            await rig.send("scene.turn_on", "scene.before")
        await rig.wait(0.05)
        assert np.array_equal(rig.pixels, expected), [s for s in states if s.domain == "light"]
        assert [rig.state(s.entity_id) for s in states] == [s.state for s in states]


async def test_a_scene_brings_back_a_moving_effect_with_its_settings(rig):
    await rig.load("scene")
    await rig.turn_on(effect="Comet", color_name="red")
    await rig.call("number.set_value", "number.shelf_effect_speed", value=80)
    await rig.send("scene.create", None, scene_id="comet", snapshot_entities=settings_of(rig))
    await rig.turn_on(effect="Fire", color_name="blue")
    await rig.call("number.set_value", "number.shelf_effect_speed", value=10)
    await rig.call("scene.turn_on", "scene.comet")
    assert (rig.attributes()["effect"], rig.state("number.shelf_effect_speed")) == ("Comet", "80")
    assert rig.pixels.any(axis=0).tolist() == [True, False, False]


async def test_after_a_scene_of_all_the_devices_entities_off_stays_off(set_up):
    rig = await set_up(chain(zones=LAYOUTS["zones with gaps"], transition_s=0.5))
    await rig.load("scene")
    await rig.turn_on(effect="Fire")
    everything = [i for i in rig.hass.states.async_entity_ids() if ".shelf" in i]
    await rig.send("scene.create", None, scene_id="all", snapshot_entities=everything)
    await meddle(rig, random.Random(1), 5)
    await rig.send("scene.turn_on", "scene.all")
    await rig.turn_off()
    await rig.wait(30)
    assert (rig.state(SHELF), rig.pixels.any()) == ("off", False)


@pytest.mark.parametrize("layout", ["zones with gaps", "zones that cover it"])
async def test_pictures_on_a_chain_and_its_zones_come_back_in_any_order(set_up, layout):
    rig = await set_up(chain(zones=LAYOUTS[layout], dither=False))
    await rig.load("scene")
    luck = random.Random(layout)
    lights = sorted(rig.hass.states.async_entity_ids("light"))

    async def paint(light):
        colors = [list(luck.randbytes(3)) for _ in range(3)]
        await rig.send("brighttek.set_gradient", light, colors=colors)

    async def choose():
        await rig.send("light.turn_on", SHELF, effect=luck.choice(["One", "Two"]))
        for light in luck.choices(lights, k=luck.randint(0, 3)):
            others = ["Two + Zones"] if light == SHELF else ["Follow chain", "Chain's effect"]
            names = [{"effect": name} for name in ("One", "Two", *others)]
            data = luck.choice([*names, {"brightness": 99}, {"color_name": "red"}, None])
            await rig.send("light.turn_on" if data else "light.turn_off", light, **data or {})

    for light in lights:
        for name in ("One", "Two"):
            await paint(light)
            await rig.send("brighttek.save_picture", light, name=name)
    for turn in range(14):
        await choose()
        await rig.wait(0.05)
        expected = rig.pixels
        states = [rig.hass.states.get(light) for light in luck.sample(lights, len(lights))]
        ids = [state.entity_id for state in states]
        await rig.send("scene.create", None, scene_id="before", snapshot_entities=ids)
        await choose()
        for light in luck.choices(lights, k=luck.randint(0, 1)):
            await paint(light)
        for light in luck.choices(lights, k=luck.randint(0, 1)):
            await rig.send("light.turn_off", light)
        if turn % 2:
            for state in states:
                await async_reproduce_state(rig.hass, state)
        else:
            await rig.send("scene.turn_on", "scene.before")
        await rig.wait(0.05)
        said = [(state.entity_id, state.attributes["effect"]) for state in states]
        assert np.array_equal(rig.pixels, expected), (turn, said)
        assert [(light, rig.attributes(light)["effect"]) for light in ids] == said
