"""Named signals, judged on the wire."""

import json

import numpy as np
import pytest
from homeassistant.exceptions import ServiceValidationError

from bridge_firmware.simulator.bridge import DDP_PORT
from tests.support import packets
from tests.support.flows import edit
from tests.support.rig import ROOT, SHELF, chain, colours, entry_for, until

LEFT, RIGHT = "light.shelf_left", "light.shelf_right"
RED, GREEN, BLUE, DARK = (255, 0, 0), (0, 255, 0), (0, 0, 255), (0, 0, 0)
SENSOR = "sensor.shelf_signals"


async def show(rig, name, color, light=SHELF, **data):
    await rig.call("brighttek.show_signal", light, name=name, color=color, **data)


async def clear(rig, light=SHELF, **data):
    await rig.call("brighttek.clear_signal", light, **data)


def listed(rig):
    names = rig.attributes(SENSOR)["signals"]
    assert rig.state(SENSOR) == str(len(names))
    return names


def where(rig, colour):
    return np.flatnonzero((rig.pixels == colour).all(axis=1)).tolist()


async def test_signals_show_while_the_light_is_off_and_the_newest_is_on_top(rig):
    before = rig.hass.states.get(SHELF)
    await show(rig, "Window", "red", pixels="0-9, 20")
    await show(rig, 'Tür "☔" <b>', BLUE, pixels="5-14")
    assert (where(rig, RED), where(rig, BLUE)) == ([*range(5), 20], [*range(5, 15)])
    await show(rig, " window ", "lime", pixels=[8, "9-10"])
    assert (where(rig, RED), where(rig, GREEN)) == ([], [8, 9, 10])
    assert listed(rig) == ['Tür "☔" <b>', "Window"]

    await clear(rig, name="WINDOW")
    await clear(rig, name="Never shown")
    assert (where(rig, BLUE), listed(rig)) == ([*range(5, 15)], ['Tür "☔" <b>'])
    await show(rig, "Timer", "red", pixels="20-59", percent="25 %", duration=5)
    assert where(rig, RED) == [*range(20, 30)]
    await rig.wait(5.5)
    await rig.sync()
    assert (where(rig, RED), len(listed(rig))) == ([], 1)
    await clear(rig)
    assert (rig.pixels.any(), listed(rig)) == (False, [])
    assert rig.hass.states.get(SHELF) is before

    await rig.turn_on(color_name="red", brightness=128)
    half = rig.pixels
    await rig.turn_on(color_name="blue", brightness=3)
    await show(rig, "Dim", "red", brightness_pct=50)
    assert np.array_equal(rig.pixels, half)


async def test_a_signal_leaves_exactly_what_would_have_been_there(set_up):
    rig = await set_up(chain(ddp_offset=0), chain(name="Twin", pin=5, ddp_offset=0))
    both, twin = [SHELF, "light.twin"], rig.bridge.strips[5]
    await rig.turn_on(both, color_name="blue")
    await show(rig, "Bell", "red", pattern="chase")
    await rig.turn_on(both, effect="Gradient", transition=6000)  # this takes a snapshot
    await clear(rig)
    assert abs(rig.pixels - twin.pixels).max() <= 1

    await show(rig, "Bell", "red", pixels="0-29")
    picture = bytes(range(180))
    packets.send(rig.bridge.ports[DDP_PORT], packets.ddp(picture))
    await until(
        lambda: twin.pixels.flatten().tolist() == list(picture) and rig.pixels[59, 0] == 177
    )
    assert where(rig, RED) == [*range(30)]
    rig.strip.history.clear()
    await clear(rig)
    assert rig.strip.history[0].pixels.flatten().tolist() == list(picture)


async def test_no_mix_of_patterns_flashes_three_times_a_second_or_passes_the_budget(set_up):
    rig = await set_up(chain(budget_ma=400))
    await rig.turn_on(color_name="blue")
    for pattern, pixels in (("blink", "0-29"), ("chase", "20-39"), ("pulse", "40-49")):
        await show(rig, pattern, "red", pixels=pixels, pattern=pattern)
    rig.strip.history.clear()
    started_s = rig.bridge.time_s
    for i in range(30):  # a doorbell that is pressed again and again
        await rig.send(
            "brighttek.show_signal", name=f"{i % 2}", color="red", pixels="0-5", pattern="blink"
        )
        await rig.wait(0.17)
    seconds = rig.bridge.time_s - started_s
    red = np.array([shown.pixels[:, 0] for shown in rig.strip.history])
    flashes = (np.diff((red > 0).astype(int), axis=0) > 0).sum(axis=0) / seconds
    assert 1.5 < flashes[:40].min() <= flashes.max() < 2.3
    assert len({frame[20:40].astype(bool).tobytes() for frame in red}) == 8
    assert len(set(red[:, 45])) > 20
    assert 390 < max(shown.current_ma for shown in rig.strip.history) <= 400


async def test_a_zone_counts_its_own_pixels_and_a_device_gets_one_signal(set_up):
    rig = await set_up(chain(zones=[("Left", 0, 19), ("Right", 40, 59)]))
    await show(rig, "Both", "red", [LEFT, RIGHT], pixels="0-1")
    await show(rig, "Right", "blue", RIGHT, pixels="19")
    await show(rig, "Device", "lime", [LEFT, SHELF, RIGHT], pixels="50-52")
    assert [where(rig, c) for c in (RED, BLUE, GREEN)] == [[0, 1, 40, 41], [59], [50, 51, 52]]
    await clear(rig, RIGHT)
    assert listed(rig) == ["Both"]
    await rig.power_cycle()
    await until(lambda: listed(rig))
    assert listed(rig) == ["Both"]


async def test_what_cannot_be_shown_is_refused_with_its_cause(set_up):
    rig = await set_up(chain(pixels=200))
    for i in range(8):
        await show(rig, f"S{i}", "red", pixels=i)
    for data, cause in (
        ({"name": "Ninth"}, "already has 8 signals"),
        ({"name": " "}, "cannot be a signal's name"),
        ({"name": "é" * 33}, "1 to 64 bytes"),
        ({"color": "reddish"}, "reddish"),
        ({"pixels": "190-200"}, "0 to 199"),
        ({"pixels": list(range(0, 200, 2))}, "100 separate ranges"),
        ({"percent": "unknown"}, "unknown"),
        ({"duration": 0}, "0.1"),
    ):
        with pytest.raises(ServiceValidationError, match=cause):
            await show(rig, **{"name": "S0", "color": "blue"} | data)
    assert (where(rig, RED), listed(rig)) == ([*range(8)], [f"S{i}" for i in range(8)])


async def test_signals_without_a_duration_come_back_after_a_restart_or_an_edit(rig):
    await show(rig, "Window", "red", pixels="0-9")
    await show(rig, "Bell", "red", pixels="20")
    await show(rig, "Bell", "lime", pixels="20", duration=3600)
    await show(rig, "Door", "blue", pixels="5-59")
    await rig.reload()
    assert listed(rig) == ["Window", "Bell", "Door"]
    for change, last in ((rig.power_cycle(), 60), (edit(rig, "basics", pixels=30), 30)):
        await change
        await until(lambda: listed(rig) == ["Window", "Door"])
        await rig.wait()
        assert (where(rig, RED), where(rig, BLUE)) == ([*range(5)], [*range(5, last)])


async def test_stored_signals_reach_a_bridge_that_restarted_while_home_assistant_was_down(
    home, start_bridge, hass_storage
):
    sample = json.loads((ROOT / "tests/fixtures/format_2/brighttek.signals").read_text())
    bridge = await start_bridge(chain())
    entry = entry_for(bridge, [chain()])
    (lasting,) = sample["data"].values()
    hass_storage["brighttek.signals"] = sample | {"data": {entry.entry_id: lasting}}
    entry.add_to_hass(home)
    await home.config_entries.async_setup(entry.entry_id)
    await until(lambda: colours(bridge.strips[4].pixels[:10]) == {RED})
    await home.config_entries.async_remove(entry.entry_id)
    assert hass_storage["brighttek.signals"]["data"] == {}


async def test_an_alert_during_a_snapshot_of_a_dark_light_leaves_nothing_behind(rig):
    await rig.load("scene")
    await rig.turn_on(color_name="blue")
    await rig.turn_off()
    await rig.call("scene.create", None, scene_id="before", snapshot_entities=[SHELF])
    await show(rig, "Alarm", "red", pattern="blink", duration=2)
    await rig.wait(2)
    assert {RED} in [colours(shown.pixels) for shown in rig.strip.history]
    await rig.call("scene.turn_on", "scene.before")
    await rig.turn_on()
    assert (colours(rig.pixels), rig.attributes()["effect"]) == ({BLUE}, "off")


async def test_a_signal_switches_the_supply_on_and_shows_on_an_endless_part(set_up):
    rig = await set_up(chain(power_pin=21), chain("2020", name="Mirror", pin=5))
    await rig.wait(40)
    assert not rig.strip.has_power
    await show(rig, "Bell", "red", [SHELF, "light.mirror"])
    await rig.call("brighttek.wipe", "light.mirror", duration=0.1)
    await rig.wait(1)
    await rig.sync()
    assert (colours(rig.pixels), colours(rig.bridge.strips[5].pixels)) == ({RED}, {(65535, 0, 0)})
    assert rig.state("sensor.mirror_signal_dropouts") == "0.0"
