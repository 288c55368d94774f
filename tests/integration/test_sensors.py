"""Power readings and the bridge's health."""

import json

import pytest
from homeassistant.components.energy.data import async_get_manager
from homeassistant.components.energy.validate import async_validate
from homeassistant.const import EVENT_STATE_CHANGED
from homeassistant.helpers import entity_registry as er
from homeassistant.util import dt as dt_util
from pytest_homeassistant_custom_component.common import async_capture_events
from pytest_homeassistant_custom_component.components.recorder.common import (
    async_recorder_block_till_done,
    async_wait_recording_done,
    do_adhoc_statistics,
    get_start_time,
)

from custom_components.brighttek.diagnostics import async_get_config_entry_diagnostics
from tests.support.rig import KEY, chain

CURRENT, POWER = "sensor.shelf_estimated_current", "sensor.shelf_estimated_power"
ENERGY, LIMIT = "sensor.shelf_estimated_energy", "binary_sensor.shelf_current_limit"


async def reading(rig, entity_id, after_s):
    await rig.wait(after_s)
    await rig.sync()
    return rig.state(entity_id)


@pytest.mark.parametrize("part", ["4017", "2020"])
async def test_current_and_power_are_those_of_the_decoded_pixels(set_up, part):
    rig = await set_up(chain(part, supply_v=4.8))
    assert float(await reading(rig, CURRENT, 2)) == pytest.approx(rig.strip.current_ma, abs=0.1)
    await rig.turn_on(color_name="orange", brightness=200)
    assert float(await reading(rig, CURRENT, 2)) == pytest.approx(rig.strip.current_ma, abs=0.2)
    assert float(rig.state(POWER)) == pytest.approx(rig.strip.current_ma * 4.8e-3, abs=0.002)


async def test_the_user_can_see_when_the_limit_is_what_dims_the_light(set_up):
    rig = await set_up(chain(budget_ma=500))
    for brightness, limiting in ((60, "off"), (200, "on"), (255, "on"), (60, "off")):
        await rig.turn_on(brightness=brightness)
        assert await reading(rig, LIMIT, 1.5) == limiting
        assert (rig.strip.current_ma > 480) == (limiting == "on")


async def test_an_effect_does_not_flood_the_recorder(set_up):
    rig = await set_up(chain(budget_ma=900))
    await rig.turn_on(effect="Breathe")
    changes = async_capture_events(rig.hass, EVENT_STATE_CHANGED)
    await reading(rig, CURRENT, 120)
    ids = [change.data["entity_id"] for change in changes]
    assert 0 < max(map(ids.count, ids)) <= 13


async def test_energy_adds_up_through_restarts_of_either_side(set_up):
    rig = await set_up(chain())
    await rig.turn_on(color_name="red")
    kwh_an_hour = rig.strip.current_ma * 5e-6
    assert float(await reading(rig, ENERGY, 1200)) == pytest.approx(kwh_an_hour / 3, rel=0.06)

    await rig.power_cycle()
    assert float(await reading(rig, ENERGY, 1200)) == pytest.approx(kwh_an_hour * 2 / 3, rel=0.06)

    await rig.hass.config_entries.async_unload(rig.entry.entry_id)
    await rig.wait(1200)
    await rig.reload()
    assert float(await reading(rig, ENERGY, 60)) == pytest.approx(kwh_an_hour, rel=0.06)


async def test_the_energy_dashboard_accepts_the_sensor(recorder_mock, rig):
    await rig.load("energy")
    manager = await async_get_manager(rig.hass)
    await manager.async_update({"device_consumption": [{"stat_consumption": ENERGY}]})
    await async_recorder_block_till_done(rig.hass)
    do_adhoc_statistics(rig.hass, start=get_start_time(dt_util.utcnow()))
    await async_wait_recording_done(rig.hass)
    assert (await async_validate(rig.hass)).as_dict()["device_consumption"] == [[]]


async def test_the_bridge_reports_its_health(rig):
    ids = ["sensor.bridge_1_wi_fi_signal", "sensor.bridge_1_free_memory", "sensor.shelf_frame_rate"]
    for entity_id in ids:
        er.async_get(rig.hass).async_update_entity(entity_id, disabled_by=None)
    await rig.reload()
    await rig.turn_on(effect="Fire")
    await reading(rig, CURRENT, 61)
    signal, memory_kb, frame_rate = (float(rig.state(entity_id)) for entity_id in ids)
    assert signal == -58
    assert memory_kb == pytest.approx((await rig.hub.link.status()).free_bytes / 1000, rel=0.01)
    assert frame_rate == pytest.approx(rig.strip.frame_rate, rel=0.05)
    up_s = (
        dt_util.utcnow() - dt_util.parse_datetime(rig.state("sensor.bridge_1_up_since"))
    ).seconds
    assert up_s < 60


async def test_diagnostics_show_the_profile_and_no_secret(rig):
    report = await async_get_config_entry_diagnostics(rig.hass, rig.entry)
    assert list(report["chains"][0]["profile"]["pulses_ns"]) == [300, 625, 625, 300]
    assert report["states"]["4 light"]["on"] is False
    text = json.dumps(report)
    assert not [s for s in (KEY, "127.0.0.1", *rig.bridge.options.network) if s in text]
