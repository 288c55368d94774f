"""Headless Chromium, kept to loopback."""

import contextlib
import itertools
import re

from playwright.async_api import Error, async_playwright, expect

from .rig import program

# A key, a placeholder or an error in place of a text.
UNTRANSLATED = r"\b[a-z]+_[a-z_]+\b|component\.|\{\w+\}|Translation \w+|formatjs"


@contextlib.asynccontextmanager
async def new_page(width=1280, height=900):
    """Yield a page. A script's uncaught error fails the test."""
    errors = []
    async with async_playwright() as playwright:
        browser = await playwright.chromium.launch(
            executable_path=program("chromium"),
            args=["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1", "--no-proxy-server"],
        )
        size = {"width": width, "height": height}
        page = await browser.new_page(viewport=size, locale="en-GB", service_workers="block")
        page.set_default_timeout(60_000)
        # Home Assistant would fetch other integrations' icons from the internet.
        await page.route(re.compile("/api/brands/(?!.*brighttek)"), lambda route: route.abort())
        page.on("pageerror", lambda error: errors.append(str(error)))
        yield page
        await browser.close()
    assert errors == []


async def go_to(page, url):
    """Load an address. A dialog that is closing steps back in the history, which can abort that."""
    try:
        await page.goto(url)
    except Error as error:
        if not re.search("ERR_ABORTED|interrupted by another navigation", error.message):
            raise
        await page.goto(url)


class Dialog:
    """The dialog of a flow in Home Assistant."""

    def __init__(self, page, folder):
        self.page = page
        self.folder = folder
        self.root = page.locator("dialog-data-entry-flow")
        self._paths = (folder / f"step{number:02}.png" for number in itertools.count(1))

    async def shows(self, text):
        """Wait for a step, take its screenshot, and check that all of it is translated."""
        await expect(self.root.get_by_text(text).first).to_be_visible(timeout=30_000)
        await self.page.wait_for_timeout(500)  # This lets animations end.
        await self.page.screenshot(path=next(self._paths))
        assert re.findall(UNTRANSLATED, await self.root.aria_snapshot()) == []

    async def close(self):
        await self.root.get_by_role("button", name="Close").click()
        await expect(self.root.get_by_role("dialog")).to_be_hidden()

    async def choose(self, field, option):
        await self.root.locator("ha-selector-select").filter(has_text=field).first.click()
        await self.page.get_by_text(option).filter(visible=True).last.click()

    async def submit(self, button, fields=None):
        for label, value in (fields or {}).items():
            role = "textbox" if isinstance(value, str) else "spinbutton"
            await self.root.get_by_role(role, name=label).fill(str(value))
        await self.root.get_by_text(button, exact=True).last.click()
