"""Saving states: whole after any power cut, quick, and without erasing while a 2020 is lit."""

import numpy as np
import pytest

from tests.support import firmware
from tests.support.flows import edit
from tests.support.rig import chain, colours, until

pytestmark = pytest.mark.slow
RED, BLUE = (65535, 0, 0), (0, 0, 65535)
ZONES = [(f"Zone {i}", 10 * i, 10 * i + 4) for i in range(4)]
SOAK = [pytest.mark.soak, pytest.mark.timeout(3600)]


def hasty():
    """Return firmware that saves without waiting for quiet, so that many saves take little time."""
    return firmware.patched("lights/saved", "const(7000)", "const(1)")


def erases(rig):
    return sum(change.erase for change in rig.bridge.flash_log)


def shown_since(rig, time_s):
    return [colours(shown.pixels) for shown in rig.strip.history if shown.time_s > time_s]


@pytest.mark.parametrize("cuts", [500, pytest.param(20_000, marks=SOAK)])
def test_torn_programs_and_erases_leave_the_save_before_or_the_one_after(tmp_path, cuts, figure):
    result = firmware.run_script(tmp_path, "journal.py", [1, cuts], 32)
    assert (result["faults"], result["erases_in_saves"]) == ([], 0)
    assert result["laps"] > 10
    assert result["sectors"] <= 32  # It adds a sector whenever power cuts have left none ready.
    figure(f"Journal: {cuts} torn writes in {result['saves']} saves")


@pytest.mark.parametrize("saves", [150, pytest.param(1000, marks=SOAK)])
async def test_saving_holds_up_an_effect_for_under_100_ms(set_up, saves, figure):
    rig = await set_up(chain(zones=ZONES), firmware=hasty())
    lights = rig.hass.states.async_entity_ids("light")
    for light in lights:
        await rig.turn_on(light, effect="Rainbow")
    rig.bridge.flash_log.clear()
    times = []
    rig.strip.on_change = lambda: times.append(rig.strip.history[-1].time_s)
    for save in range(saves):
        await rig.turn_on(brightness=100 + save % 150)
    assert len(rig.bridge.flash_log) > 4 * saves
    assert erases(rig) > 0
    assert np.diff(times).max() < 0.1
    figure(f"Longest pause of an effect in {saves} saves: {1000 * np.diff(times).max():.0f} ms")


@pytest.mark.parametrize("saves", [60, pytest.param(3000, marks=SOAK)])
async def test_a_lit_2020_sees_no_erase_and_its_last_state_outlasts_a_power_cut(set_up, saves):
    mirror = chain("2020", 10, rate_khz=400)
    rig = await set_up(mirror, chain(name="Desk", pin=5, zones=ZONES), firmware=hasty())
    await rig.turn_on(color_name="red")
    rig.bridge.flash_log.clear()
    for save in range(saves):
        await rig.turn_on(["light.shelf", "light.desk"], brightness=100 + save % 150)
    await rig.turn_on(color_name="blue", brightness=255)
    await rig.wait(35)
    assert (erases(rig), len(rig.bridge.flash_log) > saves) == (0, True)
    assert all(shown.pixels.any() for shown in rig.strip.history)
    await rig.power_cycle()
    assert (colours(rig.pixels), rig.issues) == ({BLUE}, {})


async def test_a_2020_that_outlasts_the_erased_room_stays_lit_and_asks_for_a_pause(set_up):
    rig = await set_up(chain("2020", 600, rate_khz=400), firmware=hasty())
    await rig.turn_on()
    rig.bridge.flash_log.clear()
    for picture in range(200):
        await rig.call("brighttek.set_pixels", pixels={"0-599": [255, 0, picture]})
        if "unsaved" in rig.issues:
            break
    assert (picture > 40, "unsaved" in rig.issues, erases(rig)) == (True, True, 0)
    await rig.turn_off()
    await rig.wait(5)
    await rig.turn_on(color_name="blue")
    await rig.wait(1)
    await rig.power_cycle()
    assert (colours(rig.pixels), rig.issues) == ({BLUE}, {})


async def test_saving_a_layout_takes_a_2020_cleanly_dark_and_back(set_up):
    rig = await set_up(chain("2020"), chain(name="Desk", pin=5))
    await rig.turn_on(color_name="red")
    started_s = rig.bridge.time_s
    await edit(rig, "basics", "Desk", pixels=30)
    assert shown_since(rig, started_s) == [{(0, 0, 0)}, {RED}]
    dark, lit = (shown.time_s for shown in list(rig.strip.history)[-2:])
    erased = [c.time_s for c in rig.bridge.flash_log if c.erase and c.time_s > started_s]
    assert dark < min(erased) <= max(erased) < lit


@pytest.mark.parametrize("stall_ms", [55, 62, 70, 80, 95, 130, 500])
async def test_after_an_underrun_a_2020_starts_again_at_a_frame_and_counts_it(set_up, stall_ms):
    rig = await set_up(chain("2020", budget_ma=500), clean=False)
    await rig.turn_on(color_name="red")
    lit = colours(rig.pixels)
    for _ in range(5):
        await rig.bridge.order("stall", stall_ms)
        await rig.wait(0.41)
    await rig.sync()
    seen = shown_since(rig, 0)
    assert set().union(*seen) <= lit | {(0, 0, 0)}
    assert colours(rig.pixels) == lit
    assert float(rig.state("sensor.shelf_signal_dropouts")) == seen.count({(0, 0, 0)})
    assert stall_ms < 130 or seen.count({(0, 0, 0)}) == 5


async def test_a_damaged_journal_gives_earlier_states_and_one_report(rig):
    for colour in ("red", "blue", "lime"):
        await rig.turn_on(color_name=colour)
        await rig.wait(8)
    await rig.bridge.power_off()
    image = rig.bridge.flash.image
    blue = bytes([3, 255, 0, 0, 255])
    assert image.read_bytes().count(blue) == 1
    image.write_bytes(image.read_bytes().replace(blue, bytes([3, 127, 0, 0, 255])))
    await rig.power_cycle()
    assert (colours(rig.pixels), list(rig.issues)) == ({(255, 0, 0)}, ["damaged"])
    await rig.power_cycle()
    assert (colours(rig.pixels), rig.issues) == ({(255, 0, 0)}, {})


async def test_a_journal_that_is_wiped_out_is_reported_once(rig):
    await rig.turn_on(color_name="red")
    await rig.wait(8)
    await rig.bridge.power_off()
    rig.bridge.flash.write({"data/journal/0": bytes(4096)})
    await rig.power_cycle()
    assert (rig.state(), list(rig.issues)) == ("off", ["damaged"])
    await rig.power_cycle()
    assert rig.issues == {}


async def test_a_flash_that_no_longer_takes_a_write_is_reported_and_tried_again(rig):
    await rig.bridge.order("worn_flash", 1)
    await rig.turn_on(color_name="blue")
    await rig.wait(10)
    await until(lambda: "storage" in rig.issues)
    await rig.bridge.order("worn_flash", 0)
    await rig.wait(700)
    await rig.sync()
    assert rig.issues == {}
    await rig.power_cycle()
    assert (colours(rig.pixels), rig.issues) == ({(0, 0, 255)}, {})


async def test_on_another_file_system_states_are_saved_through_files(set_up):
    no_littlefs = firmware.patched("board/blocks", "VfsLfs2(watcher", "VfsLfs1(watcher")
    rig = await set_up(chain("2020"), firmware=no_littlefs)
    await rig.turn_on(color_name="red", brightness=99)
    rig.bridge.flash_log.clear()
    await rig.wait(10)
    assert erases(rig) == 0
    await rig.turn_off()
    await rig.wait(10)
    await rig.power_cycle()
    await rig.turn_on()
    assert (rig.attributes()["brightness"], rig.issues) == (99, {})
