"""Adding, editing and removing chains."""

import numpy as np
import pytest
from pytest_homeassistant_custom_component.common import async_capture_events

from bridge_firmware.simulator import datasheets
from bridge_firmware.simulator.leds import Strip
from custom_components.brighttek.leds.profile import imported
from tests.support.boards import SMALL
from tests.support.flows import TEXTS, Flow, chain_flow, edit
from tests.support.rig import chain, colours, program, strips_for

DESK = {"name": "Desk", "part_number": "N0M67S19ICSV", "pin": "5", "pixels": 60}
MIRROR = DESK | {"part_number": "N0M58S99IC"}


async def stored(rig):
    return {c.name: c for c in map(imported, await rig.hub.link.stored_chains())}


async def test_a_chain_is_added_without_disturbing_the_others(set_up):
    rig = await set_up(chain(), strips=strips_for([chain(), chain(pin=5)]))
    await rig.turn_on(color_name="red")
    changes = async_capture_events(rig.hass, "state_changed")
    flow = await (await chain_flow(rig)).submit(**DESK)
    assert "Full white would draw 2652 mA. The budget of 500 mA allows 16%" in flow.description
    assert "at most 698 frames a second" in flow.description
    assert "A level shifter is needed" in flow.description
    assert "**⚠ 500 mA allows under half of full white. A 5 V supply of 2.7 A" in flow.description
    await rig.wait()
    assert lit(rig.bridge.strips[5]) == 60
    await flow.pick("save")
    await rig.reconnected()
    await rig.wait(120)
    assert (rig.state("light.desk"), lit(rig.bridge.strips[5])) == ("on", 60)
    await rig.turn_on("light.desk", rgb_color=[255, 255, 255], transition=0)
    assert 480 < rig.bridge.strips[5].current_ma <= 500
    assert [colours(shown.pixels) for shown in rig.strip.history] == [{(255, 0, 0)}]

    await edit(rig, "add_zone", "Desk", name="Left", first=0, last=9)
    await edit(rig, "basics", "Desk", name="Table", pixels=30)
    await rig.call("brighttek.set_gradient", "light.desk", colors=["red", "blue"])
    assert lit(rig.bridge.strips[5]) == 30
    assert rig.attributes("light.desk_left")["friendly_name"] == "Table Left"
    assert "Follow chain" in rig.attributes("light.desk_left")["effect_list"]
    assert [e for e in changes if e.data["entity_id"] == "light.shelf"] == []
    assert [e for e in changes if e.data["new_state"].state == "unavailable"] == []


async def test_the_advice_names_the_resistor_and_keeps_the_name_plain(rig):
    fields = DESK | {"name": "**[a](b)** <i>", "part_number": "N0M50S20ICSV"}
    flow = await (await chain_flow(rig)).submit(**fields)
    assert "about 300 Ω in series" in flow.description
    assert "a capacitor between VDD and GND" in flow.description
    assert r"\*\*\[a\]\(b\)\*\* \<i\>" in flow.description


@pytest.mark.parametrize(
    ("chip", "pins"),
    [
        ("esp32", "13 14 16 17 18 19 21 22 23 25 26 27 32 33 0 2 5 12 15"),
        ("esp32-psram", "13 14 18 19 21 22 23 25 26 27 32 33 0 2 5 12 15"),
        ("esp32c3", "0 1 3 5 6 7 10 2 8 9"),
    ],
)
async def test_only_pins_that_are_usable_and_free_are_offered(set_up, chip, pins):
    rig = await set_up(chain(), chip=chip)
    assert (await chain_flow(rig)).choices("pin") == pins.split()


@pytest.mark.parametrize(
    ("changes", "field", "reason"),
    [
        ({"supply_v": 12}, "supply_v", "The N0M67S19ICSV needs 3.5 to 5.5 V."),
        ({"budget_ma": 59}, "budget_ma", "These pixels draw 60 mA even when dark."),
        (MIRROR | {"pixels": 2001}, "pixels", "allows at most 2000 of the N0M58S99IC"),
        ({"pixels": 3000}, "pixels", "at most 2048 pixels"),
        ({"pixels": 6.5}, "pixels", "whole number"),
        ({"pixels": 2048, "budget_ma": 5000}, "pixels", "too little memory for this"),
        ({"name": " shelf "}, "name", "already in use"),
        ({"name": "  "}, "name", "Enter a name"),
        ({"name": "ä" * 33}, "name", "too long"),
        ({"name": "a\x1bb"}, "name", "cannot be shown"),
    ],
)
async def test_a_refusal_is_on_its_field_and_the_old_layout_runs_on(set_up, changes, field, reason):
    # Only a lack of memory needs a small board, which takes the simulator several times as long.
    rig = await set_up(chain(), **SMALL if "memory" in reason else {})
    await rig.turn_on(color_name="red")
    flow = await (await chain_flow(rig)).submit(**DESK | changes)
    assert reason in flow.errors[field]
    assert (DESK | changes).items() <= flow.shown.items()
    await rig.turn_on(color_name="blue")
    assert [colours(s.pixels) for s in rig.strip.history] == [{(255, 0, 0)}, {(0, 0, 255)}]
    assert (await flow.submit(**DESK, supply_v=5, budget_ma=500)).step == "menu"


async def test_the_2020_shows_its_clock_pins_and_takes_others_and_another_rate(set_up):
    rig = await set_up(strips=strips_for([chain("2020", pin=5)]))
    flow = await (await chain_flow(rig)).submit(**MIRROR)
    assert flow.shown == {"bit_clock_pin": "1", "word_clock_pin": "2", "rate_khz": 833}
    assert "GPIO 2 is in use" in (await flow.submit(bit_clock_pin="2")).errors["word_clock_pin"]
    assert MIRROR.items() <= (await flow.submit(back=True)).shown.items()
    await flow.submit()
    await flow.submit(bit_clock_pin="8", word_clock_pin="9", rate_khz=1600)
    await flow.pick("save")
    await rig.reconnected()
    wave = rig.strip.recent[-1].wave
    assert wave.highs_ns[0] + wave.lows_ns[0] == pytest.approx(625, abs=1)
    assert {"5", "8", "9"}.isdisjoint((await chain_flow(rig)).choices("pin"))


async def test_a_third_2020_has_no_output(set_up):
    slow = {"rate_khz": 400}
    rig = await set_up(chain("2020", **slow), chain("2020", 9, "B", 6, clock_pins=(7, 8), **slow))
    flow = await (await chain_flow(rig)).submit(**MIRROR)
    await flow.submit()
    assert "this chip has 2" in flow.errors["part_number"]


async def test_a_ring_that_does_not_fit_is_refused(set_up):
    rig = await set_up(chain(), chip="esp32s3", micropython=program("micropython32"))
    flow = await (await chain_flow(rig)).submit(**MIRROR)
    assert "Lower the data rate" in (await flow.submit(rate_khz=1600)).errors["rate_khz"]


async def test_a_bridge_takes_eight_chains_and_no_more(set_up):
    rig = await set_up(*(chain(name=f"C{pin}", pin=pin) for pin in range(4, 12)))
    await rig.turn_on("all", color_name="red")
    assert all(colours(strip.pixels) == {(255, 0, 0)} for strip in rig.bridge.strips.values())
    assert (await chain_flow(rig)).step == "too_many_chains"


async def test_further_settings_reach_the_wire(set_up):
    rig = await set_up(chain(budget_ma=360))
    await edit(rig, "further", order="RGB", reversed=True, red_ma=30)
    await rig.call("brighttek.set_pixels", pixels={0: "red"}, clear=True)
    assert rig.pixels[-1].tolist() == [0, 255, 0]
    assert not rig.pixels[:-1].any()
    await rig.turn_on(color_name="red")
    assert rig.pixels.max(axis=1).mean() == pytest.approx(255 * 300 / (60 * 30), rel=0.03)


async def test_an_edit_shows_at_once_and_is_undone_when_the_dialog_is_closed(rig):
    await rig.turn_on(color_name="red")
    flow = await (await chain_flow(rig, "Shelf")).pick("further")
    await flow.submit(order="RGB")
    await rig.wait()
    assert colours(rig.pixels) == {(0, 255, 0)}
    flow.close()
    await rig.wait(2)
    await rig.sync()
    await rig.wait(2)
    assert colours(rig.pixels) == {(255, 0, 0)}
    assert (await stored(rig))["Shelf"].order is None


async def test_a_removed_chain_goes_dark_and_its_entities_go(set_up):
    rig = await set_up(chain(), chain(name="Desk", pin=5))
    await rig.turn_on(["light.shelf", "light.desk"])
    shelf = next(iter(rig.entry.subentries))
    rig.hass.config_entries.async_remove_subentry(rig.entry, shelf)
    await rig.reconnected()
    assert [strip.pixels.any() for strip in rig.bridge.strips.values()] == [False, True]
    assert not [i for i in rig.hass.states.async_entity_ids() if "shelf" in i]
    assert list(await stored(rig)) == ["Desk"]


async def test_a_shortened_chain_leaves_no_pixel_lit_behind(rig):
    await rig.turn_on(color_name="red")
    await edit(rig, "basics", pixels=20)
    assert rig.pixels[:, 0].tolist() == [255] * 20 + [0] * 40


async def test_without_the_bridge_nothing_is_saved_and_nothing_typed_is_lost(rig):
    flow = await (await chain_flow(rig)).submit(**DESK)
    await rig.bridge.power_off()
    assert "not connected" in (await flow.pick("save")).errors["base"]
    await rig.power_cycle()
    assert (await flow.submit(back=True)).step == "menu"
    assert (await flow.pick("save")).step == "create_entry"


async def test_a_shared_budget_is_checked_and_then_holds(set_up):
    rig = await set_up(chain(), chain("2020", name="Desk", pin=5))
    manager = rig.hass.config_entries.options
    flow = Flow(manager, TEXTS["options"], await manager.async_init(rig.entry.entry_id))
    assert "draw 102 mA even when dark" in (await flow.submit(budget_ma=100)).errors["budget_ma"]
    await flow.submit(budget_ma=800)
    await rig.reconnected()
    await rig.turn_on("all")
    await rig.wait(1)
    assert 760 < sum(strip.current_ma for strip in rig.bridge.strips.values()) <= 800
    assert "shared budget of 800 mA allows under" in (await chain_flow(rig, "Shelf")).description


def lit(strip):
    return int(strip.pixels.any(axis=1).sum())


@pytest.mark.parametrize(("part", "order"), [("3535", "GRB"), ("2020", "BRG"), ("2020", "GRB")])
async def test_the_colour_check_comes_first_and_finds_the_order(set_up, part, order):
    sheet = datasheets.find(part)
    rig = await set_up(strips={5: Strip(sheet, 60, order)})
    flow = await (await chain_flow(rig)).submit(**DESK | {"part_number": sheet.number})
    if part == "2020":
        await flow.submit()
    assert flow.result["menu_options"][0] == "order"
    await flow.pick("order")
    while flow.step == "order":
        await rig.wait()
        (channel,) = np.flatnonzero(rig.pixels.any(axis=0))
        await flow.submit(seen=["red", "green", "blue"][channel])
    await flow.pick("save")
    await rig.reconnected()
    assert rig.state("light.desk") == "on"
    assert max(shown.current_ma for shown in rig.strip.history) <= 500
    await rig.turn_on("light.desk", color_name="red", transition=0)
    assert rig.pixels.any(axis=0).tolist() == [True, False, False]


async def test_the_colour_check_copes_with_answers_that_cannot_be(rig):
    flow = await (await chain_flow(rig, "Shelf")).pick("order")
    assert "common ground" in (await flow.submit(seen="other")).errors["seen"]
    await flow.submit(seen="green")
    assert "starting again" in (await flow.submit(seen="green")).errors["seen"]
    assert flow.description.startswith("Colour 1 of 3")


@pytest.mark.parametrize(("part", "count"), [("4020", 1), ("4020", 100), ("2020", 347)])
async def test_the_length_finder_counts_the_pixels(set_up, part, count):
    sheet = datasheets.find(part)
    rig = await set_up(strips={5: Strip(sheet, count)})
    flow = await chain_flow(rig)
    await flow.submit(**DESK | {"part_number": sheet.number, "pixels": None})
    if part == "2020":
        await flow.submit()
    while flow.step == "length":
        await rig.wait(0.5)
        assert lit(rig.strip)
        await flow.submit(lit=lit(rig.strip))
    await rig.wait(0.5)
    assert lit(rig.strip) == count
    assert (flow.shown["pixels"], flow.errors) == (count, {})
    assert max(shown.current_ma for shown in rig.strip.history) <= 500


@pytest.mark.parametrize("helper", ["order", "length"])
@pytest.mark.parametrize("how", ["closed", "forgotten", "home assistant stops"])
async def test_an_abandoned_helper_gives_the_light_back(set_up, helper, how):
    rig = await set_up(chain(budget_ma=500))
    await rig.turn_on(color_temp_kelvin=2700, brightness=90)
    before = rig.pixels
    flow = await (await chain_flow(rig, "Shelf")).pick(helper)
    await rig.wait()
    assert not np.array_equal(rig.pixels, before)
    if how == "closed":
        flow.close()
    elif how == "home assistant stops":
        await rig.hass.config_entries.async_unload(rig.entry.entry_id)
    await rig.wait(118 if how == "forgotten" else 5)
    await rig.wait(1)
    assert rig.pixels.mean(axis=0) == pytest.approx(before.mean(axis=0), abs=0.1)
