"""Assist, Alexa and Google Assistant, through Home Assistant's own handlers."""

import shutil

import numpy as np
import pytest
from homeassistant.components import conversation
from homeassistant.components.alexa import smart_home as alexa
from homeassistant.components.google_assistant import smart_home as google
from homeassistant.components.google_assistant.http import GoogleConfig
from homeassistant.components.homeassistant.exposed_entities import async_expose_entity
from homeassistant.const import EVENT_CALL_SERVICE
from homeassistant.core import Context
from homeassistant.helpers import area_registry as ar
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers import entity_registry as er
from pytest_homeassistant_custom_component.common import async_capture_events, async_mock_service

from tests.support.rig import ROOT, SHELF, chain, colours


@pytest.fixture
def hass_config_dir(hass_tmp_config_dir):
    shutil.copytree(ROOT / "custom_sentences", f"{hass_tmp_config_dir}/custom_sentences")
    return hass_tmp_config_dir


async def assert_shows_white(rig, kelvin):
    """The state must say so, and the pixels must be those that light.turn_on gives."""
    assert rig.attributes()["color_mode"] == "color_temp"
    assert rig.attributes()["color_temp_kelvin"] == kelvin
    shown = rig.pixels
    await rig.turn_on(color_name="green")
    await rig.turn_on(color_temp_kelvin=kelvin)
    assert np.array_equal(rig.pixels, shown)


async def test_assist(rig):
    await rig.load("conversation")

    async def say(text):
        result = await conversation.async_converse(rig.hass, text, None, Context())
        assert result.response.error_code is None, text
        await rig.hass.async_block_till_done()
        await rig.wait()
        return result.response.speech["plain"]["speech"]

    await say("turn on the shelf")
    assert rig.pixels.all()
    await say("set shelf to red")
    assert colours(rig.pixels) == {(255, 0, 0)}
    await say("set shelf brightness to 50%")
    assert 40 < rig.pixels[:, 0].mean() < 60
    for sentence, kelvin in (
        ("set shelf to warm white", 2700),
        ("make the shelf daylight", 6500),
        ("set shelf color temperature to 3500 kelvin", 3500),
        ("set shelf color temperature to 10000", 6500),
    ):
        await say(sentence)
        await assert_shows_white(rig, kelvin)
    assert await say("is the shelf on") == "Yes"
    await say("turn off the shelf")
    assert not rig.pixels.any()


async def answer_to(rig, text, context=None):
    result = await conversation.async_converse(rig.hass, text, None, context or Context())
    await rig.sync()
    return result.response.speech["plain"]["speech"]


def put_in_lounge(hass, *entity_ids):
    area = ar.async_get(hass).async_get_or_create("Lounge")
    for entity_id in entity_ids:
        if device_id := er.async_get(hass).async_get(entity_id).device_id:
            dr.async_get(hass).async_update_device(device_id, area_id=area.id)
        else:
            er.async_get(hass).async_update_entity(entity_id, area_id=area.id)


async def test_assist_starts_effects_and_chooses_palettes(set_up):
    desk, secret, zone = "light.desk", "light.secret", "light.shelf_right"
    rig = await set_up(
        chain(zones=[("Right", 40, 59)]), chain(name="Desk", pin=5), chain(name="Secret", pin=16)
    )
    await rig.load("conversation")
    put_in_lounge(rig.hass, SHELF, desk, secret)
    async_expose_entity(rig.hass, "conversation", secret, False)

    assert await answer_to(rig, "start the fire effect on the shelf") == "Effect set to Fire"
    await rig.wait()
    assert len(colours(rig.pixels)) > 5
    for sentence, effect in (
        ("set the shelf effect to colour loop", "Colour loop"),
        ("Please play the fairy light effect on the shelf.", "Fairy lights"),
        ("change the effect of the shelf to Color Loop", "Colour loop"),
        ("set the shelf to the rain effect", "Rain"),
        ("stop the effect on the shelf", "off"),
        ("start the effect heart beat on shelf", "Heartbeat"),
        ("set the shelf effect to none", "off"),
    ):
        await answer_to(rig, sentence)
        assert (rig.state(), rig.attributes()["effect"]) == ("on", effect), sentence

    assert await answer_to(rig, "set the shelf palette to ocean") == "Palette set to Ocean"
    await answer_to(rig, "use the lights color palette on the shelf right")
    assert rig.state("select.shelf_palette") == "Ocean"
    assert rig.state("select.shelf_right_palette") == "Light's colour"

    calls = async_capture_events(rig.hass, EVENT_CALL_SERVICE)
    for sentence, answer in (
        ("start the disco effect on the shelf", "Shelf has no effect called disco"),
        ("set the lounge palette to tartan", "Lounge has no palette called tartan"),
        ("start the fire effect on the secret", "Secret is not exposed"),
        ("set the secret palette to ice", "Secret is not exposed"),
        ("start the fire effect on the garage", "called garage"),
        ("stop the effect on the desk", "Desk is not showing an effect"),
    ):
        assert answer in await answer_to(rig, sentence)
    assert calls == []

    context = Context()
    await answer_to(rig, "start the comet effect in the lounge", context)
    (call,) = calls
    assert call.context is context
    assert sorted(call.data["service_data"]["entity_id"]) == [desk, SHELF, zone]
    assert [rig.attributes(light)["effect"] for light in (SHELF, desk)] == ["Comet"] * 2
    await answer_to(rig, "set the palette in the lounge to neon")
    palettes = [rig.state(f"select.{name}_palette") for name in ("shelf", "desk", "secret")]
    assert palettes == ["Neon", "Neon", "Automatic"]

    await answer_to(rig, "start the lava effect on the shelf right")
    assert [rig.attributes(light)["effect"] for light in (zone, desk)] == ["Lava", "Comet"]
    assert "called lava" in await answer_to(rig, "stop the lava effect on the desk")
    await rig.turn_off(SHELF)
    assert await answer_to(rig, "stop the effects in the lounge") == "Effect stopped"
    assert [rig.state(light) for light in (SHELF, desk, secret)] == ["off", "on", "off"]
    assert rig.attributes(desk)["effect"] == "off"

    # Any light's own names will do, and Home Assistant's sentences stay its own.
    own = ["Christmas 1", "Christmas 2", "The Matrix", "Café (night)", "Salt & pepper"]
    rig.hass.states.async_set("light.tree", "off", {"friendly_name": "Tree", "effect_list": own})
    rig.hass.states.async_set("light.gone", "unavailable", {"friendly_name": "Gone"})
    stove = er.async_get(rig.hass).async_get_or_create("switch", "test", "1").entity_id
    er.async_get(rig.hass).async_update_entity(stove, name="Flame effect")
    rig.hass.states.async_set(stove, "off", {"friendly_name": "Flame effect"})
    put_in_lounge(rig.hass, stove)
    lit, switched = (async_mock_service(rig.hass, kind, "turn_on") for kind in ("light", "switch"))
    for name in ("christmas 1", "christmas two", "matrix", "cafe night", "salt and pepper"):
        await answer_to(rig, f"start the {name} effect on the tree")
    assert "no effect called" in await answer_to(rig, "set the tree effect to christmas 3")
    assert "Gone is unavailable" in await answer_to(rig, "set the gone effect to fire")
    await answer_to(rig, "turn on the flame effect in the lounge")
    assert [call.data["effect"] for call in lit] == own
    assert len(switched) == 1


async def test_alexa(rig):
    await rig.load("alexa", {"smart_home": {}})
    config = alexa.AlexaConfig(rig.hass, {"filter": lambda _: True, "locale": "en-US"})
    config.should_expose = lambda entity_id: entity_id == SHELF
    await config.async_initialize()

    async def ask(namespace, name, **payload):
        header = {"namespace": namespace, "name": name, "messageId": "1", "payloadVersion": "3"}
        directive = {"header": header, "endpoint": {"endpointId": "light#shelf"}}
        answer = await alexa.async_handle_message(
            rig.hass, config, {"directive": directive | {"payload": payload}}
        )
        assert answer["event"]["header"]["name"] != "ErrorResponse", answer
        await rig.hass.async_block_till_done()
        await rig.wait()
        return {p["name"]: p["value"] for p in answer["context"]["properties"]}

    await ask("Alexa.PowerController", "TurnOn")
    assert rig.pixels.all()
    blue = {"hue": 240, "saturation": 1, "brightness": 1}
    await ask("Alexa.ColorController", "SetColor", color=blue)
    assert colours(rig.pixels) == {(0, 0, 255)}
    await ask("Alexa.BrightnessController", "SetBrightness", brightness=50)
    assert 40 < rig.pixels[:, 2].mean() < 60

    for kelvin in (3000, 4100):
        white = {"colorTemperatureInKelvin": kelvin}
        reply = await ask("Alexa.ColorTemperatureController", "SetColorTemperature", **white)
        await assert_shows_white(rig, kelvin)
    # Home Assistant fills every reply from the state before the command.
    assert reply["colorTemperatureInKelvin"] == 3000
    report = await ask("Alexa", "ReportState")
    assert report["colorTemperatureInKelvin"] == 4100
    assert (report["powerState"], report["brightness"]) == ("ON", 50)
    await ask("Alexa.PowerController", "TurnOff")
    assert not rig.pixels.any()


async def test_google_assistant(rig):
    await rig.load("http")
    exposed = {"expose_by_default": True, "exposed_domains": ["light"], "project_id": "test"}
    config = GoogleConfig(rig.hass, exposed)
    await config.async_initialize()
    devices = [{"id": SHELF}]

    async def ask(intent, **payload):
        inputs = [{"intent": f"action.devices.{intent}", "payload": payload}]
        request = {"requestId": "1", "inputs": inputs}
        answer = await google.async_handle_message(rig.hass, config, "u", None, request, "cloud")
        await rig.hass.async_block_till_done()
        await rig.wait()
        return answer["payload"]

    async def execute(command, **params):
        execution = [{"command": f"action.devices.commands.{command}", "params": params}]
        answer = await ask("EXECUTE", commands=[{"devices": devices, "execution": execution}])
        assert answer["commands"][0]["status"] == "SUCCESS"

    (device,) = (await ask("SYNC"))["devices"]
    span = {"temperatureMinK": 1900, "temperatureMaxK": 6500}
    assert device["attributes"]["colorTemperatureRange"] == span
    await execute("OnOff", on=True)
    assert rig.pixels.all()
    await execute("ColorAbsolute", color={"spectrumHSV": {"hue": 0, "saturation": 1, "value": 1}})
    assert colours(rig.pixels) == {(255, 0, 0)}
    await execute("BrightnessAbsolute", brightness=50)
    assert 40 < rig.pixels[:, 0].mean() < 60
    await execute("ColorAbsolute", color={"temperature": 2700})
    await assert_shows_white(rig, 2700)
    state = (await ask("QUERY", devices=devices))["devices"][SHELF]
    assert (state["on"], state["brightness"], state["color"]["temperatureK"]) == (True, 50, 2700)
    await execute("OnOff", on=False)
    assert not rig.pixels.any()
    config.async_deinitialize()
