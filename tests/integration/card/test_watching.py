"""What a card is told of a chain, over Home Assistant's real websocket."""

import asyncio

import numpy as np
import pytest

from bridge_firmware.simulator.bridge import DDP_PORT
from custom_components.brighttek.card.feed import pace
from custom_components.brighttek.leds.shape import Shape
from tests.support import packets
from tests.support.firmware import micropython, released
from tests.support.flows import edit
from tests.support.rig import SHELF, chain, until


class Card:
    """Keeps the latest of each kind of event."""

    def __init__(self, client):
        self.client = client
        self.told = {}

    async def watch(self, entity_id=SHELF):
        await self.client.send_json_auto_id({"type": "brighttek/watch", "entity_id": entity_id})
        return await self.client.receive_json()

    async def until(self, kind, condition=bool):
        async with asyncio.timeout(30):
            while not (kind in self.told and condition(self.told[kind])):
                self.told |= (await self.client.receive_json())["event"]
        return self.told[kind]

    async def shows(self, strip):
        def matches(frame):
            return frame["duties"] == strip.pixels[:: frame["step"]].flatten().tolist()

        return (await self.until("frame", matches))["step"]


@pytest.fixture
def open_card(home, hass_ws_client):
    async def open_card(entity_id=SHELF):
        card = Card(await hass_ws_client(home))
        assert (await card.watch(entity_id))["success"]
        return card

    return open_card


def count_questions(rig, monkeypatch):
    """Return a list that gets the board's time at each question for a preview."""
    asked, link = [], rig.hub.link
    ask = link.act_for_bytes

    def counted(name, request):
        asked.extend([rig.bridge.time_s] * (name == "get_preview"))
        return ask(name, request)

    monkeypatch.setattr(link, "act_for_bytes", counted)
    return asked


async def test_the_preview_is_the_wire_after_the_limit_and_is_thinned_for_long_chains(
    set_up, open_card
):
    matrix = Shape(kind="matrix", width=4, serpentine=True)
    rig = await set_up(
        chain(budget_ma=300, order="GRB", reversed=True, shape=Shape(skip=2, mirrored=True)),
        chain("2020", 8, "Mirror", 5, shape=matrix),
        chain(pixels=1500, name="Eaves", pin=6),
    )
    rig.strip._columns = [1, 0, 2]
    shelf, mirror, eaves = rig.bridge.strips.values()
    await rig.call("brighttek.set_gradient", "all", colors=["red", "white", "blue"])
    first, second = await open_card(), await open_card("light.mirror")
    assert (await first.shows(shelf), await second.shows(mirror)) == (1, 1)
    await first.until("status", lambda status: status["limiting"])

    cells = first.told["shape"]["cells"]
    assert [pixel for _, pixel in cells] == [*range(29), *range(28, -1, -1)]
    assert [led for led, _ in cells] == [*range(59, 1, -1)]
    drawn = second.told["shape"]
    assert (drawn["columns"], drawn["bits"]) == (4, 16)
    assert drawn["cells"] == [[led, pixel] for pixel, led in enumerate([0, 1, 2, 3, 7, 6, 5, 4])]
    third = await open_card("light.eaves")
    assert await third.shows(eaves) == 6
    await rig.turn_on(effect="Fire")
    await third.until("frame", lambda frame: frame["step"] == 25)


async def test_it_tells_of_zones_signals_streams_and_the_bridge_and_outlasts_a_reload(
    set_up, open_card
):
    rig = await set_up(chain(zones=[("<b>Left", 0, 9)], ddp_offset=0))
    card = await open_card("light.shelf_b_left")
    whole, zone = (await card.until("status"))["lights"]
    assert (whole["entity_id"], whole["palette"]) == (SHELF, "select.shelf_palette")
    assert (zone["zone"], zone["first"], zone["last"]) == ("<b>Left", 0, 9)
    await rig.call("brighttek.show_signal", name="Window", color="red", pixels="3-5")
    await rig.call("brighttek.show_signal", name="Bell", color="red", pixels="9", duration=600)
    signals = [{"name": "Window", "runs": [[3, 3]]}, {"name": "Bell", "runs": [[9, 1]]}]
    await card.until("status", lambda status: status["signals"] == signals)
    await rig.turn_on()
    packets.send(rig.bridge.ports[DDP_PORT], packets.ddp(b"\1\2\3" * 60))
    await card.until("status", lambda status: status["live"])

    await rig.bridge.power_off()
    await card.until("status", lambda status: status["bridge"] == "away")
    await rig.bridge.power_on()
    await rig.reload()
    await edit(rig, "basics", pixels=30)
    await rig.turn_on(color_name="blue")
    await card.until("shape", lambda shape: len(shape["cells"]) == 30)
    blue, red = [0, 0, 255], [255, 0, 0]
    await card.until("frame", lambda frame: frame["duties"] == blue * 3 + red * 3 + blue * 24)
    await card.until("status", lambda status: status["signals"] == signals[:1])


async def test_a_bridge_with_the_first_firmware_is_called_older(set_up, open_card):
    await set_up(chain(), firmware=released())
    assert (await (await open_card()).until("status"))["bridge"] == "older_firmware"


async def test_any_number_of_cards_is_one_feed_which_stops_and_touches_no_state(
    rig, open_card, monkeypatch
):
    await rig.turn_on(effect="Rainbow")
    asked, changed = count_questions(rig, monkeypatch), []
    rig.hass.bus.async_listen("state_changed", lambda event: changed.append(event.data))
    await asyncio.sleep(0.3)
    assert asked == []
    loop = asyncio.get_running_loop()
    started = loop.time()
    cards = [await open_card() for _ in range(6)]
    await until(lambda: len(asked) >= 10)
    assert len(asked) <= 2 + (loop.time() - started) * 10
    for card in cards:
        await card.until("frame")
        await card.client.close()
    await until(lambda: not [t for t in rig.entry._background_tasks if "Feed" in repr(t)])
    assert {each["entity_id"].split(".")[0] for each in changed} <= {"sensor"}
    assert len(changed) < 10


async def test_only_those_who_may_read_a_chain_can_watch_it(
    set_up, hass_ws_client, hass_read_only_user, hass_read_only_access_token
):
    left = "light.shelf_left"
    rig = await set_up(chain(zones=[("Left", 0, 9)]), chain(name="Desk", pin=5))
    hass_read_only_user.mock_policy({"entities": {"entity_ids": {left: True}}})
    card = Card(await hass_ws_client(rig.hass, hass_read_only_access_token))
    for entity_id in (SHELF, left, "light.desk"):
        assert (await card.watch(entity_id))["error"]["code"] == "unauthorized"

    readable = {SHELF: {"read": True}, "light.other": True}
    hass_read_only_user.mock_policy({"entities": {"entity_ids": readable}})
    assert (await card.watch("light.other"))["error"]["code"] == "not_found"
    assert (await card.watch())["success"]
    (light,) = (await card.until("status"))["lights"]
    assert (light["entity_id"], light["can_control"]) == (SHELF, False)
    await card.until("frame")
    hass_read_only_user.mock_policy({})
    await card.until("status", lambda status: status["lights"] == [])


@pytest.mark.parametrize(
    ("chip", "pixels"), [("esp32", 300), ("esp32s3-psram", 1024), ("esp32", 640)]
)
async def test_the_feed_takes_at_most_a_tenth_of_an_effects_frame_rate(
    set_up, chip, pixels, figure
):
    """The questions are put by the board's clock, so a busy host changes nothing."""
    rig = await set_up(chain(pixels=pixels), chip=chip, micropython=micropython(32))
    await rig.turn_on(effect="Fire")
    await rig.wait(9)
    period_s, step = pace([chain(pixels=pixels)], [chain(pixels=pixels)], True, chip == "esp32")
    request = {"chains": [4], "step": step}
    await rig.hub.link.act_for_bytes("get_preview", request)

    async def frames_in_4_s(questions):
        started_s, frames = rig.bridge.time_s, rig.strip.frames
        for number in range(questions):
            await rig.hub.link.act_for_bytes("get_preview", request)
            await rig.wait(started_s + (number + 1) * period_s - rig.bridge.time_s)
        await rig.wait(started_s + 4 - rig.bridge.time_s)
        return (rig.strip.frames - frames) / (rig.bridge.time_s - started_s)

    alone, watched = await frames_in_4_s(0), await frames_in_4_s(round(4 / period_s))
    figure(f"{pixels} pixels on an {chip}: {alone:.1f} fps, and {watched:.1f} with a preview")
    assert np.isclose(watched, alone, rtol=0.1)
