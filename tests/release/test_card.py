"""The card from the zip, in a browser, in the oldest and the newest Home Assistant.

Screenshots are left in the test's temporary folder.
"""

import contextlib
import re
import sys

import numpy as np
import pytest
from playwright.async_api import expect

from bridge_firmware.cli.demo import home_assistant, setup
from bridge_firmware.simulator.bridge import DDP_PORT, free_port
from custom_components.brighttek.leds.shape import Shape
from tests.support import packets
from tests.support.browser import new_page
from tests.support.card import (
    DASHBOARD,
    PATIENT,
    Card,
    Subscriptions,
    add_dashboard,
    add_reader,
    eventually,
    hues,
    logged_in,
)
from tests.support.firmware import released, stored_layout
from tests.support.rig import SHELF, chain, colours, until

pytestmark = [pytest.mark.release, pytest.mark.timeout(1800)]
MARKUP = "<img src=x onerror=alert(1)>"
CHAINS = (
    chain(zones=[("Left", 0, 19), (MARKUP, 40, 59)], ddp_offset=0),
    chain(pixels=48, name="Panel", pin=5, shape=Shape(kind="matrix", width=8, serpentine=True)),
    chain(pixels=600, name="Eaves", pin=6, budget_ma=2000),
)
OLD_CHAIN = chain(name="Porch", pin=7)
PHONE = {"viewport": {"width": 360, "height": 740}, "has_touch": True, "is_mobile": True}
SPACER = {"type": "markdown", "content": "Line\n\n" * 150}


def card(entity, **options):
    return {"type": "custom:brighttek-card", "entity": entity, **options}


VIEWS = {
    "shelf": [card(SHELF), SPACER],
    "panel": [card("light.panel", name=MARKUP)],
    "eaves": [card("light.eaves")],
    "odd": [card("light.porch"), card("light.gone"), card("number.shelf_effect_speed"), card("")],
}


class Visit:
    """A page on the dashboard, with what lies behind it."""

    def __init__(self, page, hass, bridge, folder):
        self.page, self.hass, self.bridge, self.folder = page, hass, bridge, folder
        self.card = Card(page)
        self.sent = Subscriptions(page)

    @contextlib.asynccontextmanager
    async def another(self, token=None, excused=(), **options):
        """Yield a visit from a browser that has cached nothing."""
        state, errors = logged_in(self.hass.url, token or self.hass.token), []
        browser = self.page.context.browser
        page = await browser.new_page(storage_state=state, service_workers="block", **options)
        page.set_default_timeout(PATIENT["timeout"])
        page.on("pageerror", lambda error: errors.append(str(error)))
        yield Visit(page, self.hass, self.bridge, self.folder)
        await page.close()
        assert [e for e in errors if not any(re.fullmatch(each, e) for each in excused)] == []

    async def load(self, view):
        await self.page.goto(f"{self.hass.url}/{DASHBOARD}/{view}")
        await self.card.says(re.compile(r"\d+ pixels|\d+ × \d+"))

    async def switch_to(self, view):
        await self.page.get_by_role("tab", name=view).click()

    async def call(self, action, entity_id=SHELF, **data):
        path = f"/api/services/{action.replace('.', '/')}"
        await self.hass.rest(path, {"entity_id": entity_id, **data})

    async def wire(self, condition, pin=4):
        async def pixels():
            return self.bridge.strips[pin].pixels.astype(int)

        return await eventually(pixels, condition)

    async def wire_is(self, wanted, pin=4):
        return await self.wire(lambda pixels: hues(pixels) == wanted, pin)

    async def capture(self, name):
        await self.page.screenshot(path=self.folder / f"{name}.png", animations="disabled")


def errors_in(config):
    """Return the errors in the log, except the one that the test provokes."""
    return re.findall(r".*ERROR(?!.*No painting).*", (config / "console.log").read_text())


async def the_preview_is_the_wire(visit):
    card = visit.card
    await visit.load("shelf")
    await card.shows("." * 60)
    await visit.call("brighttek.set_pixels", pixels=["red", "lime", "black", "blue", "blue"] * 12)
    await card.shows(hues(await visit.wire_is("rg.bb" * 12)))

    await visit.call("brighttek.set_pixels", pixels=[[80 + 2 * i, 0, 0] for i in range(60)])
    wire = await visit.wire_is("r" * 60)
    reds = np.array(await card.shows("r" * 60))[:, 0]
    assert np.corrcoef(wire[:, 0], reds)[0, 1] > 0.95
    await visit.call("light.turn_on", color_name="blue", brightness=1)
    assert all(blue > 2 * red for red, _, blue in await card.shows("b" * 60))

    await visit.switch_to("panel")
    await visit.call("brighttek.set_pixels", "light.panel", pixels={"0-2": "red", "8": "blue"})
    rows = (await visit.wire_is("rrr" + "." * 12 + "b" + "." * 32, 5)).reshape(6, 8, 3)
    rows[1::2] = rows[1::2, ::-1]
    await card.shows(hues(rows.reshape(-1, 3)))
    assert [len(row) for row in await card.rows()] == [8] * 6
    await expect(card.root.get_by_role("heading")).to_have_text(MARKUP)

    await visit.switch_to("eaves")
    halves = {"0-300": "red", "301-599": "blue"}
    await visit.call("brighttek.set_pixels", "light.eaves", pixels=halves)
    await card.shows(hues(await visit.wire_is("r" * 301 + "b" * 299, 6)))
    await card.says("Dimmed by the current limit")
    await visit.capture("long")
    await card.power.click()
    await card.does_not_say("Dimmed by the current limit")
    await visit.switch_to("shelf")


async def each_control_changes_the_wire(visit):
    card = visit.card
    await card.slider("Brightness").fill("100")
    await visit.wire(lambda pixels: colours(pixels) == {(0, 0, 255)})
    await card.slider("Colour").fill("120")
    await visit.wire_is("g" * 60)
    await card.slider("Saturation").fill("30")
    await visit.wire(lambda pixels: pixels.min() > 20)
    await card.slider("White").fill("1900")
    await visit.wire(lambda pixels: (pixels[:, 0] > 10 * pixels[:, 2]).all())
    await card.slider("Colour").fill("0")
    await visit.wire(lambda pixels: colours(pixels) == {(255, 0, 0)})
    await card.power.click()
    await visit.wire_is("." * 60)
    await expect(card.power).not_to_be_checked(**PATIENT)
    await card.power.click()
    await visit.wire_is("r" * 60)

    await card.button("Left").click()
    await card.slider("Colour").fill("240")
    await visit.wire_is("b" * 20 + "r" * 40)
    await card.button(MARKUP).click()
    await card.power.click()
    await visit.wire_is("b" * 20 + "r" * 20 + "." * 20)
    await card.button("Whole chain").click()


async def effects_are_picked_and_tuned(visit):
    card, bridge = visit.card, visit.bridge

    def bands(pixels):
        return len(re.findall("r+|g+|b+", hues(pixels)))

    async def change_per_s():
        started, before = bridge.time_s, await visit.wire(np.any)
        await bridge.advance(0.1)
        return abs(await visit.wire(np.any) - before).max() / (bridge.time_s - started)

    await card.section("Effects").click()
    await card.button("Rainbow").click()
    await visit.wire(lambda pixels: len(colours(pixels)) > 40 and bands(pixels) in (3, 4))
    await card.slider("Speed").fill("0")
    await eventually(change_per_s, lambda change: change < 100)
    await card.slider("Speed").fill("90")
    await eventually(change_per_s, lambda change: change > 600)
    await card.slider("Intensity").fill("100")
    await visit.wire(lambda pixels: bands(pixels) > 6)
    await visit.capture("effects")
    await card.button("Palettes").click()
    await card.root.get_by_role("searchbox").fill("oce")
    await card.button("Ocean").click()
    await visit.wire(lambda pixels: "r" not in hues(pixels))


async def a_held_slider_stays(visit):
    card, mouse = visit.card, visit.page.mouse
    slider = card.slider("Brightness")
    await visit.call("light.turn_on", color_name="red", brightness=255)
    await slider.hover()
    await mouse.down()
    await visit.wire(lambda pixels: hues(pixels) == "r" * 60 and pixels.max() < 100)
    held = await slider.input_value()
    await visit.call("light.turn_on", brightness_pct=10, effect="Fire")
    await card.says("On · Fire")
    await visit.page.wait_for_timeout(2000)  # A slider that was let go would have moved by now.
    assert await slider.input_value() == held
    await mouse.up()
    await expect(slider).to_have_value("10", **PATIENT)
    await visit.call("light.turn_on", color_name="blue", brightness=255)


async def a_mouse_and_keys_paint(visit):
    card, mouse, keys = visit.card, visit.page.mouse, visit.page.keyboard
    leds = await card.start_painting()
    await card.root.get_by_role("textbox", name="Picture's name").fill("Flag")
    await card.button("Save picture").click()
    await expect(card.root.get_by_role("alert")).to_contain_text("No painting", **PATIENT)
    await visit.capture("error")

    visit.sent.actions.clear()
    await mouse.move(leds[2]["x"], leds[2]["y"])
    await mouse.down()
    await mouse.move(leds[11]["x"], leds[11]["y"], steps=2)
    await mouse.up()
    await visit.wire_is("bb" + "r" * 10 + "b" * 48)
    assert 1 <= len(visit.sent.actions) <= 3
    await expect(card.root.get_by_role("alert")).to_have_count(0, **PATIENT)
    await card.button("Eraser").click()
    await mouse.click(leds[3]["x"], leds[3]["y"])
    painted = hues(await visit.wire_is("bbr." + "r" * 8 + "b" * 48))
    await card.button("Save picture").click()
    await card.says("“Flag” is now among")
    await visit.capture("paint")
    await card.button("Clear").click()
    await visit.wire_is("." * 60)
    await visit.call("light.turn_on", effect="Flag")
    await visit.wire_is(painted)

    await card.button(MARKUP).press("Enter")
    await card.button("Green").press("Space")
    await card.power.focus()
    for key in ("Tab", "ArrowRight", "Space", "ArrowRight", "ArrowRight", "Space"):
        await keys.press(key)
    await expect(card.root.get_by_text("Pixel 3", exact=True)).to_be_attached()
    await visit.wire_is(painted[:40] + "bgbg" + painted[44:])
    # These keys reach the whole chain's brightness, and turn it down.
    for key in ("Tab", "Enter", "Tab", "Tab", "Tab", "Home"):
        await keys.press(key)
    await visit.wire_is("." * 60)
    await keys.press("End")
    await visit.wire(lambda pixels: pixels.max() == 255)
    await card.section("Colour").click()


async def signals_and_streams_are_named(visit):
    card = visit.card
    await visit.call("light.turn_on", color_name="blue")
    await visit.call("brighttek.show_signal", name=MARKUP, color="red", pixels="25-29")
    await card.shows("b" * 25 + "r" * 5 + "b" * 30)
    await card.says(f"Signal: {MARKUP}")
    await expect(card.root.locator("img[src=x]")).to_have_count(0)

    async def stream():
        packets.send(visit.bridge.ports[DDP_PORT], packets.ddp(b"\0\xff\0" * 60))
        return await card.root.get_by_text("Showing a stream").is_visible()

    await eventually(stream, bool)
    await visit.capture("marks")
    await card.does_not_say("Showing a stream")


async def only_a_card_in_sight_is_fed(visit):
    page, sent = visit.page, visit.sent
    hide = """hidden => {
        Object.defineProperty(document, "hidden", {value: hidden, configurable: true});
        document.dispatchEvent(new Event("visibilitychange"));
    }"""
    assert len(sent.open) == 1  # The other views have ended their subscriptions.
    await page.get_by_text("Line", exact=True).last.scroll_into_view_if_needed()
    await until(lambda: not sent.open)
    await visit.call("light.turn_on", color_name="lime")
    await visit.card.root.scroll_into_view_if_needed()
    await visit.card.shows("g" * 25 + "r" * 5 + "g" * 30)
    await page.evaluate(hide, True)  # A headless browser never hides a tab by itself.
    await until(lambda: not sent.open)
    await page.evaluate(hide, False)
    await until(lambda: len(sent.open) == 1)


async def it_fits_a_phone_and_takes_a_finger(visit):
    card = visit.card
    await visit.load("shelf")
    for section, sign in (("Effects", "Rainbow"), ("Formula", "Save"), ("Colour", "Saturation")):
        await card.section(section).tap()
        await card.says(sign)
        assert await card.overflowing() == []
        await visit.capture(f"phone_{section.lower()}")
    await card.start_painting()
    assert await card.overflowing() == []
    await card.button("Blue").tap()
    leds = await card.leds()
    columns = len((await card.rows())[0])
    touch = await visit.page.context.new_cdp_session(visit.page)
    stroke = [("touchStart", 3 * columns), ("touchMove", columns), ("touchMove", 0)]
    for kind, index in stroke:  # The stroke goes upwards, which could scroll the page.
        point = {"x": leds[index]["x"], "y": leds[index]["y"]}
        await touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [point]})
    await touch.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    await visit.wire(lambda pixels: hues(pixels[[0, 1, columns, 3 * columns]]) == "bgbb")
    assert (await card.leds())[0]["y"] == leds[0]["y"]
    await visit.capture("phone_paint")


async def odd_cases_are_explained(visit, old_bridge):
    page, card = visit.page, visit.card
    await visit.switch_to("odd")
    await card.says("The bridge has older firmware")
    await card.slider("Colour").fill("240")
    await until(lambda: hues(old_bridge.strips[OLD_CHAIN.pin].pixels) == "b" * 60)
    await Card(page, 1).says("light.gone does not exist")
    await Card(page, 2).says("number.shelf_effect_speed is not a Brighttek light")
    await Card(page, 3).says("Choose a Brighttek light")
    await visit.capture("odd")


async def it_outlasts_the_bridge_and_home_assistant(visit, entry_id):
    card, hass = visit.card, visit.hass
    await visit.load("shelf")
    await visit.bridge.power_off()
    await card.says("The bridge is away")
    await card.shows("." * 60)
    await expect(card.power).to_be_disabled(**PATIENT)
    await visit.capture("away")
    await visit.bridge.power_on()
    await card.does_not_say("The bridge is away")

    hass.process.terminate()
    await hass.process.wait()
    assert errors_in(hass.config) == []
    await hass.start()
    await hass.log_in()
    await setup.entities(hass, entry_id)
    await visit.call("brighttek.clear_signal")
    await visit.call("light.turn_on", color_name="red")
    await card.shows("r" * 60)


async def it_is_suggested_and_has_an_editor(visit):
    page = visit.page
    suggest = """id => customCards.find(card => card.type == "brighttek-card")
        .getEntitySuggestion(document.querySelector("home-assistant").hass, id)"""
    assert await page.evaluate(suggest, SHELF) == {"config": card(SHELF)}
    assert await page.evaluate(suggest, "number.shelf_effect_speed") is None
    await page.goto(f"{visit.hass.url}/{DASHBOARD}/eaves?edit=1")
    await page.locator("hui-card-edit-mode").first.click()
    dialog = page.locator("hui-dialog-edit-card")
    await dialog.get_by_role("textbox", name="Name").fill("Roof")
    await expect(dialog.get_by_role("heading", name="Roof")).to_be_visible(**PATIENT)
    await visit.capture("editor")


async def a_reader_only_looks(visit):
    await visit.load("shelf")
    await visit.card.says("View only")
    await visit.card.shows("r" * 60)
    await expect(visit.card.power).to_be_disabled()
    await expect(visit.card.slider("Brightness")).to_be_disabled()
    await expect(visit.card.section("Formula")).to_be_hidden()


@pytest.fixture(params=["oldest", "newest"])
def python(request):
    return sys.executable if request.param == "oldest" else request.getfixturevalue("newest_python")


async def test_the_card_shows_and_controls_real_chains(python, config, start_bridge, tmp_path):
    bridge = await start_bridge(*CHAINS, key=None, files={"data/layout": stored_layout(CHAINS)})
    files = {"data/layout": stored_layout([OLD_CHAIN])}
    old_bridge = await start_bridge(OLD_CHAIN, key=None, files=files, firmware=released())
    async with home_assistant.running(str(python), config, free_port()) as hass, new_page() as page:
        for each in (old_bridge, bridge):
            entry_id = await setup.add_bridge(hass, each.port, each.options.mac)
            await setup.entities(hass, entry_id)
        await add_dashboard(hass, VIEWS)
        visit = Visit(page, hass, bridge, tmp_path)
        await the_preview_is_the_wire(visit)
        await each_control_changes_the_wire(visit)
        await effects_are_picked_and_tuned(visit)
        await a_held_slider_stays(visit)
        await a_mouse_and_keys_paint(visit)
        await signals_and_streams_are_named(visit)
        await only_a_card_in_sight_is_fed(visit)
        await odd_cases_are_explained(visit, old_bridge)
        async with visit.another(**PHONE, color_scheme="dark") as phone:
            await it_fits_a_phone_and_takes_a_finger(phone)
        await it_is_suggested_and_has_an_editor(visit)
        await page.goto("about:blank")
        # After a restart, Home Assistant's own page may leave a refused command uncaught, or a
        # part of itself that it asked for meanwhile.
        async with visit.another(
            excused=["Object", "Failed to fetch .*/frontend_latest/.*"]
        ) as lasting:
            await it_outlasts_the_bridge_and_home_assistant(lasting, entry_id)
        for _ in range(20):
            async with visit.another() as cold:
                await cold.load("panel")
        async with visit.another(await add_reader(hass)) as reader:
            await a_reader_only_looks(reader)
    assert errors_in(config) == []
