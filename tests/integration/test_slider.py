"""The brightness slider of a chain that spans its budget."""

import random

import numpy as np
import pytest

from tests.support.flows import chain_flow, edit
from tests.support.rig import SHELF, chain

WHITE = {"rgb_color": [255, 255, 255]}


async def light_at(rig, brightness, entity_id=SHELF, settle_s=0.03, look=WHITE):
    await rig.send("light.turn_on", entity_id, brightness=brightness, **look)
    await rig.wait(settle_s)
    return int(rig.pixels.sum())


@pytest.mark.parametrize(
    ("part", "pixels", "budget_ma", "shared_ma", "settle_s"),
    [("4020", 120, 200, 0, 0.03), ("2020", 30, 200, 0, 0.15), ("4020", 100, 100_000, 600, 0.03)],
)
async def test_every_level_gives_more_light_from_a_lit_level_1_to_the_whole_budget(
    set_up, part, pixels, budget_ma, shared_ma, settle_s
):
    chains = [chain(part, pixels, budget_ma=budget_ma, span_budget=True)]
    if shared_ma:
        chains.append(chain(part, pixels, "Desk", 5, span_budget=True))
    rig = await set_up(*chains, budget_ma=shared_ma)
    if shared_ma:
        await rig.turn_on("light.desk", **WHITE)
    sums = [await light_at(rig, 1, settle_s=0.3)]
    assert rig.pixels.any(axis=1).all()
    others = []
    for brightness in range(2, 256):
        sums.append(await light_at(rig, brightness, settle_s=settle_s))
        others += [strip.current_ma for strip in list(rig.bridge.strips.values())[1:]]
    assert np.flatnonzero(np.diff(sums) <= 0).tolist() == []
    drawn_ma = sum(strip.current_ma for strip in rig.bridge.strips.values())
    assert 0.97 < drawn_ma / (shared_ma or budget_ma) <= 1
    assert not others or min(others) > 0.98 * max(others)


@pytest.mark.parametrize("shared_ma", [0, 450])
async def test_under_a_limit_dimming_one_light_brightens_no_pixel_of_any_other(set_up, shared_ma):
    zones = [("A", 0, 39), ("B", 70, 99)]
    own = {"budget_ma": 100_000 if shared_ma else 300, "span_budget": True}
    chains = chain(pixels=100, zones=zones, **own), chain(name="Desk", pin=5, **own)
    rig = await set_up(*chains, budget_ma=shared_ma)
    lights = [SHELF, "light.shelf_a", "light.shelf_b", "light.desk"]
    looks = [WHITE, {"rgb_color": [120, 0, 40]}, {"effect": "Gradient"}, {}]
    luck = random.Random(shared_ma)

    def pixels():
        return np.concatenate([strip.pixels for strip in rig.bridge.strips.values()])

    for _ in range(5):
        for light in lights:
            await rig.send("light.turn_on", light, brightness=255, **luck.choice(looks))
        await rig.wait(0.15)
        drawn_ma = sum(strip.current_ma for strip in rig.bridge.strips.values())
        assert (drawn_ma if shared_ma else rig.strip.current_ma) > 0.95 * (shared_ma or 300)
        for light in luck.choices(lights, k=6):
            before, said = pixels(), rig.attributes(light)["brightness"]
            await light_at(rig, luck.randint(1, said), light, 0.1, {})
            assert (pixels() <= before).all(), light


async def test_a_stored_chain_keeps_its_slider_until_it_is_told_to_span_the_budget(set_up):
    rig = await set_up(chain(pixels=300, budget_ma=500))
    levels = [round(255 * percent / 100) for percent in (20, 30, 50, 100)]
    flat = [await light_at(rig, level) for level in levels]
    assert min(flat) > 0.99 * max(flat)
    await edit(rig, "further", span_budget=True)
    await edit(rig, "further", span_budget=None)
    sums = np.array([await light_at(rig, level) for level in levels])
    assert (sums[1:] > 1.1 * sums[:-1]).all()
    assert sums[-1] == pytest.approx(flat[-1], rel=0.01)


async def test_a_form_without_the_field_leaves_the_slider_of_a_stored_chain(rig):
    await edit(rig, "further", span_budget=None)
    flow = await (await chain_flow(rig, "Shelf")).pick("further")
    assert flow.shown["span_budget"] is False
    flow.close()


async def test_a_chain_made_in_the_dialog_spans_its_budget(rig):
    flow = await chain_flow(rig)
    await flow.submit(name="Desk", part_number="N0M67S19ICSV", pin="5", pixels=10)
    await flow.pick("further")
    assert flow.shown["span_budget"] is True
    flow.close()
