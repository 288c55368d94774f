"""The zip for HACS, in the newest Home Assistant, in a browser.

Each step leaves a screenshot in the test's temporary folder.
"""

import json
import re

import pytest
from playwright.async_api import expect

from bridge_firmware import build
from bridge_firmware.cli.demo import home_assistant
from bridge_firmware.simulator.bridge import free_port
from tests.support import commands
from tests.support.browser import Dialog, go_to, new_page
from tests.support.rig import program

from .conftest import NEWEST

pytestmark = [pytest.mark.release, pytest.mark.timeout(900)]


async def add_bridge(dialog, url, address):
    await dialog.page.goto(f"{url}/config/integrations/dashboard/add?domain=brighttek")
    await dialog.page.get_by_role("button", name="OK").click()
    await dialog.shows("Add a bridge")
    await dialog.submit("Submit", {"Address": f" HTTP://{address}/ "})


async def add_chain(dialog, viewer):
    """Add 37 of the 3535 without knowing how many there are, or that they take green first."""
    await dialog.shows("Supply voltage")
    await dialog.choose("Part", "N0M67S35IC")
    await dialog.choose("Data pin", re.compile(r"GPIO 4\b"))
    await dialog.submit("Next", {"Name": "Porch", "Supply voltage": 12})
    await dialog.shows("The N0M67S35IC needs 3.8 to 5.5 V")
    await dialog.submit("Next", {"Supply voltage": 5})
    for number in (1, 2, 3):
        await dialog.shows(f"Round {number} of 3")
        pixels = (await commands.fetch(f"{viewer}/pins/4"))["pixels"]
        await dialog.submit("Next", {"How many are lit?": sum(map(any, pixels))})
    await dialog.shows("Supply voltage")
    await dialog.submit("Next")

    await dialog.shows("37 × N0M67S35IC on GPIO 4, colour order RGB")
    await dialog.submit("Check the colours")
    for number in (1, 2, 3):
        await dialog.shows(f"Colour {number} of 3")
        pixel = (await commands.fetch(f"{viewer}/pins/4"))["pixels"][0]
        await dialog.submit(("Red", "Green", "Blue")[pixel.index(max(pixel))])
        await dialog.submit("Next")
    await dialog.shows("colour order GRB")


async def give_each_shape(dialog):
    """End with the plain line that the chain began as."""
    for kind, text, fields, summary in (
        ("A matrix", "Wired in columns", {"Width": 6}, "a matrix of 6 × 6"),
        ("A map from WLED", "each pixel's LED", {"WLED file": '{"map": [1, 0,]}'}, "a map of 37"),
        ("A line", "Both halves show the same", {}, "Changes show on the LEDs at once"),
    ):
        await dialog.submit("Shape")
        await dialog.shows("The next form asks for the details")
        await dialog.submit(kind)
        await dialog.submit("Next")
        await dialog.shows(text)
        await dialog.submit("Next", fields)
        await dialog.shows(summary)


async def edit_the_library(dialog):
    page = dialog.page
    await page.get_by_role("button", name="Configure").first.click()
    await dialog.shows("opens a network of its own")
    await dialog.root.locator("ha-switch").last.click()
    await dialog.submit("Submit")
    await dialog.shows("Effects: 0")
    await dialog.submit("Add an effect")
    await dialog.shows("Automatic palette")
    await dialog.submit("Next", {"Name": "Mine", "Formula": "v = x\nrgb(v, w, 0)"})
    await dialog.shows("ine 2, column 8")
    await expect(dialog.root.get_by_role("textbox", name="Formula")).to_have_value(re.compile("w,"))
    await dialog.submit("Next", {"Formula": "rgb(x, 0, 0)"})
    await dialog.shows("Effects: 1")

    await dialog.submit("Add a palette")
    await dialog.shows("2 to 16 colours")
    row = page.locator("dialog-form")
    for colour in ("#ff0000", "#0000ff"):
        await dialog.root.locator("ha-selector-object").get_by_role("button", name="Add").click()
        await row.locator("input[type=color]").fill(colour)
        await row.get_by_role("button", name="Add").click()
        await expect(row.locator("input[type=color]")).to_have_count(0, timeout=30_000)
    await dialog.shows("2 to 16 colours")
    await dialog.submit("Next", {"Name": "Flag"})
    await dialog.shows("Palettes: 1")
    await dialog.submit("Forget an effect")
    await dialog.shows("cannot be brought back")
    await dialog.close()


async def go_through_the_other_forms(dialog):
    for option, text, fields in (
        ("Further settings", "When power returns", {}),
        ("White trim and dithering", "Raw output", {}),
        ("Live streaming", "First universe", {}),
        ("Output and power switch", "Time to power up", {}),
        ("Add a zone", "Pixels count from 0 to 36", {"Name": "Step", "Last pixel": 9}),
    ):
        await dialog.submit(option)
        await dialog.shows(text)
        await dialog.submit("Next", fields)
        await dialog.shows("Changes show on the LEDs at once")
    await give_each_shape(dialog)
    await dialog.submit("✔ SAVE")


async def open_the_other_flows(dialog, url):
    page = dialog.page
    await go_to(page, f"{url}/config/integrations/integration/brighttek")
    await page.get_by_role("button", name="Add a chain").first.click()
    await dialog.shows("Supply voltage")
    await dialog.choose("Part", "N0M58S99IC")
    await dialog.submit("Next", {"Name": "Mirror", "Pixels": 10})
    await dialog.shows("Word clock pin")
    await dialog.close()

    await page.get_by_role("button", name="Edit the chain").first.click()
    await dialog.shows("Changes show on the LEDs at once")
    await dialog.submit("Change a zone")
    await dialog.shows("The zone to change")
    await dialog.close()

    await page.get_by_role("button", name="Configure").first.click()
    await dialog.shows("opens a network of its own")
    await dialog.submit("Submit", {"Current budget": 5})
    await dialog.shows("All chains together draw 17 mA")
    await dialog.root.locator("ha-switch").first.click()
    await dialog.submit("Submit", {"Current budget": 0})
    await dialog.shows("The bridge is on “Virtual”")
    await dialog.submit("Submit", {"Network name": "Virtual", "Password": "not a secret"})
    await dialog.shows("Waiting for the bridge on “Virtual”")
    await dialog.shows("The bridge is now on “Virtual”")
    await page.reload()
    await edit_the_library(dialog)

    await page.locator("ha-config-entry-row").get_by_role("button", name="Menu").first.click()
    await page.get_by_role("menuitem", name="Reconfigure").click()
    await dialog.shows("Move or replace the bridge")
    await dialog.close()
    await page.screenshot(path=dialog.folder / "integration.png")

    for action, text in (
        ("set_pixels", "Turns all other pixels off"),
        ("show_progress", "Percent"),
    ):
        await go_to(page, f"{url}/config/tools/action?service=brighttek.{action}")
        await expect(page.get_by_text(text).first).to_be_visible(timeout=30_000)
        await page.screenshot(path=dialog.folder / f"{action}.png")


async def test_a_user_gets_from_the_zip_to_a_lit_chain(newest_python, config, tmp_path):
    solder = ("--solder", "4:3535:37:GRB")
    async with (
        commands.simulating(program("brighttek"), tmp_path, *solder) as (address, viewer),
        home_assistant.running(str(newest_python), config, free_port()) as hass,
        new_page(height=1300) as page,  # Playwright cannot scroll to a menu's entries
    ):
        assert (await hass.ask("get_config"))["version"] == NEWEST
        dialog = Dialog(page, tmp_path)
        await add_bridge(dialog, hass.url, address)
        await add_chain(dialog, viewer)
        await go_through_the_other_forms(dialog)
        await dialog.shows("Porch")
        await dialog.submit("Finish")
        await expect(page.get_by_text("2 devices")).to_be_visible(timeout=30_000)

        devices = await hass.ask("config/device_registry/list")
        porch = next(device["id"] for device in devices if device["name"] == "Porch")
        await go_to(page, f"{hass.url}/config/devices/device/{porch}")
        await commands.shows(viewer, 4, lambda pixels: all(map(all, pixels)))
        await expect(page.get_by_text("Estimated energy").first).to_be_visible()
        await page.screenshot(path=tmp_path / "device.png")

        await hass.rest("/api/services/light/turn_on", {"entity_id": "all", "color_name": "red"})
        described = await commands.shows(viewer, 4, ([[255, 0, 0]] * 37).__eq__)
        assert described["violations"] == []
        await open_the_other_flows(dialog, hass.url)
        mac = json.loads((tmp_path / "board/board.json").read_text())["mac"]
        firmware = await hass.rest(f"/api/states/update.brighttek_{mac[-6:]}_firmware")
        assert firmware["state"] == "off"
        assert (await hass.ask("repairs/list_issues"))["issues"] == []
    log = (config / "console.log").read_text()
    assert re.findall(r".*(?:ERROR|[Dd]eprecat|Detected).*", log) == []


def test_the_zip_has_the_whole_firmware_for_each_architecture(config):
    folder = config / "custom_components/brighttek/firmware"
    index = json.loads((folder / "bundle.json").read_text())
    assert index["folders"] == {"10": "xtensawin", "11": "rv32imc"}
    assert index["psram_folders"] == {"10": "xtensawin-psram"}
    for name in (*index["folders"].values(), "xtensawin-psram"):
        assert {
            path.relative_to(folder / name).as_posix(): path.read_bytes()
            for path in (folder / name).rglob("*.mpy")
        } == build.firmware(name.removesuffix("-psram"), name.endswith("-psram"))
