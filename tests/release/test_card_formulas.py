"""The card's pickers and formula editor, in a browser on the demo.

Screenshots are left in the test's temporary folder.
"""

import re

import pytest
from playwright.async_api import expect

from tests.support import commands
from tests.support.browser import go_to, new_page
from tests.support.card import PATIENT, Card, eventually
from tests.support.rig import program

pytestmark = [pytest.mark.release, pytest.mark.timeout(480)]
GREEN, BLUE = [0, 255, 0], [0, 0, 255]
MARKUP = "<img src=x onerror=alert(1)>"
SHOW_CARD = """async (app, entity) => {
    const view = {type: "sections", sections: [{cards: [{type: "custom:brighttek-card", entity}]}]};
    const url_path = "one-card";
    await app.hass.callWS({type: "lovelace/dashboards/create", url_path, title: "Card"});
    await app.hass.callWS({type: "lovelace/config/save", url_path, config: {views: [view]}});
}"""


class Visit:
    def __init__(self, page, demo, folder):
        self.page, self.demo, self.folder = page, demo, folder
        self.url, self.token = (demo["home_assistant"][key] for key in ("url", "token"))
        self.chain = demo["chains"][0]
        self.card = Card(page)

    def field(self, name):
        return self.card.root.get_by_label(name, exact=True).and_(
            self.page.locator("input, textarea")
        )

    async def capture(self, name):
        assert await self.card.overflowing() == []
        for scheme in ("dark", "light"):
            await self.page.emulate_media(color_scheme=scheme)
            await self.card.root.screenshot(path=self.folder / f"{name}_{scheme}.png")

    async def is_all(self, colour):
        await commands.shows(self.demo["viewer_url"], self.chain["pin"], ([colour] * 60).__eq__)

    async def runs(self, effect):
        address = f"{self.url}/api/states/{self.chain['entity_id']}"
        await eventually(
            lambda: commands.fetch(address, self.token),
            lambda s: s["attributes"]["effect"] == effect,
        )

    async def marks(self, name):
        await expect(self.card.button(name)).to_have_attribute("aria-pressed", "true", **PATIENT)

    async def pictures(self, name, image):
        picture = self.card.button(name).locator(".picture")
        await expect(picture).to_have_css("background-image", re.compile(image), **PATIENT)


async def choose(visit):
    card, keyboard = visit.card, visit.page.keyboard
    await card.section("Effects").click()
    await visit.pictures("Aurora", "effects.webp")
    await visit.capture("effects")
    await visit.field("Search").fill("clou")
    await expect(card.root.locator(".tile:visible")).to_have_count(1)
    for key in ("Tab", "Enter"):
        await keyboard.press(key)
    await visit.runs("Clouds")
    await visit.marks("Clouds")

    await card.button("Palettes").click()
    await visit.pictures("Candy", r"gradient.*rgb\(255, 0, 32\)")
    await card.button("Candlelight").focus()
    for key in ("ArrowRight", "Space"):
        await keyboard.press(key)
    await visit.marks("Candy")
    await visit.capture("palettes")


async def write(visit):
    card, formula = visit.card, visit.field("Formula")
    await card.section("Formula").click()
    await expect(visit.field("Name")).to_have_value("Clouds (copy)", **PATIENT)
    await visit.capture("formula")
    await formula.fill("rgb(0, 1, 0)")
    await visit.is_all(GREEN)
    await formula.fill(f"# {MARKUP}\nrgb(0, 0, qux)")
    await card.says("Line 2, column 11")
    await expect(card.root.locator("mark")).to_have_text("q")
    await visit.capture("mistake")
    await visit.is_all(GREEN)
    await card.button("Discard").click()
    await visit.runs("Clouds")
    await expect(formula).to_have_value(re.compile("Banks of cloud"), **PATIENT)

    await formula.fill("rgb(0, 0, 1)")
    await visit.field("Name").fill(MARKUP)
    await card.button("Save").click()
    await card.says(f"Saved as “{MARKUP}”")
    await visit.runs(MARKUP)
    await visit.is_all(BLUE)


async def leave(visit):
    card = visit.card
    for go in (card.section("Effects").click, visit.page.reload):
        await visit.field("Formula").fill("rgb(0, 1, 0)")
        await visit.is_all(GREEN)
        await go()
        await visit.is_all(BLUE)
        await visit.runs(MARKUP)
        await card.section("Formula").click()
        await expect(visit.field("Name")).to_have_value(MARKUP, **PATIENT)
    await card.section("Effects").click()
    await visit.pictures(MARKUP, "data:image/png")
    await visit.marks(MARKUP)
    await visit.capture("own")


async def test_effects_are_chosen_from_pictures_and_a_formula_shows_while_it_is_typed(tmp_path):
    async with (
        commands.demonstrating(tmp_path, program("brighttek"), "demo") as demo,
        new_page(360, 1000) as page,
    ):
        visit = Visit(page, demo, tmp_path)
        await commands.turn_all_red(demo)
        await go_to(page, visit.url)
        await page.wait_for_function("document.querySelector('home-assistant')?.hass?.user")
        await page.locator("home-assistant").evaluate(SHOW_CARD, visit.chain["entity_id"])
        await go_to(page, f"{visit.url}/one-card")
        for part in (choose, write, leave):
            await part(visit)
    assert "ERROR" not in (tmp_path / "demo/config/console.log").read_text()
