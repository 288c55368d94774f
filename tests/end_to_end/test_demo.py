"""`scripts/demo`, through its scripting interface and in a browser."""

import re
from pathlib import Path

import pytest
from playwright.async_api import expect

from custom_components.brighttek.leds import catalogue
from tests.support import commands, packets
from tests.support.browser import new_page
from tests.support.rig import ROOT, until


def processes_in(folder):
    found = []
    for link in Path("/proc").glob("[0-9]*/cwd"):
        try:
            found += [link.parent.name] if link.readlink().is_relative_to(folder) else []
        except OSError:
            continue
    return found


def is_lit(pixels):
    return any(map(any, pixels))


async def see_the_first_looks(demo):
    """All are lit, and no two alike. The matrix is then turned off, for the next run to keep."""
    url, token = demo["home_assistant"]["url"], demo["home_assistant"]["token"]
    effects = set()
    for bridge in (demo, demo["matrix"]):
        for chain in bridge["chains"]:
            await commands.shows(bridge["viewer_url"], chain["pin"], is_lit)
            state = await commands.fetch(f"{url}/api/states/{chain['entity_id']}", token)
            assert state["state"] == "on"
            effects.add(state["attributes"]["effect"])
    assert len(effects) == 6
    await commands.fetch(f"{url}/api/services/light/turn_off", token, {"entity_id": "light.matrix"})


async def look_at_the_pages(demo):
    async with new_page() as page:
        await page.goto(demo["home_assistant"]["url"])
        cards = page.locator("brighttek-card")
        lights = cards.filter(has_text=re.compile(r"\w+ (4017|4020|2020|4516|3535)|Matrix"))
        await expect(lights.filter(has=page.locator("canvas"))).to_have_count(6, timeout=60_000)

        await page.goto(demo["viewer_url"])
        await expect(page.locator(".verdict")).to_have_text(["Within the datasheet"] * 5)
        await expect(page.locator(".first").first).to_have_text("255, 0, 0")
        reds = await page.locator(".leds").first.evaluate(
            """canvas => canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height)
                .data.filter((v, i, all) => i % 4 == 0 && v > 200 && all[i + 1] < 50).length"""
        )
        assert reds > 60 * 50


async def light_the_matrix(matrix):
    """Stream to the first pixel of the second row, which is that row's last LED."""
    (chain,) = matrix["chains"]
    assert (chain["entity_id"], chain["shape"]["width"]) == ("light.matrix", 16)

    def is_shown(pixels):
        packets.send(chain["ddp_port"], packets.ddp(b"\0\0\xff", 3 * 16))
        return [led for led, pixel in enumerate(pixels) if any(pixel)] == [31]

    described = await commands.shows(matrix["viewer_url"], chain["pin"], is_shown)
    assert described["shape"]["leds"][31] == 16


async def fade_and_save(demo, image):
    """Run effects on all five parts until their states are saved, and then go back to red."""
    url, token = demo["home_assistant"]["url"], demo["home_assistant"]["token"]
    lights = [chain["entity_id"] for chain in demo["chains"]]
    look = {"entity_id": lights, "effect": "Plasma", "transition": 1}
    await commands.fetch(f"{url}/api/services/light/turn_on", token, look)
    await until(lambda: image.read_bytes().count(b'Plasma", 50, 50') == 5, 60)
    await commands.turn_all_red(demo)
    before = image.read_bytes()
    await until(lambda: image.read_bytes() != before, 60)
    await commands.expect_all_red(demo)


@pytest.mark.timeout(480)
@pytest.mark.release
async def test_the_demo_lights_five_chains_stops_its_children_and_resumes(tmp_path):
    state = tmp_path / "demo"
    async with commands.demonstrating(tmp_path, ROOT / "scripts/demo") as demo:
        assert (state / "demo.json").stat().st_mode & 0o777 == 0o600
        assert {(c["part"], c["pixels"], c["max_current_ma"]) for c in demo["chains"]} == {
            (part.number, 60, 1500) for part in catalogue.PARTS
        }
        await see_the_first_looks(demo)
        await commands.turn_all_red(demo)
        first = demo["chains"][0]
        capture = await commands.fetch(f"{demo['viewer_url']}/pins/{first['pin']}.vcd")
        assert capture.count("\n1!") >= 2 * 60 * 24
        await look_at_the_pages(demo)

        packets.send(first["ddp_port"], packets.ddp(b"\0\0\xff" * 60, first["ddp_offset"]))
        await commands.shows(demo["viewer_url"], first["pin"], ([[0, 0, 255]] * 60).__eq__)
        await commands.expect_all_red(demo)
        await fade_and_save(demo, state / "bridge/flash.bin")
        await light_the_matrix(demo["matrix"])
        assert len(processes_in(tmp_path)) == 4
    assert processes_in(tmp_path) == []
    assert "ERROR" not in (state / "config/console.log").read_text()

    async with commands.demonstrating(tmp_path, ROOT / "scripts/demo") as again:
        assert again["bridge"]["key"] == demo["bridge"]["key"]
        assert [c["entities"] for c in again["chains"]] == [c["entities"] for c in demo["chains"]]
        await commands.expect_all_red(again)
        await commands.shows(again["matrix"]["viewer_url"], 4, lambda pixels: not is_lit(pixels))
        await light_the_matrix(again["matrix"])
    assert "ERROR" not in (state / "config/console.log").read_text()
