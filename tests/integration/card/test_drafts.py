"""The formula editor's commands, over Home Assistant's real websocket and down to the wire."""

import asyncio

import pytest
from pytest_homeassistant_custom_component.common import async_capture_events

from custom_components.brighttek.card import editing
from custom_components.brighttek.const import Kind
from custom_components.brighttek.features.library.store import LIBRARY
from tests.support.firmware import released, released_1_1
from tests.support.rig import SHELF, chain, colours, until

LEFT, RIGHT, DESK = "light.shelf_left", "light.shelf_right", "light.desk"
ZONES = [("Left", 0, 3), ("Right", 4, 7)]
RED, GREEN, BLUE, BLACK = (255, 0, 0), (0, 255, 0), (0, 0, 255), (0, 0, 0)
ON, OFF = "light.turn_on", "light.turn_off"


class Editor:
    def __init__(self, client):
        self.client = client
        self.told = []

    async def receive(self):
        async with asyncio.timeout(30):
            message = await self.client.receive_json()
        self.told += [message["event"]] if "event" in message else []
        return message

    async def ask(self, kind, **fields):
        await self.client.send_json_auto_id({"type": kind, **fields})
        while "event" in (answer := await self.receive()):
            pass
        return answer.get("error") or answer["result"]

    async def open(self, entity_id=SHELF):
        assert await self.ask("brighttek/draft", entity_id=entity_id) is None
        start = (await self.receive())["event"]["start"]
        self.id = start["subscription"]
        return start["effect"]

    async def show(self, formula, **more):
        return await self.ask("brighttek/draft/show", subscription=self.id, formula=formula, **more)

    async def save(self, name, formula, **more):
        fields = {"subscription": self.id, "name": name, "formula": formula, **more}
        return await self.ask("brighttek/draft/save", **fields)

    async def discard(self, rig):
        await self.ask("unsubscribe_events", subscription=self.id)
        await discarded(rig)


@pytest.fixture
def connect(home, hass_ws_client):
    async def connect(*token):
        return Editor(await hass_ws_client(home, *token))

    return connect


async def discarded(rig):
    await until(lambda: not rig.hass.data[LIBRARY].drafts)
    await rig.sync()
    await rig.wait()


async def define(rig, name, formula, **data):
    await rig.send("brighttek.define_effect", None, name=name, formula=formula, **data)


async def shows(rig, *wanted):
    await until(lambda: colours(rig.pixels) == {*wanted})


def looks(rig):
    keys = ("effect", "brightness", "color_mode", "rgb_color")
    lights = rig.hass.states.async_all("light")
    return [(s.state, *map(s.attributes.get, keys)) for s in lights], rig.pixels.tolist()


async def test_typing_shows_on_one_light_a_mistake_is_placed_and_saving_replaces_only_if_meant(
    set_up, connect, hass_storage
):
    rig = await set_up(chain(pixels=8), chain(pixels=8, name="Desk", pin=5))
    editor, library = await connect(), rig.hass.data[LIBRARY]
    example = await editor.open()
    assert "mistake" not in await editor.show(example["formula"])
    await editor.discard(rig)
    await rig.send(ON, effect="Clouds")
    copy = await editor.open()
    assert (copy["name"], copy["formula"]) == ("Clouds (copy)", library.shipped["Clouds"].formula)

    await define(rig, "Mine", "rgb(1, 0, 0)")
    await define(rig, "Other", "rgb(1, 1, 0)")
    await rig.send(ON, [SHELF, DESK], effect="Mine")
    listed, stored = rig.attributes()["effect_list"], repr(hass_storage["brighttek.library"])
    assert (await editor.open())["formula"] == "rgb(1, 0, 0)"
    rig.hass.states.async_set("sensor.level", "0")
    await editor.show("rgb(0, 1 - a, a)", a="sensor.level")
    await shows(rig, GREEN)
    rig.hass.states.async_set("sensor.level", "1")
    await shows(rig, BLUE)
    mistake = (await editor.show("v = 1\nrgb(v, wav(x), 0)"))["mistake"]
    assert (mistake["field"], mistake["line"], mistake["column"]) == ("formula", 2, 8)
    assert "wave" in mistake["message"]
    assert (await editor.show("rgb(1, 1, 1)", b="<b>"))["mistake"]["field"] == "b"
    for name, reason in (("other", "effect_exists"), ("Fire", "effect_name_taken")):
        assert (await editor.save(name, "rgb(0, 0, 1)"))["mistake"]["reason"] == reason
    await rig.wait()
    assert (colours(rig.pixels), colours(rig.bridge.strips[5].pixels)) == ({BLUE}, {RED})
    assert rig.attributes()["effect_list"] == listed
    assert repr(hass_storage["brighttek.library"]) == stored

    assert await editor.save("Mine", "rgb(0, 1, 0)") == {"name": "Mine"}
    await until(lambda: colours(rig.bridge.strips[5].pixels) == {GREEN})
    await define(rig, "Mine", "rgb(1, 0, 1)")  # as somebody else does
    assert (await editor.save("Mine", "rgb(0, 1, 0)"))["mistake"]["reason"] == "effect_exists"
    assert await editor.save("other", "rgb(0, 0, 1)", replace=True) == {"name": "Other"}
    await editor.discard(rig)
    assert (rig.attributes()["effect"], colours(rig.pixels)) == ("Other", {BLUE})
    assert set((await rig.hub.link.status()).own_effects) == {"Mine", "Other"}


APART = [
    (ON, SHELF, {"effect": "Ramp", "brightness": 200}),
    (ON, LEFT, {"color_name": "blue", "effect": "off", "brightness": 90}),
]
ALONE = [*APART, (OFF, SHELF, {}), (ON, LEFT, {})]
SCENES = {
    "united and off": [APART[0], (OFF, SHELF, {})],
    "apart": [*APART, (ON, RIGHT, {"brightness": 40})],
    "apart and off": [*APART, (OFF, SHELF, {})],
    "a zone alone": ALONE,
    "a zone alone, and off": [*ALONE, (OFF, SHELF, {})],
    "the last zone off": [*ALONE, (OFF, LEFT, {})],
}


@pytest.fixture(params=["current firmware", pytest.param("firmware 1.1", marks=pytest.mark.slow)])
def either(request):
    """Return a bridge's options. Only the current firmware can give a chain's whole state."""
    return {"firmware": released_1_1()} if "1.1" in request.param else {}


@pytest.mark.parametrize("pixels", [8, 10], ids=["covered", "with a gap"])
async def test_a_discard_puts_back_the_chain_its_zones_and_what_turning_on_brings_back(
    set_up, connect, pixels, either
):
    rig = await set_up(chain(pixels=pixels, zones=ZONES), **either)
    await define(rig, "Ramp", "rgb(1, x, 0)")
    editor = await connect()

    async def outcome(steps, light):
        for action, entity_id, data in steps:
            await rig.send(action, entity_id, **data)
        if light:
            await editor.open(light)
            await editor.show("rgb(0, 1, 0)")
            await until(lambda: rig.pixels[5, 1] and not rig.pixels[5, ::2].any())
            await editor.discard(rig)
        await rig.wait(0.1)
        left = looks(rig)
        await rig.wait(0.8 if light else 0)  # for the fades that were taken back
        await rig.turn_on()
        return left, looks(rig)

    for name, steps in SCENES.items():
        undisturbed = await outcome(steps, None)
        for light in (SHELF, RIGHT):
            assert await outcome(steps, light) == undisturbed, (name, light)


async def test_a_discard_keeps_what_others_have_set_and_editors_take_turns(set_up, connect, either):
    rig = await set_up(chain(pixels=10, zones=ZONES), **either)
    first, second = await connect(), await connect()

    async def discard_after(light, action, entity_id, **data):
        await rig.send(ON, color_name="red", brightness=255, effect="off")
        await first.open(light)
        await first.show("rgb(0, 1, 0)")
        await rig.send(action, entity_id, **data)
        await first.discard(rig)
        return colours(rig.pixels)

    assert await discard_after(SHELF, ON, SHELF, color_name="blue") == {BLUE}
    assert await discard_after(SHELF, OFF, SHELF) == {BLACK}
    for red, green, blue in await discard_after(SHELF, ON, SHELF, brightness=128):
        assert (0 < red < 128, green, blue) == (True, 0, 0)
    assert await discard_after(RIGHT, ON, LEFT, color_name="blue") == {RED, BLUE}
    assert rig.attributes(RIGHT)["effect"] == "Follow chain"

    before = looks(rig)
    await first.open()
    await second.open(LEFT)
    await first.show("rgb(0, 1, 0)")
    await shows(rig, GREEN, BLUE)
    await second.show("rgb(0, 0, 0)")
    await shows(rig, RED, BLACK)
    await first.show("rgb(0, 1, 0)")
    assert first.told[-1] == {"ended": True}
    await second.client.close()
    await shows(rig, GREEN, BLUE)
    await first.client.close()
    await discarded(rig)
    assert looks(rig) == before


async def test_a_draft_on_a_dark_chain_turns_on_no_other_light_and_keeps_a_new_speed(
    set_up, connect
):
    rig = await set_up(chain(pixels=10, zones=ZONES))
    await define(rig, "Ramp", "rgb(1, x, 0)")
    await rig.send(ON, effect="Ramp")
    await rig.send(ON, [LEFT, RIGHT], color_name="blue")
    await rig.turn_off()
    before, changes = (
        await rig.hub.link.get_state(4),
        async_capture_events(rig.hass, "state_changed"),
    )
    editor = await connect()
    await editor.open(RIGHT)
    await editor.show("rgb(0, 1, 0)")
    await rig.hub.command(Kind.SPEED.key(4), state=80)
    await editor.discard(rig)
    assert LEFT not in {change.data["entity_id"] for change in changes}
    assert await rig.hub.link.get_state(4) == before | {4: before[4]._replace(speed=80)}


async def test_a_discard_restores_a_light_whose_effect_was_forgotten_meanwhile(set_up, connect):
    rig = await set_up(chain(pixels=8))
    await define(rig, "Ramp", "rgb(1, x, 0)")
    await rig.send(ON, color_name="red")
    await rig.send(ON, effect="Ramp")
    await rig.turn_off()
    editor = await connect()
    await editor.open()
    await editor.show("rgb(0, 1, 0)")
    await rig.send("brighttek.forget", None, name="Ramp")
    await editor.discard(rig)
    assert rig.state() == "off"
    await rig.turn_on()
    assert colours(rig.pixels) == {RED}


async def test_a_draft_outlasts_a_reload_and_its_discard_waits_for_the_bridge(set_up, connect):
    rig = await set_up(chain(pixels=8))
    await rig.send(ON, effect="Clouds")
    await rig.send(OFF)
    editor = await connect()
    await editor.open()
    await editor.show("rgb(0, 1, 0)")
    await rig.reload()
    assert colours(rig.pixels) == {GREEN}
    await rig.hass.config_entries.async_unload(rig.entry.entry_id)
    assert (await editor.show("rgb(0, 0, 1)"))["code"] == "cannot_connect"
    await editor.client.close()
    await rig.hass.config_entries.async_setup(rig.entry.entry_id)
    await discarded(rig)
    assert (rig.state(), colours(rig.pixels)) == ("off", {BLACK})
    await rig.send(ON)
    assert rig.attributes()["effect"] == "Clouds"

    # Without a socket, whose heartbeat's timer would outlast Home Assistant.
    left_open = editing._Subscription(rig.hass, editing.Editor(rig.hass, SHELF, None, print))
    await left_open.editor.show("rgb(0, 1, 0)")
    await shows(rig, GREEN)
    await rig.hass.async_stop()
    await until(lambda: len(colours(rig.pixels)) > 1 and rig.pixels[:, 2].all())


async def test_it_needs_an_administrator_one_of_our_lights_and_current_firmware(
    set_up, connect, hass_read_only_access_token
):
    await set_up(chain(pixels=8), firmware=released())
    editor, guest = await connect(), await connect(hass_read_only_access_token)
    assert (await editor.ask("brighttek/draft", entity_id="light.other"))["code"] == "not_found"
    await editor.open()
    assert "too old" in (await editor.show("rgb(0, 1, 0)"))["message"]
    guest.id = editor.id
    assert (await guest.ask("brighttek/draft", entity_id=SHELF))["code"] == "unauthorized"
    assert (await guest.show("rgb(0, 1, 0)"))["code"] == "unauthorized"
    assert (await guest.save("Mine", "rgb(0, 1, 0)"))["code"] == "unauthorized"
    editor.id += 1
    assert (await editor.show("rgb(0, 1, 0)"))["code"] == "not_found"
