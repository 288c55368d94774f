"""What the chain's dialog shows on the LEDs and in its menu, and what it leaves behind."""

import pytest

from custom_components.brighttek.client import ZERO_KEY
from tests.support.clients import takes
from tests.support.flows import chain_flow, edit
from tests.support.rig import chain, colours, lit, until

LEFT = "light.shelf_left"
RED = (255, 0, 0)


@pytest.fixture
async def zoned(set_up):
    return await set_up(chain(budget_ma=500, zones=[("Left", 0, 9)]))


async def test_the_leds_and_the_menu_answer_each_change(set_up):
    rig = await set_up(chain(zones=[("*Left*", 0, 9)], reversed=True))
    flow = await chain_flow(rig, "Shelf")
    assert r"Zones: \*Left\* (0–9)" in flow.description
    assert "Everything is saved" in flow.description
    assert "under half" not in flow.description

    await flow.pick("colour")
    assert len(await lit(rig)) == 60
    red, green, blue = rig.pixels.mean(axis=0)
    await flow.submit(blue_trim=70)
    await rig.wait()
    assert rig.pixels.mean(axis=0) == pytest.approx([red, green, 0.7 * blue], abs=0.5)

    await flow.pick("add_zone")
    assert await lit(rig) == list(range(50))
    await flow.submit(name="End", first=55, last=59)
    assert await lit(rig) == list(range(5))

    # An English browser drops the comma of 0,5.
    await (await flow.pick("further")).submit(transition_s=5.0, power_on="on", red_ma=9.5)
    assert len(await lit(rig)) == 60
    await (await flow.pick("remove_zone")).submit(zone="400")
    assert flow.description.split("**Not saved yet:**\n")[1].splitlines() == [
        "- When power returns: On",
        "- Default transition: 5 s",
        "- Measured red current: 9.5 mA",
        "- Blue trim: 70 %",
        "- New zone: End",
        r"- Removed zone: \*Left\*",
    ]
    await flow.pick("save")
    await rig.reconnected()
    assert (rig.state(), await lit(rig)) == ("on", list(range(60)))


async def test_save_brings_a_dark_chains_picture_back_and_leaves_other_lights_alone(set_up):
    rig = await set_up(chain(zones=[("Left", 0, 9)]), chain(name="Desk", pin=5))
    await rig.turn_on(LEFT, color_name="red")
    await rig.turn_off()
    await edit(rig, "basics", pixels=50)
    assert (rig.state(), await lit(rig)) == ("on", list(range(10)))
    assert colours(rig.pixels[:10]) == {RED}
    assert (rig.state("light.desk"), rig.bridge.strips[5].pixels.any()) == ("off", False)


async def test_save_leaves_the_dark_zones_of_a_lit_chain_dark(zoned):
    await zoned.turn_on(color_name="red")
    await zoned.turn_off(LEFT)
    await edit(zoned, "basics", pixels=50)
    assert (zoned.state(LEFT), await lit(zoned)) == ("off", list(range(10, 50)))

    # Counting runs the chain without its zones for a while.
    flow = await (await chain_flow(zoned, "Shelf")).pick("length")
    await (await flow.submit(back=True)).pick("save")
    await zoned.reconnected()
    assert (zoned.state(LEFT), await lit(zoned)) == ("off", list(range(10, 50)))


async def test_every_form_has_a_way_back_and_guesses_nothing(zoned):
    flow = await chain_flow(zoned)
    assert flow.preselected == {"pin"}
    assert (await flow.submit(name="Desk", pin="5")).errors == {"part_number": "Choose one."}
    await flow.submit(part_number="N0M67S19ICSV")
    assert (await flow.submit(back=True)).shown["name"] == "Desk"

    await zoned.turn_on(color_name="red", brightness=60)
    before = zoned.pixels.mean(axis=0)
    flow = await chain_flow(zoned, "Shelf")
    for option in flow.result["menu_options"][1:]:
        assert (await flow.pick(option)).preselected == set()
        if option in ("order", "length", "add_zone", "pick_zone", "remove_zone"):
            assert (await flow.submit()).errors
        assert "Everything is saved" in (await flow.submit(back=True)).description
        await zoned.wait()
        assert zoned.pixels.mean(axis=0) == pytest.approx(before, abs=0.1)


@pytest.mark.parametrize("then", ["two minutes pass", "another dialog opens"])
async def test_a_budget_that_was_only_tried_does_not_stay(zoned, then):
    await zoned.turn_on(rgb_color=[255, 255, 255])
    await (await (await chain_flow(zoned, "Shelf")).pick("basics")).submit(budget_ma=3000)
    await zoned.wait(1)
    assert zoned.strip.current_ma > 1500
    await (zoned.wait(118) if then == "two minutes pass" else chain_flow(zoned))
    await zoned.wait(1)
    assert 450 < zoned.strip.current_ma <= 500


async def test_zones_are_unavailable_while_a_forgotten_count_keeps_them_dark(zoned):
    await zoned.turn_on(LEFT, color_name="red")
    forgotten = await (await chain_flow(zoned, "Shelf")).pick("length")
    assert (await lit(zoned), zoned.state(LEFT)) == ([0], "unavailable")
    await zoned.wait(118)
    await until(lambda: zoned.state(LEFT) == "on")
    await zoned.wait()
    assert colours(zoned.pixels[:10]) == {RED}

    await (await chain_flow(zoned, "Shelf")).pick("colour")
    forgotten.close()
    await zoned.sync()
    assert len(await lit(zoned)) == 60


async def test_a_name_from_home_assistants_rename_does_not_stop_an_edit(set_up):
    rig = await set_up(chain(), chain(name="Desk", pin=5))
    shelf = next(iter(rig.entry.subentries.values()))
    rig.hass.config_entries.async_update_subentry(rig.entry, shelf, title="Desk")
    flow = await (await chain_flow(rig, "Desk")).pick("order")
    assert (flow.errors, flow.preselected, len(await lit(rig))) == ({}, set(), 60)
    for colour in ("green", "red", "blue"):
        await flow.submit(seen=colour)
    assert (await flow.pick("save")).step == "reconfigure_successful"


@pytest.mark.parametrize("closed", [True, False])
async def test_a_bridge_that_is_deleted_around_a_trial_gives_up_its_key(zoned, closed):
    flow = await (await chain_flow(zoned, "Shelf")).pick("length")
    if closed:
        flow.close()
    await zoned.hass.config_entries.async_remove(zoned.entry.entry_id)
    assert await takes(zoned.bridge, ZERO_KEY)
