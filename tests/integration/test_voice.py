"""Assist, Alexa and Google Assistant, through Home Assistant's own handlers."""

import shutil

import numpy as np
import pytest
from homeassistant.components import conversation
from homeassistant.components.alexa import smart_home as alexa
from homeassistant.components.google_assistant import smart_home as google
from homeassistant.components.google_assistant.http import GoogleConfig
from homeassistant.core import Context

from tests.support.rig import ROOT, SHELF, colours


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

    reply = await ask(
        "Alexa.ColorTemperatureController", "SetColorTemperature", colorTemperatureInKelvin=4100
    )
    # Home Assistant fills every reply from the state before the command.
    assert "colorTemperatureInKelvin" in reply
    await assert_shows_white(rig, 4100)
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
