"""Paintings that are saved under a name, and come back as effects."""

import asyncio
import json

import numpy as np
import pytest
from homeassistant.core import Context
from homeassistant.exceptions import HomeAssistantError, ServiceValidationError
from homeassistant.helpers import entity_registry as er

from custom_components.brighttek.client import RefusedError
from tests.end_to_end.test_release_1_0 import SAMPLES, old_files
from tests.end_to_end.test_stored_formats import CHAINS, load_entry
from tests.support.boards import SMALL
from tests.support.rig import ROOT, SHELF, Rig, chain, colours, entry_for, until

LEFT, RIGHT = "light.shelf_left", "light.shelf_right"
ZONES = [("Left", 0, 9), ("Right", 70, 149)]
STORE = "brighttek.pictures"
RED, GREEN, BLUE = [255, 0, 0], [0, 255, 0], [0, 0, 255]
ODD = 'Zoë\'s "été" {x} 👩‍🎨'


def effects(rig, *lights):
    return [rig.attributes(light)["effect"] for light in lights or (SHELF, LEFT, RIGHT)]


async def save(rig, name, *colors, light=SHELF):
    await rig.send("brighttek.set_gradient", light, colors=list(colors))
    await rig.call("brighttek.save_picture", light, name=name)
    return rig.pixels.tolist()


async def test_a_picture_comes_back_exactly_and_keeps_its_name_until_painted_over(set_up):
    rig = await set_up(chain("2020", 5))
    first = await save(rig, ODD, "#123456", "orange", "#010203")
    assert (effects(rig, SHELF), rig.attributes()["effect_list"][-1]) == ([ODD], ODD)
    await rig.call("brighttek.set_pixels", pixels={3: "red"})
    assert effects(rig, SHELF) == ["Pixels"]
    await rig.turn_on(effect="Fire")
    await rig.turn_on(effect="Solid")
    assert (effects(rig, SHELF), len(colours(rig.pixels))) == (["off"], 1)
    await rig.turn_on(effect=ODD.upper())
    await rig.wait(8)
    for restart in (rig.sync, rig.reload, rig.power_cycle):
        await restart()
        await rig.hub.link.act("get_chain", {"index": 0})  # it queues behind the canvas's check
        await rig.wait(1)
        assert (effects(rig, SHELF), rig.pixels.tolist()) == ([ODD], first)

    # The power goes before the bridge has stored this one.
    await save(rig, "Blue", "blue", "blue")
    await rig.power_cycle()
    await until(lambda: effects(rig, SHELF) == ["Pixels"])
    await rig.turn_on(effect="Blue")
    blue = rig.pixels.tolist()
    await rig.call("brighttek.forget", None, name="blue")
    assert (effects(rig, SHELF), rig.pixels.tolist()) == (["Pixels"], blue)
    assert blue != first
    assert "Blue" not in rig.attributes()["effect_list"]


async def test_pictures_fade_replace_and_reach_zones_and_devices(set_up):
    rig = await set_up(chain(pixels=150, zones=ZONES, raw=True))
    device = {"device_id": er.async_get(rig.hass).async_get(SHELF).device_id}
    await save(rig, "red", "lime", "lime")
    await save(rig, "Red", "red", "red")
    await rig.send("brighttek.set_gradient", colors=["blue", "blue"])
    await rig.call("brighttek.save_picture", None, name="Blue", **device)
    assert rig.attributes()["effect_list"][-3:] == ["Zones", "Red", "Blue"]
    assert "Blue" not in rig.attributes(LEFT)["effect_list"]

    await rig.send("light.turn_on", effect="Red", transition=10)
    await rig.wait(4)
    assert (rig.pixels[:, [0, 2]] > 10).all()
    await rig.wait(7)
    assert colours(rig.pixels) == {(255, 0, 0)}

    await save(rig, "Green", "lime", "lime", light=LEFT)
    assert effects(rig) == ["Red + Zones", "Green", "Follow chain"]
    await rig.call("light.turn_on", None, effect="Blue", **device)
    assert (effects(rig, SHELF), colours(rig.pixels)) == (["Blue"], {(0, 0, 255)})

    script = Context()
    await rig.turn_on(effect="Red", context=script)
    await rig.turn_on(LEFT, effect="Green", context=script)
    assert rig.pixels.tolist() == [GREEN] * 10 + [RED] * 140
    await rig.turn_on(effect="Pixels")
    assert (effects(rig, SHELF), rig.pixels.tolist()) == (["Pixels"], [GREEN] * 10 + [RED] * 140)

    await asyncio.gather(rig.send("light.turn_on", effect="Blue"), rig.turn_off())
    assert (rig.state(), rig.pixels.any()) == ("off", False)


async def test_mistakes_are_named_and_change_nothing(rig):
    async def refused(message, name, action="save_picture", light=SHELF):
        with pytest.raises(ServiceValidationError, match=message):
            await rig.send(f"brighttek.{action}", light, name=name)

    await rig.turn_on(color_name="red")
    await refused("No painting is showing on light.shelf", "Red")
    await save(rig, "0", "red", "blue")
    for name in ("", " - ", "x" * 41, "a\0b"):
        await refused("1 to 40 characters", name)
    for name in ("fire", "PIXELS", "solid", "Off", "follow_chain", "A + zones", "Chain's A"):
        await refused("Choose another", name)
    await refused('Nothing is saved under the name "Fire"', "Fire", "forget", None)
    for number in (*range(32), 5):
        await rig.send("brighttek.save_picture", name=number)
    await refused("already has 32 pictures", "More")
    assert rig.attributes()["effect_list"][-33] == "Pixels"
    await rig.turn_off()
    await refused("No painting is showing", "0")

    for action, request in (
        ("get_canvas", {"first": 59, "count": 2}),
        ("set_canvas", {"first": 59, "data": "A" * 16}),
        ("set_canvas", {"first": 0, "data": "AAAA"}),
    ):
        with pytest.raises(RefusedError, match="invalid"):
            await rig.hub.link.act(action, {"light": 4} | request)


async def test_stored_pictures_reach_another_bridge_and_go_with_their_lights(
    home, start_bridge, hass_storage
):
    sample = ROOT / "tests/fixtures/format_2/home_assistant" / STORE
    hass_storage[STORE] = json.loads(sample.read_text())
    (entry_id,) = hass_storage[STORE]["data"]
    shelf = chain(pixels=8, zones=[("Left", 0, 1)], raw=True)
    bridge = await start_bridge(shelf)
    entry = entry_for(bridge, [shelf])
    object.__setattr__(entry, "entry_id", entry_id)
    entry.add_to_hass(home)
    assert await home.config_entries.async_setup(entry_id)
    rig = Rig(home, bridge, entry)
    await rig.reconnected()

    await rig.turn_on(effect="Été ✨")
    await rig.turn_on(LEFT, effect="Blue")
    assert rig.pixels.tolist() == [BLUE] * 3 + [RED, GREEN, BLUE] + [[0, 0, 0]] * 2

    (subentry,) = entry.subentries.values()
    home.config_entries.async_update_subentry(entry, subentry, data={**subentry.data, "zones": []})
    await home.async_block_till_done()
    assert list(hass_storage[STORE]["data"][entry_id]) == ["4"]
    await home.config_entries.async_remove(entry_id)
    assert hass_storage[STORE]["data"] == {}


async def test_a_plain_esp32_takes_a_long_picture_or_says_that_it_cannot(set_up):
    rig = await set_up(chain(pixels=300, dither=False), **SMALL)
    first = await save(rig, "Long", "red", "lime", "blue")
    await rig.call("brighttek.set_gradient", colors=["white", "white"])
    await rig.turn_on(effect="Long")
    assert rig.pixels.tolist() == first

    await rig.turn_on(color_name="red")
    boot, (subentry,) = rig.hub.status.boot, rig.entry.subentries.values()
    longer = {**subentry.data, "pixels": 1024, "ddp_offset": 0}
    rig.hass.config_entries.async_update_subentry(rig.entry, subentry, data=longer)
    await rig.reconnected(boot)
    assert rig.issues == {}
    with pytest.raises(HomeAssistantError, match="too little memory"):
        await rig.turn_on(effect="Long")
    assert (effects(rig, SHELF), np.any(rig.pixels[:, 1:])) == (["off"], False)


async def test_firmware_1_0_is_told_to_update(home, start_bridge):
    bridge = await start_bridge(*CHAINS, key=None, files=old_files(), install=False, clean=False)
    rig = await load_entry(home, bridge, SAMPLES)
    with pytest.raises(HomeAssistantError, match="too old"):
        await save(rig, "Red", "red", "red", light="light.stairs")
    await rig.turn_on("light.stairs", effect="Solid")
    assert effects(rig, "light.stairs") == ["off"]
