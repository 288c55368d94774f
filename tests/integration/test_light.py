"""The light entity and its device."""

import asyncio
import random

import numpy as np
import pytest
from homeassistant.exceptions import ServiceValidationError
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers import entity_registry as er

from tests.support.flows import edit
from tests.support.rig import SHELF, chain, colours, until


async def test_a_chain_is_a_device_under_its_bridge(rig):
    devices = dr.async_get(rig.hass)
    device = devices.async_get(er.async_get(rig.hass).async_get(SHELF).device_id)
    assert (device.name, device.model_id) == ("Shelf", "N0M67S19ICSV")
    assert devices.async_get(device.via_device_id).model == "Bridge (ESP32S3)"
    assert rig.state() == "off"
    assert rig.attributes()["supported_color_modes"] == ["color_temp", "rgb"]


async def test_what_was_set_reads_back_exactly(set_up):
    rig = await set_up(chain(budget_ma=200))
    luck = random.Random(1)
    for _ in range(150):
        colour = {"rgb_color": tuple(luck.choices([0, 1, 255, *luck.randbytes(5)], k=3))}
        if luck.random() < 0.5:
            colour = {"color_temp_kelvin": luck.randint(1900, 6500)}
        wanted = {"brightness": luck.randint(1, 255), **colour}
        await rig.send("light.turn_on", transition=luck.choice([0, 5]), **wanted)
        assert {name: rig.attributes()[name] for name in wanted} == wanted
        assert rig.attributes()["color_mode"] == ("rgb" if "rgb_color" in colour else "color_temp")


async def test_turning_on_brings_back_the_last_look(rig):
    await rig.turn_on(color_temp_kelvin=2700, brightness=77)
    before = rig.pixels
    await rig.turn_off()
    await rig.turn_on()
    assert np.array_equal(rig.pixels, before)


async def test_the_light_is_unavailable_while_the_bridge_is_away_and_comes_back(rig):
    await rig.turn_on(color_name="red")
    await rig.wait(10)
    await rig.bridge.power_off()
    await until(lambda: rig.state() == "unavailable")
    await rig.bridge.power_on()
    await until(lambda: rig.state() == "on")
    await rig.wait()
    assert colours(rig.pixels) == {(255, 0, 0)}


@pytest.mark.parametrize(
    ("setting", "before", "after"),
    [("last", "off", "off"), ("last", "on", "on"), ("off", "on", "off"), ("on", "off", "on")],
)
async def test_after_a_power_cut_a_chain_does_as_it_was_told(set_up, setting, before, after):
    rig = await set_up(chain(power_on=setting))
    await rig.turn_on(color_name="blue")
    await rig.call(f"light.turn_{before}")
    await rig.wait(10)
    await rig.bridge.power_off()
    rig.strip.history.clear()
    await rig.power_cycle()
    assert rig.state() == after
    # Nothing else shows on the way, however briefly.
    assert [colours(s.pixels) for s in rig.strip.history] == [{(0, 0, 255)}] * (after == "on")


async def test_a_restart_is_no_power_cut(set_up):
    rig = await set_up(chain(power_on="on"))
    boot = rig.hub.status.boot
    await rig.send("button.press", "button.bridge_1_restart")
    await rig.reconnected(boot)
    assert (rig.bridge.resets, rig.state()) == (["software"], "off")
    assert not rig.strip.history


async def test_identify_blinks_and_restores(rig):
    await rig.call("button.press", "button.bridge_1_identify")
    await rig.wait(4)
    assert [shown.pixels.any() for shown in rig.strip.history] == [True, False] * 6


async def test_ids_survive_renaming_and_editing(rig):
    def ids():
        entities = er.async_entries_for_config_entry(er.async_get(rig.hass), rig.entry.entry_id)
        return {(e.id, e.entity_id, e.device_id) for e in entities}

    before = ids()
    await edit(rig, "basics", pixels=30, part_number="N0M59S07ICSV")
    await edit(rig, "basics", pin="5", name="Étagère")
    rig.hass.config_entries.async_update_entry(rig.entry, title="Ceiling")
    await rig.reload()
    assert ids() == before
    assert rig.attributes()["friendly_name"] == "Étagère"


@pytest.mark.parametrize("typed", ["Colour loop", "colorloop", " COLOUR_LOOP "])
async def test_an_effect_is_found_however_it_is_typed(rig, typed):
    await rig.turn_on(effect=typed)
    assert rig.attributes()["effect"] == "Colour loop"


async def test_an_unknown_effect_is_named_and_changes_nothing(rig):
    with pytest.raises(ServiceValidationError, match=r'no effect "Disco"\. The effects are: off'):
        await rig.turn_on(effect="Disco")
    assert rig.state() == "off"


async def test_a_burst_of_slider_moves_ends_on_the_last_with_no_backlog(set_up):
    rig = await set_up(chain(pixels=1024))
    await rig.turn_on(color_name="red", brightness=200)
    expected = rig.pixels
    await rig.turn_off()
    frames = rig.strip.frames
    await asyncio.gather(*(rig.send("light.turn_on", brightness=b) for b in range(1, 201)))
    assert rig.attributes()["brightness"] == 200
    await rig.wait(0.1)
    assert np.array_equal(rig.pixels, expected)
    assert rig.strip.frames - frames < 10


async def test_ten_steps_5_ms_apart_all_count(rig):
    await rig.turn_on(brightness=110)
    expected = rig.pixels
    await rig.turn_on(brightness=10)

    async def step(delay_s):
        await asyncio.sleep(delay_s)
        await rig.send("light.turn_on", brightness_step=10)

    await asyncio.gather(*(step(0.005 * i) for i in range(10)))
    await rig.wait()
    assert (rig.attributes()["brightness"], rig.pixels.tolist()) == (110, expected.tolist())


async def test_a_light_starts_at_2700_k_and_has_no_colour_while_a_palette_decides_it(rig):
    await rig.turn_on()
    first = rig.pixels
    assert rig.attributes()["color_temp_kelvin"] == 2700
    await rig.turn_on(effect="Fire")
    assert (rig.attributes()["color_mode"], rig.attributes()["rgb_color"]) == ("brightness", None)
    await rig.turn_on(color_temp_kelvin=2700)
    assert np.array_equal(rig.pixels, first)


async def test_an_alert_on_a_light_that_is_off_leaves_nothing_behind(rig):
    await rig.load("scene")
    await rig.turn_on(color_name="blue", brightness=80)
    before = rig.pixels
    await rig.turn_off()
    await rig.send("scene.create", None, scene_id="before", snapshot_entities=[SHELF])
    await rig.turn_on(flash="long", color_name="red", brightness=255)
    await rig.wait(0.3)
    assert colours(rig.pixels) == {(255, 0, 0)}
    await rig.call("scene.turn_on", "scene.before")
    await rig.turn_on()
    assert np.array_equal(rig.pixels, before)
