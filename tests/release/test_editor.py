"""The actions in the UI mode of Home Assistant's editors, in a browser.

Screenshots are left in the test's temporary folder.
"""

import json

import pytest
import yaml
from playwright.async_api import expect

from tests.support import commands
from tests.support.browser import go_to, new_page
from tests.support.rig import ROOT, program

pytestmark = [pytest.mark.release, pytest.mark.timeout(480)]
FOLDER = ROOT / "custom_components/brighttek"
ACTIONS = yaml.safe_load((FOLDER / "services.yaml").read_text())
TEXTS = json.loads((FOLDER / "translations/en.json").read_text())["services"]
RED, GREEN, BLUE, BLACK = [255, 0, 0], [0, 255, 0], [0, 0, 255], [0, 0, 0]
PATIENT = {"timeout": 30_000}
WRITTEN = (
    ("set_gradient", {"colors": ["orange", "ff0060", BLUE]}),
    ("set_gradient", {"colors": "red, blue"}),
    ("show_progress", {"percent": 40, "color": "lime", "background": "#100010"}),
    ("set_pixels", {"pixels": ["red", BLUE]}),
    ("set_pixels", {"pixels": {"0": "red", "1-2": "#0000ff"}, "clear": True}),
)


class Editor:
    def __init__(self, page, demo, folder):
        self.page, self.demo, self.folder = page, demo, folder
        self.url, self.token = (demo["home_assistant"][key] for key in ("url", "token"))
        self.chain = demo["chains"][0]
        self.form = page.locator("ha-service-control").filter(visible=True)

    async def capture(self, name):
        await self.page.screenshot(path=self.folder / f"{name}.png", animations="disabled")

    async def shows(self, condition):
        await commands.shows(self.demo["viewer_url"], self.chain["pin"], condition)

    async def fill_row(self, colour, pixels=None, button="Add"):
        dialog = self.page.locator("dialog-form")
        if pixels:
            await dialog.get_by_role("textbox", name="Pixels").fill(pixels)
        await dialog.locator("input[type=color]").fill(colour)
        await self.capture("row" if pixels else "stop")
        await dialog.get_by_role("button", name=button).click()
        await expect(dialog.locator("input[type=color]")).to_have_count(0, **PATIENT)

    async def add_row(self, colour, pixels=None):
        await self.form.locator("ha-selector-object").get_by_role("button", name="Add").click()
        await self.fill_row(colour, pixels)

    async def open_action(self, name):
        """Hand the page an action and a target, as its pickers do. The rest must be a form."""
        start = {"action": f"brighttek.{name}", "data": {}}
        if "target" in (ACTIONS[name] or {}):
            start["target"] = {"entity_id": self.chain["entity_id"]}
        await self.form.evaluate(
            "(form, detail) => form.dispatchEvent(new CustomEvent('value-changed', {detail}))",
            {"value": start},
        )
        await expect(self.form.get_by_text(TEXTS[name]["description"])).to_be_visible(**PATIENT)
        await self.expect_only_fields()
        await self.capture(name)

    async def expect_only_fields(self):
        # A selector's code is loaded when it is first shown.
        await expect(self.form.locator("ha-selector :not(:defined)")).to_have_count(0, **PATIENT)
        await expect(self.form.locator("ha-yaml-editor, ha-code-editor")).to_have_count(
            0, **PATIENT
        )

    async def perform(self, name):
        await self.capture(f"{name}_filled")
        await self.page.get_by_role("button", name="Perform action").click()


async def fill_in_new_actions(editor):
    await go_to(editor.page, f"{editor.url}/config/tools/action")
    for name in ACTIONS:
        await editor.open_action(name)

    await editor.open_action("set_gradient")
    for colour in ("#ff0000", "#0000ff"):
        await editor.add_row(colour)
    await editor.perform("set_gradient")
    await editor.shows(lambda pixels: [pixels[0], pixels[-1]] == [RED, BLUE])

    await editor.open_action("set_pixels")
    await editor.add_row("#00ff00", "0-59")
    await editor.add_row("#0000ff", "1, 58-59")
    await editor.perform("set_pixels")
    await editor.shows(([GREEN, BLUE] + [GREEN] * 56 + [BLUE] * 2).__eq__)


async def edit_a_written_automation(editor):
    page, address = editor.page, f"{editor.url}/api/config/automation/config/written"
    target = {"entity_id": editor.chain["entity_id"]}
    actions = [{"action": f"brighttek.{n}", "target": target, "data": data} for n, data in WRITTEN]
    written = {"alias": "Written", "triggers": [], "actions": actions}
    await commands.fetch(address, editor.token, written)
    await go_to(page, f"{editor.url}/config/automation/edit/written")
    for number, (name, _) in enumerate(WRITTEN):
        await (
            page.locator("ha-automation-action-row h3").nth(number).click(position={"x": 9, "y": 9})
        )
        await expect(editor.form.get_by_text(TEXTS[name]["description"])).to_be_visible(**PATIENT)
        await editor.expect_only_fields()
        await editor.capture(f"written{number}")

    await editor.form.locator("ha-selector-object").get_by_role("button", name="Edit").click()
    await editor.fill_row("#00ff00", "3", "Save")
    await editor.add_row("#ff0000", "4")
    await editor.capture("written_edited")
    async with page.expect_response(lambda r: r.url == address and r.request.method == "POST"):
        await page.get_by_role("button", name="Save").filter(visible=True).last.click()
    saved = (await commands.fetch(address, editor.token))["actions"]
    assert saved[:-1] == actions[:-1]

    services = f"{editor.url}/api/services/automation"
    await commands.fetch(f"{services}/reload", editor.token, {})
    await commands.fetch(f"{services}/trigger", editor.token, {"entity_id": "automation.written"})
    await editor.shows(([RED, BLUE, BLUE, GREEN, RED] + [BLACK] * 55).__eq__)


async def test_actions_are_filled_in_without_yaml_and_written_ones_are_kept(tmp_path):
    async with (
        commands.demonstrating(tmp_path, program("brighttek"), "demo") as demo,
        new_page() as page,
    ):
        editor = Editor(page, demo, tmp_path)
        await fill_in_new_actions(editor)
        await edit_a_written_automation(editor)
    assert "ERROR" not in (tmp_path / "demo/config/console.log").read_text()
