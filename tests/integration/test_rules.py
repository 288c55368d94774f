"""The rules of docs/lights.md, over seeded random commands, judged on the decoded wire."""

import asyncio
import itertools
import random

import numpy as np
import pytest
from homeassistant.core import Context
from homeassistant.helpers import area_registry as ar
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers import intent

from tests.support.rig import SHELF, chain, colours

LIGHTS = (SHELF, "light.shelf_a", "light.shelf_b")
LAYOUTS = {"gaps": [("A", 0, 3), ("B", 8, 11)], "covered": [("A", 0, 5), ("B", 6, 11)]}
PRIMARIES = ([255, 0, 0], [0, 255, 0], [0, 0, 255])
ON, OFF = "light.turn_on", "light.turn_off"
SOON_S = 0.05
FADE_S = 1.2  # A fade of this length outlives other commands.


@pytest.fixture(params=["gaps", pytest.param("covered", marks=pytest.mark.slow)])
async def rig(set_up, request):
    """Return a chain with two zones, in an area and in a light group."""
    zones = LAYOUTS[request.param]
    rig = await set_up(chain(pixels=12, zones=zones, dither=False))
    rig.places = {SHELF: list(range(12))}
    rig.places |= {
        light: list(range(z[1], z[2] + 1)) for light, z in zip(LIGHTS[1:], zones, strict=True)
    }
    rig.luck = random.Random(request.node.name)
    rig.device_id = er.async_get(rig.hass).async_get(SHELF).device_id
    area = ar.async_get(rig.hass).async_create("Den")
    dr.async_get(rig.hass).async_update_device(rig.device_id, area_id=area.id)
    flows = rig.hass.config_entries.flow
    flow_id = (await flows.async_init("group", context={"source": "user"}))["flow_id"]
    await flows.async_configure(flow_id, {"next_step_id": "light"})
    await flows.async_configure(flow_id, {"name": "All", "entities": list(LIGHTS)})
    await rig.hass.async_block_till_done()
    return rig


def a_colour(luck):
    white = {"color_temp_kelvin": luck.randint(1900, 6500)}
    return luck.choice([white, {"rgb_color": luck.choice(PRIMARIES)}])


def a_story(luck, transitions=(0,), effects=("Gradient",)):
    """Return commands that lead from any state to one and the same, which is random."""
    story = [(ON, SHELF, {"effect": "off", "brightness": luck.randint(30, 255), **a_colour(luck)})]
    for light in luck.choices([*LIGHTS, *LIGHTS[1:]], k=luck.randint(1, 4)):
        data = luck.choice([{}, a_colour(luck), a_colour(luck)])
        data |= luck.choice([{}, {"brightness": luck.randint(30, 255)}])
        data |= luck.choice([{}, {}, {}, *({"effect": effect} for effect in effects)])
        action, data = (OFF, {}) if luck.random() < 0.3 else (ON, data)
        story.append((action, light, data | {"transition": luck.choice(transitions)}))
    return story


async def tell(rig, story, pause_s=SOON_S):
    for action, light, data in story:
        await rig.send(action, light, **data)
    await rig.wait(pause_s)


async def one_by_one(rig, order, action, data, pause_s=0):
    context = Context()
    for light in order:
        await rig.send(action, light, context, **data)
        if pause_s:
            await rig.wait(pause_s)


async def by_assist(rig, action, data):
    slots = {"area": "Den", "domain": ["light"]}
    name = "HassTurnOn" if action == ON else "HassTurnOff"
    if data:
        name, slots = "HassLightSet", slots | {"brightness": data["brightness_pct"]}
    values = {slot: {"value": value} for slot, value in slots.items()}
    await intent.async_handle(rig.hass, "test", name, values, context=Context())


def ways_to_reach_all(rig, action, data):
    """Return every way that one command gets to the chain and both zones."""
    ways = {
        "area": lambda: rig.send(action, None, area_id="den", **data),
        "device": lambda: rig.send(action, None, device_id=rig.device_id, **data),
    }
    for i, order in enumerate(itertools.permutations(LIGHTS)):
        ways[order] = lambda order=order, i=i: one_by_one(rig, order, action, data, i % 2 * 0.11)
    # A group turns a step into one brightness for all members.
    if not any("step" in name for name in data):
        ways["group"] = lambda: rig.send(action, "light.all", **data)
        ways["twice"] = lambda: one_by_one(rig, sorted(LIGHTS * 2)[::-1], action, data)
    if data.keys() <= {"brightness_pct"}:
        ways["Assist"] = lambda: by_assist(rig, action, data)
    return ways


def brightness(rig, light=SHELF):
    return rig.attributes(light)["brightness"] or 0


def level_of(pixels):
    """Return the brightness that the strongest channel of some pixels stands for."""
    share = pixels.max() / 255
    lightness = 116 * share ** (1 / 3) - 16 if share > 0.008856 else 903.3 * share
    return max(0, 1 + (lightness - 3.546) * 254 / 96.454)


async def test_one_command_to_a_chain_and_its_zones_has_one_result_in_any_order(rig):
    await rig.load("intent")
    luck = rig.luck
    commands = [
        (OFF, {}),
        (ON, {}),
        (ON, {"brightness_pct": 60}),
        (ON, a_colour(luck)),
        (ON, {"effect": "Gradient"}),
        (ON, {"rgb_color": [255, 0, 0], "brightness": 255}),
        (ON, {"brightness_step": 25}),
        (ON, {"brightness_step_pct": -15}),
    ]
    for action, data in commands:
        story, results = a_story(luck), {}
        for name, way in ways_to_reach_all(rig, action, data).items():
            await tell(rig, story)
            await way()
            await rig.wait(SOON_S)
            result = [rig.pixels.tolist(), [brightness(rig, light) for light in LIGHTS]]
            if action == OFF:
                assert not rig.pixels.any()
                await tell(rig, [(ON, SHELF, {})])
                result.append(rig.pixels.tolist())
            elif data.get("brightness_step_pct", 0) >= 0:
                assert rig.pixels.any(axis=1).all(), (name, data, story)
            results[name] = result
            assert result == results["area"], (name, data, story)
        if "brightness_pct" in data:
            assert results["area"][1] == [153] * 3
        elif "brightness" in data:
            assert colours(rig.pixels) == {(255, 0, 0)}


async def test_the_order_does_not_matter_in_the_middle_of_fades_either(rig):
    luck = rig.luck
    for data in ({}, {"brightness": 90}, {"rgb_color": [0, 0, 255]}, {"brightness_step": -20}):
        story = a_story(luck, [FADE_S])
        data |= {"transition": luck.choice([0, 0.2, FADE_S])}
        results = []
        for order in luck.sample(list(itertools.permutations(LIGHTS)), 3):
            await tell(rig, story, 0.2)
            await one_by_one(rig, order, ON, data, luck.choice([0, 0.11]))
            await rig.wait(FADE_S + 0.1)
            results.append(rig.pixels.tolist())
            assert results[-1] == results[0], (order, data, story)


async def test_a_command_leaves_the_fades_that_it_does_not_name_to_their_own_end(rig):
    luck = rig.luck
    for _ in range(6):
        story = a_story(luck, effects=())
        fading, start, end = luck.choice(LIGHTS), *luck.sample([60, 255], 2)
        look = {"effect": "off", "rgb_color": luck.choice(PRIMARIES), "brightness": start}
        story += [(ON, fading, look), (ON, fading, {"brightness": end, "transition": 8})]
        await tell(rig, story, 0)
        started_s = rig.bridge.time_s
        for _ in range(3):
            colour = {"rgb_color": luck.choice(PRIMARIES), "transition": luck.choice([0, 0.2])}
            others = [light for light in LIGHTS[1:] if fading not in (SHELF, light)]
            commands = [(ON, light, colour) for light in (*LIGHTS, "light.all", "light.all")]
            commands += [(luck.choice([ON, OFF]), light, {}) for light in others]
            commands += [(ON, light, {"brightness": 9}) for light in others] + [(ON, fading, {})]
            story.append(luck.choice(commands))
            await tell(rig, story[-1:], 0.6)
            expected = start + (end - start) * (rig.bridge.time_s - started_s) / 8
            for pixel in rig.pixels[rig.places[fading]]:
                assert level_of(pixel) == pytest.approx(expected, abs=12), story


async def test_a_colour_fades_on_under_any_brightness(rig):
    luck = rig.luck
    for fading in LIGHTS:
        story = a_story(luck, effects=())
        story += [(ON, fading, {"rgb_color": [255, 0, 0], "brightness": 255})]
        story += [(ON, fading, {"rgb_color": [0, 0, 255], "transition": 8})]
        await tell(rig, story, 0)
        started_s = rig.bridge.time_s
        for light in luck.choices([*LIGHTS, "light.all"], k=3):
            await tell(rig, [(ON, light, {"brightness": luck.randint(200, 255)})], 0.6)
            red, _, blue = rig.pixels[rig.places[fading]].T
            expected = (rig.bridge.time_s - started_s) / 8
            assert blue / (red + blue) == pytest.approx(expected, abs=0.06), story


async def test_dimming_never_brightens_a_pixel(rig):
    luck = rig.luck
    for _ in range(14):
        story = a_story(luck, effects=())
        if luck.random() < 0.4:
            story.append((ON, luck.choice(LIGHTS), {"effect": "Gradient"}))
        await tell(rig, story)
        for _ in range(3):
            light, step = luck.choice(LIGHTS), luck.randint(1, 90)
            data = {"brightness_step": -step, "transition": luck.choice([0, 0, 0.1])}
            before, said = rig.pixels, brightness(rig, light)
            rig.strip.history.clear()
            way = luck.choice(["area", "one by one", "step", "slider"])
            if way == "area":
                await rig.send(ON, None, area_id="den", **data)
            elif way == "one by one":
                await one_by_one(rig, luck.sample(LIGHTS, 3), ON, data, luck.choice([0, 0.03]))
            else:
                await rig.send(ON, light, **data if way == "step" else {"brightness": said // 2})
            await rig.wait(data["transition"] + SOON_S)
            for shown in rig.strip.history:
                assert (shown.pixels <= before).all(), (way, light, data, story)
            assert brightness(rig, light) != said or not said


async def test_dimming_in_the_middle_of_fades_is_never_brighter_than_they_were_going_to_be(rig):
    luck = rig.luck
    for _ in range(6):
        story = a_story(luck, [0, 20], effects=())
        story.append((ON, luck.choice(LIGHTS), {"brightness": 255, "transition": 20}))
        await tell(rig, story, 0.4)
        undimmed = rig.pixels
        await tell(rig, story, 0.2)
        target = luck.choice([{"area_id": "den"}, {"entity_id": SHELF}])
        await rig.send(ON, target.pop("entity_id", None), brightness_step=-10, **target)
        await rig.wait(0.2)
        for pixel, limit in zip(rig.pixels, undimmed, strict=True):
            assert level_of(pixel) <= level_of(limit) + 8, story


async def test_quick_steps_all_count(rig):
    luck = rig.luck
    for _ in range(6):
        story = [(ON, SHELF, {"rgb_color": [255, 0, 0], "brightness": 128})]
        story += [(ON, LIGHTS[1], {"brightness": 110})][: luck.randint(0, 1)]
        steps = [luck.choice([-1, 1]) * luck.randint(1, 10) for _ in range(10)]
        target = luck.choice([*LIGHTS, list(LIGHTS)])
        lights = target if isinstance(target, list) else [target]
        await tell(rig, story)
        before = [brightness(rig, light) for light in lights]
        calls = []
        for step in steps:
            calls.append(asyncio.create_task(rig.send(ON, target, brightness_step=step)))
            await asyncio.sleep(luck.choice([0, 0.002]))
        await asyncio.gather(*calls)
        await rig.wait(SOON_S)
        for light, start in zip(lights, before, strict=True):
            assert brightness(rig, light) == start + sum(steps), (target, story)
            shown = rig.pixels[rig.places[light][-1]]
            assert level_of(shown) == pytest.approx(start + sum(steps), abs=3)


async def test_off_and_a_bare_on_bring_back_the_picture_even_across_a_power_cut(rig):
    luck = rig.luck
    for turn in range(8):
        story = [*a_story(luck), (ON, luck.choice(LIGHTS[1:]), a_colour(luck))]
        await tell(rig, story)
        picture = rig.pixels
        for _ in range(luck.randint(1, 2)):
            ways = ways_to_reach_all(rig, OFF, {"transition": luck.choice([0, 0.1, 100])})
            await luck.choice([*ways.values(), lambda: rig.send(OFF)])()
            await rig.wait(luck.choice([0, 0.2]))
        if turn == 6:
            await tell(rig, [(OFF, SHELF, {})], 10)
            await rig.power_cycle()
            assert not rig.pixels.any()
        await tell(rig, [(ON, SHELF, {})])
        assert np.array_equal(rig.pixels, picture), story


async def test_a_scene_restores_its_pixels_in_the_middle_of_any_fades(rig):
    await rig.load("scene")
    luck = rig.luck
    for _ in range(14):
        story = a_story(luck, effects=("Gradient", "off"))
        await tell(rig, story)
        picture, order = rig.pixels, luck.sample(LIGHTS, 3)
        await rig.send("scene.create", None, scene_id="before", snapshot_entities=order)
        between = a_story(luck, [0, 0.2, 5, 600])
        await tell(rig, between, 0.1)
        transition = luck.choice([0, 0, 0, 0.1, FADE_S])
        await rig.send("scene.turn_on", "scene.before", transition=transition)
        await rig.wait(transition + SOON_S)
        # Home Assistant sends nothing to a light that already says what the scene wants.
        if not np.array_equal(rig.pixels, picture):
            await rig.wait(5)
        assert np.array_equal(rig.pixels, picture), str(
            (order, story, between, transition, picture.tolist(), rig.pixels.tolist())
        )


async def test_lights_say_what_shows_all_through_a_long_fade(rig):
    luck = rig.luck
    for _ in range(7):
        story = [(ON, SHELF, {"effect": "off", "rgb_color": [255, 0, 0], "brightness": 200})]
        for light in luck.sample(LIGHTS, luck.randint(1, 3)):
            story.append(luck.choice([(OFF, light, {}), (ON, light, {"brightness": 99})]))
        data = luck.choice([{}, {"rgb_color": [255, 0, 0]}]) | {"brightness": luck.choice([1, 255])}
        action, data = luck.choice([(ON, data), (ON, data), (OFF, {})])
        story.append((action, luck.choice([SHELF, *LIGHTS]), data | {"transition": 600}))
        await tell(rig, story, 0)
        for _ in range(2):
            await rig.wait(9)
            await rig.sync()
            for light in LIGHTS[1:]:
                shown = level_of(rig.pixels[rig.places[light]])
                assert brightness(rig, light) == pytest.approx(shown, abs=8), story
            shown = [level_of(pixel) for pixel in rig.pixels]
            assert min(abs(brightness(rig) - level) for level in shown) < 8, story
            assert rig.state() == "on" or not rig.pixels.any(), story
