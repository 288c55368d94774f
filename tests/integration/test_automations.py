"""Automations, groups and the blueprints that we ship."""

import shutil
from datetime import timedelta

import numpy as np
import pytest
from homeassistant.util import dt as dt_util
from pytest_homeassistant_custom_component.common import async_fire_time_changed

from tests.support.rig import ROOT, SHELF, chain, colours


@pytest.fixture
def hass_config_dir(hass_tmp_config_dir):
    shutil.copytree(ROOT / "blueprints", f"{hass_tmp_config_dir}/blueprints", dirs_exist_ok=True)
    return hass_tmp_config_dir


@pytest.fixture
async def two(set_up):
    return await set_up(chain(), chain("2020", name="Desk", pin=5))


async def test_an_automation_is_triggered_by_one_light_and_sets_another(two):
    trigger = {"trigger": "state", "entity_id": SHELF, "to": "on"}
    action = {"action": "light.turn_on", "entity_id": "light.desk", "data": {"color_name": "red"}}
    await two.load("automation", {"triggers": trigger, "actions": action})
    await two.turn_on()
    await two.hass.async_block_till_done()
    await two.wait()
    assert colours(two.bridge.strips[5].pixels) == {(65535, 0, 0)}


async def test_a_light_group_sets_and_reads_different_parts(two):
    members = {"entities": [SHELF, "light.desk"], "group_type": "light", "hide_members": False}
    flows = two.hass.config_entries.flow
    result = await flows.async_init("group", context={"source": "user"})
    await flows.async_configure(result["flow_id"], {"next_step_id": members.pop("group_type")})
    await flows.async_configure(result["flow_id"], {"name": "Room", **members})
    await two.hass.async_block_till_done()

    await two.turn_on("light.room", color_temp_kelvin=2700, brightness=90)
    await two.hass.async_block_till_done()
    assert all(strip.pixels.all() for strip in two.bridge.strips.values())
    room = two.attributes("light.room")
    assert (room["color_temp_kelvin"], room["brightness"]) == (2700, 90)
    await two.turn_off("light.room")
    assert not any(strip.pixels.any() for strip in two.bridge.strips.values())


async def test_the_sunrise_alarm_fades_up_the_lights_that_are_off(two):
    await two.turn_on(color_temp_kelvin=4500)
    daylight = two.pixels
    await two.turn_on(effect="Fire")
    await two.turn_off()
    await two.turn_on("light.desk", color_name="blue")
    start = dt_util.now() + timedelta(minutes=1)
    inputs = {"lights": [SHELF, "light.desk"], "start": f"{start:%H:%M:%S}", "minutes": 2}
    inputs["days"] = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"]
    blueprint = {"path": "brighttek/sunrise_alarm.yaml", "input": inputs}
    await two.load("automation", {"use_blueprint": blueprint})

    two.strip.history.clear()
    async_fire_time_changed(two.hass, start)
    await two.reconnected()
    await two.wait(122)
    means = np.array([shown.pixels.mean(axis=0) for shown in two.strip.history])
    assert means[0, 0] < 2
    assert 110 < two.strip.history[-1].time_s - two.strip.history[0].time_s < 122
    assert np.array_equal(two.pixels, daylight)
    assert two.attributes("light.desk")["rgb_color"] == (0, 0, 255)
    await two.send("automation.turn_off", "all")


async def test_the_notification_flash_blinks_and_the_effect_goes_on(rig):
    inputs = {"lights": {"entity_id": SHELF}, "colour": [0, 0, 255]}
    blueprint = {"path": "brighttek/notification_flash.yaml", "input": inputs}
    await rig.load("script", {"doorbell": {"use_blueprint": blueprint}})
    await rig.turn_on(effect="Fire")
    await rig.call("script.doorbell", None)
    await rig.wait(2.5)
    assert [colours(shown.pixels) for shown in rig.strip.history].count({(0, 0, 255)}) == 4
    assert rig.attributes()["effect"] == "Fire"
    assert len(colours(rig.pixels)) > 10
