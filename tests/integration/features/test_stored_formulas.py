"""Formulas that no longer compile, that a reload cuts short, and that come by the hundred."""

import asyncio
import gc

import pytest
from homeassistant.exceptions import HomeAssistantError

from custom_components.brighttek.card.editor import Editor
from custom_components.brighttek.features.library.store import LIBRARY, Effect
from tests.support.rig import SHELF, chain, colours, until

RED, BLUE = (255, 0, 0), (0, 0, 255)


async def define(rig, formula):
    await rig.send("brighttek.define_effect", None, name="Mine", formula=formula)


async def test_a_stored_formula_that_does_not_compile_gets_a_clear_error(set_up, hass_storage):
    effects = [{"name": "Mine", "formula": "a = 1\nsparkle(x)", "palette": "Ice"}]
    hass_storage["brighttek.library"] = {"version": 1, "data": {"effects": effects, "palettes": {}}}
    rig = await set_up(chain())
    with pytest.raises(HomeAssistantError, match=r"“Mine” does not work .* line \d, column \d"):
        await rig.turn_on(effect="Mine")
    await define(rig, "rgb(1, 0, 0)")
    await rig.turn_on(effect="Mine")
    assert (colours(rig.pixels), rig.issues) == ({RED}, {})


async def test_a_bridge_goes_on_running_a_formula_that_no_longer_compiles(rig, caplog):
    await define(rig, "rgb(1, 0, 0)")
    await rig.turn_on(effect="Mine")
    rig.hass.data[LIBRARY].effects["Mine"] = Effect("Mine", "sparkle(x)")
    await rig.reload()
    await until(lambda: "keeps a formula as it was" in caplog.text)
    assert (colours(rig.pixels), rig.issues) == ({RED}, {})


async def test_a_script_hears_that_a_reload_cut_its_effect_short_and_goes_on(rig, caplog):
    await define(rig, "rgb(1, 0, 0)")
    turn_on = {"action": "light.turn_on", "data": {"entity_id": SHELF, "effect": "Mine"}}
    steps = [turn_on | {"continue_on_error": True}, {"event": "went_on"}]
    await rig.load("script", {"evening": {"sequence": steps}})
    events = []
    rig.hass.bus.async_listen("went_on", events.append)
    caplog.set_level("DEBUG", "custom_components.brighttek")
    await rig.bridge.set_wifi(False)
    await rig.send("script.turn_on", "script.evening")
    await until(lambda: "action load_own" in caplog.text)
    reload = asyncio.create_task(rig.hass.config_entries.async_reload(rig.entry.entry_id))
    await until(lambda: events)
    assert "could not be reached" in caplog.text
    await rig.bridge.set_wifi(True)
    await reload


def living_tasks():
    gc.collect()
    return sum(isinstance(each, asyncio.Task) for each in gc.get_objects())


@pytest.mark.parametrize("count", [40, pytest.param(500, marks=pytest.mark.slow)])
async def test_no_task_is_kept_for_each_formula_or_draft(rig, count):
    async def use(numbers):
        for number in numbers:
            formula = f"rgb(0, 0, {number} + 1)"
            if number % 2:
                await define(rig, formula)
                await rig.send("light.turn_on", effect="Mine")
            else:
                editor = Editor(rig.hass, SHELF, None, lambda: None)
                await editor.show(formula, a=f"sensor.number_{number}")
                await editor.close()
        await rig.sync()

    await use(range(2))
    before = living_tasks()
    await use(range(2, 2 + count))
    await rig.wait()
    assert colours(rig.pixels) == {BLUE}
    assert living_tasks() - before < 10
    assert rig.hass.data[LIBRARY].drafts == {}
