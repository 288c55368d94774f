"""Updating the firmware over the encrypted link."""

import contextlib
import hashlib
import json

import pytest
from homeassistant.const import EVENT_STATE_CHANGED
from homeassistant.exceptions import HomeAssistantError
from pytest_homeassistant_custom_component.common import async_capture_events

from bridge_firmware import build
from bridge_firmware.device.bridge import VERSION
from custom_components.brighttek.client import BridgeError, RefusedError, bundle
from tests.support import firmware
from tests.support.clients import connected
from tests.support.power import cuts, disarm
from tests.support.rig import chain, colours, until

pytestmark = pytest.mark.slow
UPDATE = "update.bridge_1_firmware"


def older():
    return firmware.patched("__init__", VERSION, "0.9.0")


def versions(rig):
    return [rig.attributes(UPDATE)[f"{which}_version"] for which in ("installed", "latest")]


async def test_an_update_shows_progress_and_keeps_everything(set_up, carried):
    rig = await set_up(chain(), firmware=older())
    await rig.turn_on(color_name="red")
    assert (rig.state(UPDATE), versions(rig)) == ("on", ["0.9.0", VERSION])
    changes = async_capture_events(rig.hass, EVENT_STATE_CHANGED)
    await rig.call("update.install", UPDATE)
    shown = [c.data["new_state"].attributes.get("update_percentage") for c in changes]
    percentages = [percentage for percentage in shown if percentage is not None]
    assert firmware.in_slot(rig.bridge.flash, "b") == build.firmware(firmware.architecture(), True)
    assert len(percentages) > 20
    assert percentages == sorted(percentages)
    assert [colours(shown.pixels) for shown in rig.strip.history] == [{(255, 0, 0)}]
    await rig.power_cycle()
    assert (rig.state(UPDATE), versions(rig), rig.state()) == ("off", [VERSION] * 2, "on")


async def test_an_update_takes_a_2020_cleanly_dark_and_brings_it_back(set_up, carried):
    rig = await set_up(chain("2020", 10), firmware=older())
    await rig.turn_on(color_name="red")
    await rig.call("update.install", UPDATE)
    await rig.wait(5)
    seen = [colours(shown.pixels) for shown in rig.strip.history]
    red, dark = {(65535, 0, 0)}, {(0, 0, 0)}
    assert seen in ([red, dark, red], [red, dark, red, dark, red])  # once more to keep the firmware


async def test_firmware_that_the_bridge_cannot_load_is_not_sent(set_up, carried):
    for path in carried.rglob("*.mpy"):
        path.write_bytes(b"M\x07" + path.read_bytes()[2:])
    rig = await set_up(chain(), firmware=older())
    assert (await rig.hub.link.act("status"))["mpy"] == "6.3"
    with pytest.raises(HomeAssistantError, match=r"version 7\.3, and the bridge's loads 6\.3"):
        await rig.call("update.install", UPDATE)
    assert (rig.bridge.flash.exists("b"), rig.bridge.resets) == (False, [])
    assert (rig.state(UPDATE), rig.attributes(UPDATE)["in_progress"]) == ("on", False)


async def test_a_bridge_with_another_minor_mpy_version_is_sent_nothing(set_up, carried):
    other = firmware.patched("api/status", "_mpy >> 8 & 3", "_mpy >> 8 & 2")
    index = carried.parent / "bundle.json"
    index.write_text(index.read_text().replace(VERSION, "9.0.0"))
    rig = await set_up(chain(), firmware=other)
    with pytest.raises(HomeAssistantError, match=r"version 6\.3, and the bridge's loads 6\.2"):
        await rig.call("update.install", UPDATE)
    assert not rig.bridge.flash.exists("b")


async def test_a_bridge_that_gives_no_mpy_version_is_updated(set_up, carried):
    rig = await set_up(chain(), firmware=firmware.released())
    assert "mpy" not in await rig.hub.link.act("status")
    await rig.call("update.install", UPDATE)
    assert versions(rig) == [VERSION] * 2
    assert firmware.in_slot(rig.bridge.flash, "b") == build.firmware(firmware.architecture(), True)


async def test_a_board_without_psram_gets_no_line_numbers(set_up, carried):
    rig = await set_up(chain(), chip="esp32s3", firmware=older())
    await rig.call("update.install", UPDATE)
    assert firmware.in_slot(rig.bridge.flash, "b") == build.firmware(firmware.architecture())


def test_a_bundle_with_one_folder_for_each_architecture_serves_every_board(carried):
    index = {"version": 1, "firmware": VERSION, "folders": {"2": firmware.architecture()}}
    (bundle.FOLDER / "bundle.json").write_text(json.dumps(index))
    assert bundle.load().files(2, psram=True) == build.firmware(firmware.architecture())


@pytest.mark.parametrize("source", ["raise ImportError", "import time\nwhile True: time.sleep(5)"])
async def test_firmware_that_does_not_come_up_leaves_the_old_one(set_up, carried, source):
    compiled = build.compile_source("app", source, firmware.architecture())
    (carried / "bridge/app.mpy").write_bytes(compiled)
    rig = await set_up(chain(), firmware=older(), clean=False)
    with pytest.raises(HomeAssistantError, match="goes on with the old one"):
        await rig.call("update.install", UPDATE)
    assert (versions(rig)[0], rig.state(), rig.issues) == ("0.9.0", "off", {})


async def test_firmware_that_nobody_can_reach_gives_way_to_the_old_one(start_bridge):
    bridge = await start_bridge(firmware=older())
    async with connected(bridge) as link:
        deaf = firmware.patched("net/wifi", "if not self.settings", "if True")
        await bundle.send(link, deaf, lambda share: None)
    await until(lambda: bridge.resets)
    await bridge.advance(305)
    await bridge.wait_ready()
    async with connected(bridge) as link:
        assert (await link.status()).firmware == "0.9.0"


@pytest.mark.parametrize(
    "thorough", [False, pytest.param(True, marks=[pytest.mark.soak, pytest.mark.timeout(3600)])]
)
async def test_a_cut_during_an_update_leaves_a_whole_firmware(start_bridge, thorough, figure):
    bridge = await start_bridge(firmware=older())
    files = build.firmware(firmware.architecture())
    await bridge.advance(3)
    await bridge.power_off()
    bridge.flash.write({f"b/{name}": data for name, data in files.items()})  # to be erased first
    before = bridge.flash.image.read_bytes()

    async def update():
        with contextlib.suppress(BridgeError):
            async with connected(bridge) as link:
                await bundle.send(link, files, lambda share: None)
                await link.closed

    async def rewind():
        await bridge.power_off()
        bridge.flash.image.write_bytes(before)
        await bridge.power_on()
        bridge.flash_log.clear()

    await rewind()
    await update()
    writes = len(bridge.flash_log)
    await rewind()
    steps = range(0, writes - 40, 97) if thorough else [0, writes // 2]
    steps = [*steps, *range(writes - (40 if thorough else 3), writes), writes + 99]
    async for _ in cuts(bridge, steps):
        await update()
        await disarm(bridge)
        async with connected(bridge) as link:
            status = await link.status()
        assert (status.firmware, status.faults) in (("0.9.0", []), (VERSION, []))
        await rewind()
    assert status.firmware == VERSION
    figure(f"Power cut at {len(steps) - 1} of an update's {writes} writes")


async def test_a_cut_in_the_new_firmwares_first_boot_leaves_the_old_one(start_bridge):
    bridge = await start_bridge(firmware=older())
    await bridge.advance(3)
    await bridge.power_off()
    files = {f"b/{name}": data for name, data in build.firmware(firmware.architecture()).items()}
    bridge.flash.write(files | {"trial.json": build.slot_file("b")})
    await bridge.power_on()
    await bridge.advance(3)
    assert f"Brighttek {VERSION}" in "".join(bridge.console)
    await bridge.power_cycle()
    async with connected(bridge) as link:
        assert (await link.status()).firmware == "0.9.0"


async def test_files_that_differ_from_what_was_sent_are_not_switched_to(rig):
    link = rig.hub.link
    await link.act("update", {"step": 1})
    await link.act("update", {"step": 2, "name": "app.mpy", "data": "AAAA"})
    sent = hashlib.sha256(b"app.mpy\0" + hashlib.sha256(b"\0\0\1").digest())
    with pytest.raises(RefusedError, match="damaged"):
        await link.act("update", {"step": 3, "sha256": sent.hexdigest()})
    await rig.power_cycle()
    assert (rig.bridge.resets, rig.state()) == ([], "off")


async def test_an_update_on_a_full_disk_is_an_error_and_gives_the_room_back(set_up, carried):
    rig = await set_up(chain(), firmware=older())
    await rig.bridge.order("disk_full", 1)
    with pytest.raises(HomeAssistantError, match="could not write to its flash"):
        await rig.call("update.install", UPDATE)
    assert not rig.bridge.flash.exists("b")


async def test_an_update_cannot_write_outside_its_folder(rig):
    await rig.hub.link.act("update", {"step": 1})
    rig.bridge.flash_log.clear()
    for name in (
        "../main.py",
        "../a/x.mpy",
        "/x.mpy",
        "x/../../y.mpy",
        "x\0.mpy",
        "..\\x.mpy",
        ".mpy",
    ):
        with pytest.raises(RefusedError, match="file name"):
            await rig.hub.link.act("update", {"step": 2, "name": name, "data": "AAAA"})
    assert not rig.bridge.flash_log


async def test_an_installation_without_firmware_says_so(rig):
    assert rig.state(UPDATE) == "off"
    assert "has no firmware for this bridge" in rig.attributes(UPDATE)["release_summary"]


async def test_another_protocol_raises_a_repair_and_still_allows_the_update(set_up, carried):
    newer = firmware.patched("__init__", f'"{VERSION}"\nPROTOCOL = 1', '"9.0.0"\nPROTOCOL = 2')
    rig = await set_up(chain(), firmware=newer)
    assert (list(rig.issues), rig.state(), rig.state(UPDATE)) == (["protocol"], "unavailable", "on")
    await rig.call("update.install", UPDATE)
    assert (rig.issues, rig.state()) == ({}, "off")
