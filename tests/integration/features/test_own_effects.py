"""Own effects and palettes on the wire: from their definition to a power cut and a replacement."""

import numpy as np
import pytest
from homeassistant.exceptions import HomeAssistantError, ServiceValidationError

from tests.support.firmware import micropython
from tests.support.flows import edit, replace
from tests.support.rig import SHELF, chain, colours, until

LEFT, PALETTE = "light.shelf_left", "select.shelf_palette"
RED, GREEN, BLUE = (255, 0, 0), (0, 255, 0), (0, 0, 255)
GAUGE = "rgb(x < a / 100, 0, 0) if b else rgb(0, 0, x < a / 100)"


async def define(rig, name, formula, **data):
    await rig.call("brighttek.define_effect", None, name=name, formula=formula, **data)


async def shows(rig, colour):
    await until(lambda: abs(rig.pixels - colour).max() <= 1)


async def test_an_own_effect_works_like_a_built_in(set_up):
    rig = await set_up(chain(zones=[("Left", 0, 19)], budget_ma=700))
    await define(rig, "Tide ☔", "palette(x, 0.2 + intensity * wave(x - t / 4) * 0.8)")
    for light in (SHELF, LEFT):
        assert "Tide ☔" in rig.attributes(light)["effect_list"]
    assert (await rig.hub.link.status()).own_effects == []

    async def changes():
        rig.strip.history.clear()
        await rig.wait(2)
        return abs(np.diff([shown.pixels for shown in rig.strip.history], axis=0)).sum()

    await rig.turn_on(effect="tide ☔")
    assert (rig.attributes()["effect"], rig.attributes()["color_mode"]) == ("Tide ☔", "brightness")
    usual = await changes()
    await rig.call("number.set_value", "number.shelf_effect_speed", value=80)
    assert await changes() > 1.5 * usual
    await rig.call("number.set_value", "number.shelf_effect_intensity", value=0)
    assert await changes() == 0

    await define(rig, "Flat", "palette(x)", palette="Light's colour")
    await rig.turn_on(color_name="red", effect="Flat")
    assert colours(rig.pixels > 0) == {(True, False, False)}
    await define(rig, "White", "rgb(1, 1, 1)")
    await rig.turn_on(LEFT, effect="White", transition=4)
    assert 0 < rig.pixels[:20, 2].sum() < 300
    await rig.load("scene")
    await rig.wait(4)
    picture = rig.pixels
    await rig.call("scene.create", None, scene_id="own", snapshot_entities=[SHELF, LEFT])
    await rig.turn_on(effect="Tide ☔")
    await rig.turn_on(effect="White")
    assert 680 < rig.strip.current_ma <= 700
    await rig.call("scene.turn_on", "scene.own")
    assert np.array_equal(rig.pixels, picture)


async def test_a_change_shows_within_a_second_and_a_mistake_leaves_the_old_version(set_up):
    rig = await set_up(chain(transition_s=10))
    await define(rig, "Mine", "rgb(1, 0, 0)")
    await rig.turn_on(effect="Mine", transition=0)
    states = []
    rig.hass.bus.async_listen("state_changed", lambda event: states.append(event.data["new_state"]))
    rig.strip.history.clear()
    await define(rig, "Mine", "rgb(0, 1, 0)")
    await shows(rig, GREEN)
    assert rig.strip.history[-1].time_s - rig.strip.history[0].time_s < 0.6
    with pytest.raises(ServiceValidationError, match=r"(?i)line 2, column 8"):
        await define(rig, "Mine", "v = 1\nrgb(v, glow, 0)")
    await rig.wait(1)
    assert (colours(rig.pixels), rig.attributes()["effect"]) == ({GREEN}, "Mine")

    await rig.call("brighttek.forget", None, name="mine")
    await until(lambda: rig.attributes()["effect"] == "off")
    assert (rig.state(), "Mine" in rig.attributes()["effect_list"]) == ("on", False)
    assert "unavailable" not in [state.state for state in states]


async def test_inputs_follow_their_entities_smoothly_and_keep_their_last_values(rig):
    def lit():
        return int(rig.pixels.any(axis=1).sum())

    rig.hass.states.async_set("sensor.tank", "25")
    await define(rig, "Gauge", GAUGE, a="sensor.tank", b="binary_sensor.low")
    await rig.turn_on(effect="Gauge")
    assert (lit(), tuple(rig.pixels[0])) == (15, BLUE)
    rig.strip.history.clear()
    rig.hass.states.async_set("sensor.tank", "75.0")
    await until(lambda: lit() == 45)
    assert len(rig.strip.history) > 15
    rig.hass.states.async_set("binary_sensor.low", "on")
    await until(lambda: tuple(rig.pixels[0]) == RED)

    for state in ("unavailable", "unknown", "nan", "full"):
        rig.hass.states.async_set("sensor.tank", state)
        await rig.sync()
    await rig.wait(10)
    await rig.power_cycle()
    await rig.wait(2)
    assert (lit(), tuple(rig.pixels[0])) == (45, RED)
    rig.hass.states.async_set("sensor.tank", "1e12")
    await until(lambda: lit() == 60)


async def test_an_own_palette_joins_every_palette_entity_and_can_be_changed_and_forgotten(set_up):
    rig = await set_up(chain(zones=[("Left", 0, 19)]))
    await rig.call("brighttek.define_palette", None, name="Club", colors=["red", "red"])
    assert rig.attributes("select.shelf_left_palette")["options"][-1] == "Club"
    await rig.turn_on(effect="Gradient")
    sunset = rig.pixels
    await rig.call("select.select_option", PALETTE, option="Club")
    await shows(rig, RED)
    assert rig.state(PALETTE) == "Club"
    wled = '{"palette": [0, "0000ff", 255, "0000ff"]}'
    await rig.call("brighttek.define_palette", None, name="Club", wled=wled)
    await shows(rig, BLUE)
    await rig.call("brighttek.forget", None, name="Club")
    await until(lambda: rig.state(PALETTE) == "Automatic" and np.array_equal(rig.pixels, sunset))


async def test_they_outlast_a_power_cut_without_home_assistant_and_catch_up_with_it(rig):
    await define(rig, "Mine", "palette(x)")
    await rig.call("brighttek.define_palette", None, name="Club", colors=["lime", "lime"])
    await rig.call("select.select_option", PALETTE, option="Club")
    await rig.turn_on(effect="Mine")
    await edit(rig, "further", reversed=True)
    await rig.wait(9)
    await rig.hass.config_entries.async_unload(rig.entry.entry_id)
    await rig.bridge.power_cycle()
    await shows(rig, GREEN)

    await define(rig, "Mine", "rgb(0, 0, 1)")
    await rig.hass.config_entries.async_setup(rig.entry.entry_id)
    await shows(rig, BLUE)
    await rig.hass.config_entries.async_unload(rig.entry.entry_id)
    await rig.call("brighttek.forget", None, name="Mine")
    await rig.hass.config_entries.async_setup(rig.entry.entry_id)
    await until(lambda: rig.attributes()["effect"] == "off")


async def test_they_reach_a_replacement_bridge_by_themselves(rig, start_bridge):
    await define(rig, "Mine", "rgb(0, 0, 1)")
    await rig.turn_on(effect="Mine")
    await replace(rig, await start_bridge(chain(), key=None))
    await rig.turn_on(effect="Mine")
    assert colours(rig.pixels) == {BLUE}


async def test_a_bridge_holds_20_in_use_and_lets_go_of_the_others(set_up):
    zones = [(f"Z{i}", i, i) for i in range(11)]
    rig = await set_up(chain(zones=zones), chain(name="Desk", pin=5, zones=zones))
    lights = [light for light in rig.hass.states.async_entity_ids("light") if "_z" in light]
    for number, light in enumerate(lights[:21]):
        formula = f"rgb(1, {number} / 20, 0)"
        await rig.send("brighttek.define_effect", None, name=f"No. {number}", formula=formula)
        if number < 20:
            await rig.send("light.turn_on", light, effect=f"No. {number}")
    with pytest.raises(HomeAssistantError, match="can show 20 different"):
        await rig.turn_on(lights[20], effect="No. 20")
    await rig.wait(9)
    await rig.turn_on(lights[0], effect="Fire")
    await rig.turn_on(lights[0], effect="No. 20")
    await rig.wait(9)
    before = [strip.pixels for strip in rig.bridge.strips.values()]
    await rig.hass.config_entries.async_unload(rig.entry.entry_id)
    await rig.bridge.power_cycle()
    await rig.wait(5)
    assert np.array_equal([strip.pixels for strip in rig.bridge.strips.values()], before)


async def test_a_plain_esp32_runs_shipped_formulas_on_300_pixels(set_up, figure):
    rig = await set_up(chain(pixels=300), chip="esp32", micropython=micropython(32))
    before = await rig.bridge.usage()
    shipped = list(rig.hass.data["brighttek_library"].shipped)
    for name in shipped[::5]:
        await rig.turn_on(effect=name)
    await rig.wait(9)
    assert rig.attributes()["effect"] == name
    assert len((await rig.hub.link.status()).own_effects) <= 2
    figure(
        f"A plain ESP32 with 300 pixels: {before}, and with a formula {await rig.bridge.usage()}"
    )
    await rig.power_cycle()
    await rig.wait(3)
    assert (rig.attributes()["effect"], rig.strip.frame_rate > 30) == (name, True)
    assert rig.issues == {}
