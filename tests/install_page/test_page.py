"""The install page in Chromium, with the real ESP Web Tools."""

import contextlib
import zlib
from pathlib import Path

import pytest
from aiohttp import web
from aiohttp.test_utils import TestServer
from playwright.async_api import expect

from bridge_firmware.device.bridge import VERSION
from tests.support.browser import new_page

from . import stock

_FETCH_PARTS = """async installer => {
    const address = new URL(installer.manifest, location);
    const [build] = (await (await fetch(address)).json()).builds;
    const size = async part => (await (await fetch(new URL(part.path, address))).blob()).size;
    return [installer.manifest, await Promise.all(build.parts.map(size))];
}"""


@contextlib.asynccontextmanager
async def opened(site, plugged_in=False, **size):
    """Yield the page. It may ask only its own server, and only for files that are there."""
    app = web.Application()
    app.router.add_static("/", site.parent)
    asked, statuses = [], set()
    async with TestServer(app) as server, new_page(**size) as page:
        page.on("request", lambda request: asked.append(request.url))
        page.on("response", lambda response: statuses.add(response.status))
        if plugged_in:
            await page.add_init_script(path=Path(__file__).with_name("serial_board.js"))
        folder = str(server.make_url(f"/{site.name}/"))
        await page.goto(f"{folder}index.html")
        yield page
    assert [url for url in asked if not url.startswith(folder)] == []
    assert statuses <= {200, 304}


@pytest.mark.slow
async def test_the_page_warns_and_offers_each_board_on_a_narrow_screen(site, tmp_path):
    async with opened(site, width=360, height=740) as page:
        connect = page.get_by_role("button", name="Connect")
        await expect(connect).to_be_visible()
        await expect(connect).to_be_disabled()
        await expect(page.get_by_role("note")).to_contain_text("loses its key, chains")
        await expect(page.get_by_text(f"Version {VERSION}")).to_be_visible()
        assert await page.evaluate("document.documentElement.scrollWidth") <= 360
        source = page.get_by_role("link", name="Source")
        await expect(source).to_have_attribute("href", "https://github.com/someone/lights")
        await page.screenshot(path=tmp_path / "phone.png", full_page=True)

        loaded = []
        for choice in await page.get_by_role("radio").all():
            await choice.check()
            loaded.append(await page.locator("esp-web-install-button").evaluate(_FETCH_PARTS))
        assert loaded == [
            [f"{board}.json", [len(stock.micropython(board)), 2 << 20]] for board in stock.BOARDS
        ]
        await expect(connect).to_be_enabled()

        await page.add_init_script("delete Navigator.prototype.serial")
        await page.reload()
        await expect(page.get_by_text("This browser cannot reach USB ports")).to_be_visible()
        await expect(connect).to_be_hidden()


@pytest.mark.slow
async def test_a_bridge_in_use_is_warned_then_flashed_and_led_to_home_assistant(site):
    async with opened(site, plugged_in=True) as page:
        dialog = page.locator("ewt-install-dialog")
        await page.get_by_role("radio", name="with octal PSRAM").check()
        await page.get_by_role("button", name="Connect").click()
        await expect(dialog.get_by_text("Change Wi-Fi")).to_be_visible(timeout=30_000)
        await dialog.get_by_text("Install Brighttek firmware").click()
        await expect(dialog.get_by_text("All data on the device will be erased")).to_be_visible()
        assert await page.evaluate("board") == {"erased": False, "written": [], "network": "Old"}

        await dialog.get_by_role("button", name="Install").click()
        await dialog.get_by_role("button", name="Next").click()
        board = await page.evaluate("board")
        assert board["erased"]
        written = {
            part["offset"]: zlib.decompress(part["deflated"].encode("latin-1")).rstrip(b"\xff")
            for part in board["written"]
        }
        assert written == {
            0: (site / "images/micropython-esp32s3-octal.bin").read_bytes().rstrip(b"\xff"),
            0x200000: (site / "images/files-xtensawin.bin").read_bytes().rstrip(b"\xff"),
        }

        await dialog.get_by_label("Password").fill("correct horse")
        await dialog.get_by_role("button", name="Connect").click()
        onward = dialog.locator("ew-list-item", has_text="Add to Home Assistant")
        assert (await onward.get_attribute("href")).endswith("?domain=brighttek")
        assert await page.evaluate("board.network") == "Home"
