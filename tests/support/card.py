"""The dashboard card in a browser, as a user sees and works it."""

import asyncio
import json

import aiohttp
import numpy as np
from playwright.async_api import expect

PATIENT = {"timeout": 120_000}
DASHBOARD = "card-test"
# Finds the opaque patches on the canvas, in reading order, knowing nothing of the card's layout.
_READ_LEDS = """canvas => {
    const {width, height} = canvas;
    const {data} = canvas.getContext("2d").getImageData(0, 0, width, height);
    const box = canvas.getBoundingClientRect();
    const bands = (length, isFilled) => {
        const middles = [];
        for (let at = 0, start = 0; at <= length; at++) {
            if (at < length && isFilled(at)) continue;
            if (at > start) middles.push((start + at) >> 1);
            start = at + 1;
        }
        return middles;
    };
    const isOpaque = (x, y) => data[4 * (y * width + x) + 3] == 255;
    const xs = [...Array(width).keys()];
    return bands(height, y => xs.some(x => isOpaque(x, y))).map(y =>
        bands(width, x => isOpaque(x, y)).map(x => ({
            x: box.left + (x + 0.5) * box.width / width,
            y: box.top + (y + 0.5) * box.height / height,
            rgb: [...data.slice(4 * (y * width + x), 4 * (y * width + x) + 3)],
        })));
}"""
_OVERFLOWING = """card => {
    const within = node => [...node.children, ...(node.shadowRoot?.children ?? [])]
        .flatMap(child => [child, ...within(child)]);
    const {left, right} = card.getBoundingClientRect();
    return [card, ...within(card)].filter(element => {
        const box = element.getBoundingClientRect();
        return box.width > 1 && (box.left < left || box.right > Math.min(right, innerWidth));
    }).map(element => element.outerHTML.slice(0, 80));
}"""


async def eventually(read, condition):
    """Wait until what an async function returns meets a condition. A failure shows the last."""
    deadline = asyncio.get_running_loop().time() + 120
    while not condition(value := await read()):
        assert asyncio.get_running_loop().time() < deadline, value
        await asyncio.sleep(0.05)
    return value


def hues(colours):
    """Return a letter for each colour: its strongest channel, or a dot for a grey."""
    return "".join("rgb"[np.argmax(rgb)] if np.ptp(rgb) else "." for rgb in colours)


async def add_dashboard(hass, views):
    """Make a dashboard with a view of cards for each path."""
    await hass.ask("lovelace/dashboards/create", url_path=DASHBOARD, title="Cards")
    config = [
        {"path": path, "title": path, "type": "sections", "sections": [{"cards": cards}]}
        for path, cards in views.items()
    ]
    await hass.ask("lovelace/config/save", url_path=DASHBOARD, config={"views": config})


def logged_in(url, token):
    """Return the storage of a browser that has logged in, and cached nothing."""
    tokens = {"hassUrl": url, "access_token": token, "expires": 10**13}
    stored = [{"name": "hassTokens", "value": json.dumps(tokens)}]
    return {"cookies": [], "origins": [{"origin": url, "localStorage": stored}]}


async def add_reader(hass):
    """Add a user who may only look, and return their token."""
    made = await hass.ask("config/auth/create", name="Guest", group_ids=["system-read-only"])
    client = {"client_id": f"{hass.url}/"}
    login = {"handler": ["trusted_networks", None], "redirect_uri": f"{hass.url}/"}
    flow = (await hass.rest("/auth/login_flow", client | login))["flow_id"]
    done = await hass.rest(f"/auth/login_flow/{flow}", client | {"user": made["user"]["id"]})
    grant = client | {"grant_type": "authorization_code", "code": done["result"]}
    async with aiohttp.request("POST", f"{hass.url}/auth/token", data=grant) as reply:
        return (await reply.json())["access_token"]


class Subscriptions:
    """The ids of a page's `brighttek/watch` commands that it has not ended, and its actions."""

    def __init__(self, page):
        self.open, self.actions = set(), []
        page.on("websocket", self._follow)

    def _follow(self, socket):
        self.open.clear()
        socket.on("framesent", lambda text: self._note(json.loads(text)))

    def _note(self, message):
        if message["type"] == "brighttek/watch":
            self.open.add(message["id"])
        elif message["type"] == "unsubscribe_events":
            self.open.discard(message["subscription"])
        elif message["type"] == "call_service":
            self.actions.append(message["service"])


class Card:
    def __init__(self, page, number=0):
        self.page = page
        self.root = page.locator("brighttek-card").nth(number)
        self.power = self.root.get_by_role("switch", name="Power")

    def button(self, name):
        return self.root.get_by_role("button", name=name, exact=True)

    def section(self, name):
        return self.root.locator("[aria-expanded]").filter(has_text=name)

    def slider(self, name):
        return self.root.get_by_role("slider", name=name)

    async def says(self, text):
        await expect(self.root.get_by_text(text).first).to_be_visible(**PATIENT)

    async def does_not_say(self, text):
        await expect(self.root.get_by_text(text)).to_be_hidden(**PATIENT)

    async def rows(self):
        return await self.root.locator("canvas.leds").evaluate(_READ_LEDS)

    async def leds(self):
        return [led for row in await self.rows() for led in row]

    async def colours(self):
        return [led["rgb"] for led in await self.leds()]

    async def shows(self, wanted):
        """Wait until the preview has these `hues`."""
        return await eventually(self.colours, lambda colours: hues(colours) == wanted)

    async def start_painting(self):
        """Return the LEDs, once they have grown for it."""
        before = await self.leds()
        await self.section("Paint").click()
        return await eventually(self.leds, lambda leds: leds[1]["x"] > before[1]["x"] + 1)

    async def overflowing(self):
        return await self.root.evaluate(_OVERFLOWING)
