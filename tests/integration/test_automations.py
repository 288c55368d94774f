"""Automations, groups and the blueprints that we ship."""

import asyncio
import re
import shutil
from datetime import timedelta

import numpy as np
import pytest
from homeassistant.util import dt as dt_util
from pytest_homeassistant_custom_component.common import async_fire_time_changed

from tests.support.rig import ROOT, SHELF, chain, colours, until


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


@pytest.mark.slow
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


BOTTOM, TOP, NIGHT = "binary_sensor.bottom", "binary_sensor.top", "binary_sensor.night"


async def use_stairs(rig, **inputs):
    for sensor in (BOTTOM, TOP, NIGHT):
        rig.hass.states.async_set(sensor, "off")
    inputs |= {"light": SHELF, "bottom_sensor": BOTTOM, "top_sensor": TOP, "steps": 6}
    blueprint = {"path": "brighttek/stairs.yaml", "input": inputs | {"duration": 12, "hold": 300}}
    await rig.load("automation", {"use_blueprint": blueprint})


async def comes_to(rig, step):
    """Wait until the automation's newest run has come to a step."""
    await asyncio.sleep(0.05)
    (automation,) = rig.hass.data["automation"].entities
    await until(lambda: step in (automation.action_script.last_action or ""))


async def pass_sensors(rig, *sensors):
    for sensor in sensors:
        rig.hass.states.async_set(sensor, "on")
    await comes_to(rig, "wait")
    for sensor in sensors:
        rig.hass.states.async_set(sensor, "off")
    await comes_to(rig, "delay")


async def let_time_pass(rig, seconds):
    async_fire_time_changed(rig.hass, dt_util.utcnow() + timedelta(seconds=seconds))
    await rig.hass.async_block_till_done()


def lit_steps(rig):
    return "".join("#" if step.any() else "." for step in rig.pixels.reshape(6, -1))


async def test_the_stairs_light_and_go_dark_in_the_direction_of_travel(rig):
    await use_stairs(rig)
    for sensors, coming, going in (
        ((BOTTOM, TOP), "^##+\\.\\.+$", "^\\.+#+$"),
        ((TOP,), "^\\.\\.+##+$", "^#+\\.+$"),
    ):
        await pass_sensors(rig, sensors[0])
        await rig.wait(2.5)
        assert re.match(coming, lit_steps(rig))
        await rig.wait(10)
        for sensor in sensors[1:]:
            await pass_sensors(rig, sensor)
        assert lit_steps(rig) == "######"
        await let_time_pass(rig, 301)
        await rig.wait(3)
        assert re.match(going, lit_steps(rig))
        await rig.wait(9.5)
        assert (lit_steps(rig), rig.state()) == ("......", "off")

    await pass_sensors(rig, BOTTOM, TOP)
    await rig.wait(0.5)
    assert re.match("^#+\\.+#+$", lit_steps(rig))
    await let_time_pass(rig, 301)
    assert rig.state() == "off"


async def test_the_stairs_wait_for_darkness_and_keep_a_night_light(rig):
    dark = {"condition": "state", "entity_id": NIGHT, "state": "on"}
    await use_stairs(rig, darkness=[dark], night_light=10, starts_at_top=True)
    rig.hass.states.async_set(BOTTOM, "on")
    rig.hass.states.async_set(BOTTOM, "off")
    await rig.hass.async_block_till_done()
    assert rig.state() == "off"

    rig.hass.states.async_set(NIGHT, "on")
    await let_time_pass(rig, 301)
    await rig.wait()
    glow = rig.pixels.sum()
    assert (rig.attributes()["brightness"], lit_steps(rig)) == (26, "######")
    await pass_sensors(rig, BOTTOM)
    await rig.wait(2.5)
    assert rig.pixels[-10:, 0].min() > 200 > 10 > rig.pixels[:10].max() > 0
    await let_time_pass(rig, 301)
    await rig.wait(12.5)
    assert rig.pixels.sum() == glow

    rig.hass.states.async_set(NIGHT, "off")
    await let_time_pass(rig, 1000)
    assert rig.state() == "off"
    await rig.send("automation.turn_off", "all")


async def test_an_entity_gets_a_colour_while_it_is_on_or_a_gauge_of_its_value(rig):
    window = {"entity": "binary_sensor.window", "pixels": "0-4", "colour": [0, 0, 255]}
    tank = {"entity": "sensor.tank", "pixels": "20-59", "colour": [255, 0, 0], "full": 200}
    path = "brighttek/entity_signal.yaml"
    inputs = [{"light": SHELF} | each for each in (window, tank)]
    await rig.load("automation", [{"use_blueprint": {"path": path, "input": i}} for i in inputs])
    for state, litres, blue, red in (
        ("on", "50", 5, 10),
        ("off", "900", 0, 40),
        ("on", "unavailable", 5, 0),
    ):
        rig.hass.states.async_set("binary_sensor.window", state)
        rig.hass.states.async_set("sensor.tank", litres)
        await rig.hass.async_block_till_done()
        await rig.wait()
        assert (rig.pixels == 255).sum(axis=0).tolist() == [red, 0, blue]

    await rig.bridge.power_off()
    await until(lambda: rig.state() == "unavailable")
    rig.hass.states.async_set("binary_sensor.window", "off")
    await rig.bridge.power_on()
    await rig.reconnected()
    await until(lambda: rig.state("sensor.shelf_signals") == "0" and not rig.pixels.any())
    await rig.hass.async_block_till_done()
