"""Changing a bridge's network from Home Assistant, and on the bridge's own access point."""

import asyncio
import json
import logging
import re
from urllib.parse import urlencode

import pytest
from playwright.async_api import expect

from bridge_firmware.simulator.bridge import FORM_PORT, Network
from custom_components.brighttek.client import RefusedError
from custom_components.brighttek.text.markdown import plain
from tests.support import firmware
from tests.support.browser import new_page
from tests.support.flows import TEXTS, Flow, resume
from tests.support.rig import chain, colours, program, until

ODD = Network('Zoë\'s "Café" <b> 🏠', "pass & wörd=%41 🔑")
GUESTS = Network("Guests", "for visitors", reachable=False)


def stored(bridge, name="data/wifi"):
    header = json.loads(bridge.flash.read(name).splitlines()[0])
    return header["ssid"], header["password"]


async def settings(rig):
    manager = rig.hass.config_entries.options
    return Flow(manager, TEXTS["options"], await manager.async_init(rig.entry.entry_id))


async def start_joining(flow, network):
    fields = {"ssid": network.ssid, "password": network.password}
    result = await flow.manager.async_configure(flow.result["flow_id"], fields)
    assert flow.texts["progress"][result["progress_action"]]


async def ended(flow):
    """Return the step after the wait."""
    flow_id = flow.result["flow_id"]
    await until(lambda: flow.manager.async_get(flow_id)["step_id"] != "joining", 60)
    return await resume(flow.manager, flow.texts, flow_id)


async def send(bridge, request):
    reader, writer = await asyncio.open_connection("127.0.0.1", bridge.ports[FORM_PORT])
    writer.write(request)
    answer = await reader.read()
    writer.close()
    return answer.decode()


def posted(head="", **fields):
    body = urlencode(fields)
    return f"POST / HTTP/1.1\r\nHost: a\r\n{head}Content-Length: {len(body)}\r\n\r\n{body}".encode()


async def test_a_new_network_is_kept_once_the_bridge_is_reached_on_it(set_up, caplog):
    caplog.set_level(logging.DEBUG)
    rig = await set_up(chain(), neighbours=(ODD,))
    await rig.turn_on(color_name="red")
    flow = await (await settings(rig)).submit(change_wifi=True)
    assert "is on “Virtual”" in flow.description
    assert set((await flow.submit(ssid="🏠" * 9, password="short")).errors) == {"ssid", "password"}
    await start_joining(flow, ODD)
    with pytest.raises(RefusedError, match="wifi_busy"):
        await rig.hub.link.act("set_wifi", {"ssid": "Other"})
    flow = await ended(flow)
    assert flow.step == "wifi_changed"
    assert flow.result["description_placeholders"] == {"ssid": plain(ODD.ssid)}
    assert {frozenset(colours(shown.pixels)) for shown in rig.strip.history} == {
        frozenset({(255, 0, 0)})
    }

    await rig.bridge.set_wifi(False)
    await rig.power_cycle()
    await rig.bridge.power_off()
    assert stored(rig.bridge) == stored(rig.bridge, "data/wifi.old") == ODD[:2]
    assert "wörd" not in caplog.text


async def test_a_bridge_that_is_not_reached_in_five_minutes_comes_back(set_up):
    rig = await set_up(chain(), neighbours=(GUESTS,))
    flow = await (await settings(rig)).submit(change_wifi=True, budget_ma=900)
    await rig.reconnected()
    await start_joining(flow, GUESTS)
    await rig.wait(3)
    await until(lambda: not rig.hub.online)
    await rig.wait(280)
    assert rig.state() == "unavailable"
    await rig.wait(20)
    flow = await ended(flow)
    assert "back on the old one" in flow.errors["base"]
    assert flow.shown == {"ssid": "Guests"}
    assert rig.entry.options == {"budget_ma": 900}
    await rig.bridge.power_off()
    assert stored(rig.bridge) == ("Virtual", "not a secret")


async def test_the_network_form_keeps_what_was_typed_and_has_a_way_back(rig):
    flow = await (await settings(rig)).submit(change_wifi=True)
    assert set((await flow.submit(password=ODD.password)).errors) == {"ssid"}
    assert flow.shown["password"] == ODD.password
    await flow.submit(ssid=ODD.ssid, back=True)
    assert (flow.step, flow.errors, flow.shown) == ("init", {}, {})
    assert not (await rig.hub.link.act("get_wifi"))["trying"]


async def test_a_bridge_that_is_away_is_not_blamed_on_the_budget(rig):
    flow = await settings(rig)
    await rig.hass.config_entries.async_unload(rig.entry.entry_id)
    assert set((await flow.submit(change_wifi=True)).errors) == {"base"}


async def test_firmware_1_0_is_asked_to_update_first(set_up):
    rig = await set_up(chain(), firmware=firmware.released())
    flow = await (await settings(rig)).submit(change_wifi=True)
    assert flow.errors == {"change_wifi": "Update the bridge's firmware first."}


@pytest.mark.slow
async def test_a_lost_bridge_takes_a_network_from_a_browser_and_nothing_else(set_up, tmp_path):
    options = {"chip": "esp32", "micropython": program("micropython32"), "neighbours": (ODD,)}
    rig = await set_up(chain(), **options)
    bridge = rig.bridge
    await rig.turn_on(color_name="red")
    await bridge.set_wifi(False)
    await rig.wait(595)
    assert bridge.access_point is None
    await rig.wait(8)
    await rig.hass.config_entries.async_reload(rig.entry.entry_id)
    assert rig.state() == "unavailable"
    flow = await settings(rig)
    assert "not connected" in flow.errors["base"]
    name, password, _ = re.findall("`(.*?)`", flow.description)
    assert bridge.access_point == Network(name, password)
    assert password not in "".join(bridge.console)

    for request in (
        posted(ssid="Other", key="AAAA"),
        posted("Origin: http://elsewhere\r\n", ssid="Other"),
        b"POST / HTTP/1.1\r\nContent-Length: 8\r\n\r\nssid=%zz",
        b"GET /".ljust(2049, b"a"),
    ):
        assert "not understood" in await send(bridge, request)
    assert "8 to 63 characters" in await send(bridge, posted(ssid="Other", password="short"))

    async with new_page(390, 700) as page:

        async def join(password):
            await page.get_by_label("Network name").fill(ODD.ssid)
            await page.get_by_label("Password").fill(password)
            await page.get_by_role("button", name="Join").click()
            await expect(page.get_by_role("status")).to_contain_text(f"Trying {ODD.ssid}.")

        address = f"http://127.0.0.1:{bridge.ports[FORM_PORT]}/"
        await page.goto(address)
        await join("not the password")
        await rig.wait(50)
        await page.goto(address)
        await expect(page.get_by_role("status")).to_contain_text(f"could not join {ODD.ssid}.")
        await expect(page.get_by_label("Network name")).to_have_value(ODD.ssid)
        await page.screenshot(path=tmp_path / "form.png")
        await join(ODD.password)
    await rig.wait(20)
    assert bridge.access_point is None
    assert [colours(shown.pixels) for shown in rig.strip.history] == [{(255, 0, 0)}]
    await bridge.power_off()
    assert stored(bridge) == ODD[:2]


async def test_the_access_point_closes_when_the_old_network_is_back(start_bridge):
    bridge, keyless = await start_bridge(wifi_up=False), await start_bridge(wifi_up=False, key=None)
    await asyncio.gather(bridge.advance(610), keyless.advance(610))
    assert bridge.access_point.password
    assert keyless.access_point is None
    await bridge.set_wifi(True)
    await bridge.advance(23)
    assert bridge.access_point is None
    assert bridge.console[-1].startswith("Wi-Fi status 1010")


async def test_a_2020_stays_lit_while_the_access_point_opens_and_serves(set_up):
    impatient = firmware.patched("net/wifi", "const(600)", "const(3)")
    rig = await set_up(chain("2020", 20), firmware=impatient)
    await rig.turn_on(color_name="red")
    rig.strip.history.clear()
    await rig.bridge.set_wifi(False)
    await rig.wait(5)
    assert "Network name" in await send(rig.bridge, b"GET / HTTP/1.1\r\n\r\n")
    await rig.bridge.set_wifi(True)
    await rig.wait(22)
    await rig.sync()
    assert rig.bridge.access_point is None
    assert all(shown.pixels.any() for shown in rig.strip.history)
    assert float(rig.state("sensor.shelf_signal_dropouts")) == 0
