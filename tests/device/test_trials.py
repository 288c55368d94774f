"""A trial saves nothing of the chain that it changes, unless its layout is then stored."""

from dataclasses import replace

import numpy as np
import pytest

from tests.support.boards import SMALL
from tests.support.firmware import stored_layout
from tests.support.rig import chain, colours

SHELF, DESK = chain(pixels=100, dither=False), chain(pixels=10, name="Desk", pin=5)
SHORT = replace(SHELF, pixels=30)
SAVED_S = 8


@pytest.fixture(params=[{}, SMALL], ids=["with PSRAM", "without"])
async def painted(set_up, request):
    """Return a set-up whose first chain is painted, and those pixels."""
    files = {"data/layout": stored_layout([SHELF, DESK])}
    rig = await set_up(SHELF, DESK, files=files, **request.param)
    await rig.call("brighttek.set_gradient", colors=["red", "lime", "blue"])
    assert rig.pixels.any(axis=1).all()
    return rig, rig.pixels


async def start_trial(rig, shelf):
    await rig.hub.link.send_layout(rig.hub.layout([shelf, DESK]), 600)
    await rig.wait()


async def cancel(rig):
    boot = rig.hub.status.boot
    restarts = (await rig.hub.link.act("end_trial")).get("restarts")
    await rig.reconnected(boot if restarts else None)


async def cut_power(rig):
    await rig.power_cycle()


async def store(rig, shelf):
    """Store a layout, and then cut the power, so that only what was saved shows."""
    boot, subentry = rig.hub.status.boot, next(iter(rig.entry.subentries.values()))
    rig.hass.config_entries.async_update_subentry(rig.entry, subentry, data=shelf.to_dict())
    await rig.reconnected(None if rig.hub.status.psram else boot)
    await rig.wait(SAVED_S)
    await rig.power_cycle()


@pytest.mark.parametrize("end", [cancel, cut_power])
async def test_a_shorter_trial_leaves_the_whole_painting_and_the_settings(painted, end):
    rig, painting = painted
    await start_trial(rig, SHORT)
    await rig.turn_on("light.desk", color_name="blue")
    await rig.turn_on(brightness=40)
    await rig.wait(SAVED_S)
    await end(rig)
    assert np.array_equal(rig.pixels, painting)
    assert (rig.attributes()["brightness"], rig.attributes()["effect"]) == (255, "Pixels")
    assert colours(rig.bridge.strips[5].pixels) == {(0, 0, 255)}


async def test_settings_carry_over_from_trial_to_trial_and_into_the_stored_layout(painted):
    rig, _ = painted
    await start_trial(rig, SHORT)
    await rig.turn_on(brightness=128)
    dimmed = rig.pixels[:30]
    await start_trial(rig, replace(SHELF, pixels=20))
    assert np.array_equal(rig.pixels[:20], dimmed[:20])
    await store(rig, replace(SHELF, pixels=90))
    assert np.array_equal(rig.pixels[:30], dimmed)
    assert rig.pixels[:90].any(axis=1).all()


async def test_storing_the_tried_layout_keeps_what_was_painted_during_the_trial(painted):
    rig, _ = painted
    await start_trial(rig, SHORT)
    await rig.call("brighttek.set_pixels", pixels={"0-29": "blue"})
    await rig.wait(SAVED_S)
    await store(rig, SHORT)
    assert colours(rig.pixels[:30]) == {(0, 0, 255)}


async def test_a_palette_that_only_the_stored_chain_uses_keeps_its_slot_in_the_journal(set_up):
    rig = await set_up(SHELF, DESK)

    async def use(entity_id, name):
        await rig.send("brighttek.define_palette", None, name=name, colors=["red", "red"])
        await rig.send("select.select_option", entity_id, option=name)
        await rig.wait(SAVED_S)

    await use("select.shelf_palette", "First")
    await start_trial(rig, SHORT)
    for number in range(20):
        await use("select.desk_palette", f"Other {number}")
    await rig.power_cycle()
    assert rig.state("select.shelf_palette") == "First"
