"""Entities and actions on a board without PSRAM, whose features depend on its layout."""

import pytest
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import intent

from tests.support.flows import edit
from tests.support.rig import SHELF, chain, colours, lit
from tests.support.small_boards import FULL_AND_BARE, SMALL, ZONES, change, warnings, with_rows

PALETTE, STYLE = "select.shelf_palette", "select.shelf_transition_style"
DESK = "light.desk"


def too_little(feature):
    return pytest.raises(HomeAssistantError, match=f"too little memory for {feature}.* with PSRAM")


def offered(rig):
    options = (rig.attributes(select)["options"] for select in (PALETTE, STYLE))
    return set(rig.attributes()["effect_list"]).union(*options)


async def say(rig, kind, choice):
    slots = {"name": {"value": "Shelf"}, "choice": {"value": choice}}
    response = await intent.async_handle(rig.hass, "test", f"BrighttekSet{kind}", slots)
    return response.speech["plain"]["speech"]


async def test_what_a_layout_lacks_is_not_offered_and_comes_back_with_the_row(set_up, caplog):
    rig = await set_up(chain(zones=ZONES[:1]), firmware=with_rows(*FULL_AND_BARE), **SMALL)
    await rig.load("intent")
    await rig.load("scene")
    shipped = next(iter(rig.hass.data["brighttek_library"].shipped))
    await rig.call("brighttek.define_effect", None, name="Mine", formula="palette(x)")
    await rig.call("brighttek.define_palette", None, name="Ours", colors=["red", "blue"])
    await rig.call("brighttek.set_gradient", colors=["red", "blue"])
    await rig.call("brighttek.save_picture", name="Flag")
    picture = rig.pixels.tolist()
    await rig.call("select.select_option", PALETTE, option="Ours")
    await rig.call("select.select_option", STYLE, option="forward")
    everything, at_stake = offered(rig), {shipped, "Mine", "Ours", "Flag", "Pixels", "forward"}
    assert at_stake <= everything

    await edit(rig, "basics", pixels=61)
    assert (at_stake & offered(rig), "Rainbow" in offered(rig)) == (set(), True)
    assert (rig.state(STYLE), rig.state(PALETTE) in offered(rig)) == ("fade", True)
    assert rig.attributes()["effect"] in offered(rig)
    for feature, action, entity_id, data in (
        ("formulas", "light.turn_on", SHELF, {"effect": shipped}),
        ("formulas", "light.turn_on", SHELF, {"effect": "mine + zones"}),
        ("formulas", "scene.apply", None, {"entities": {SHELF: {"state": "on", "effect": "Mine"}}}),
        ("painting", "light.turn_on", SHELF, {"effect": "Pixels"}),
        ("painting", "light.turn_on", "light.shelf_a", {"effect": "Chain's Flag"}),
        ("painting", "brighttek.set_pixels", SHELF, {"pixels": {0: "red"}}),
        ("painting", "brighttek.save_picture", SHELF, {"name": "Other"}),
        ("wipes", "brighttek.wipe", SHELF, {}),
        ("wipes", "select.select_option", STYLE, {"option": "inward"}),
        ("own palettes", "select.select_option", PALETTE, {"option": "Ours"}),
    ):
        with too_little(feature):
            await rig.send(action, entity_id, **data)
    assert "too little memory for formulas" in await say(rig, "Effect", "mine")
    assert "too little memory for painting" in await say(rig, "Effect", "flag")
    assert "too little memory for own palettes" in await say(rig, "Palette", "ours")

    await edit(rig, "basics", pixels=60)
    assert (offered(rig), rig.state(STYLE)) == (everything, "forward")
    await rig.turn_on(effect="Flag")
    assert rig.pixels.tolist() == picture
    assert warnings(caplog) == []


async def test_a_lasting_signal_waits_for_a_layout_with_signals(set_up, caplog):
    rig = await set_up(chain(), firmware=with_rows(*FULL_AND_BARE), **SMALL)
    for name, pixel in (("Door", 3), ("Post", 5)):
        await rig.call("brighttek.show_signal", name=name, color="red", pixels=str(pixel))
    for pixels, showing in ((61, []), (60, [3])):
        boot = rig.hub.status.boot
        change(rig, pixels=pixels)
        await rig.reconnected(None if showing else boot)
        await rig.call("brighttek.clear_signal", name="Post")
        assert await lit(rig) == showing
        if not showing:
            with too_little("signals"):
                await rig.send("brighttek.show_signal", name="Bell", color="red")
    assert warnings(caplog) == []


async def test_a_call_to_a_small_and_a_large_board_does_what_it_can(set_up):
    small = await set_up(chain(pixels=1024, zones=ZONES, ddp_offset=0), **SMALL)
    large = await set_up(chain(name="Desk"))
    shipped = next(iter(small.hass.data["brighttek_library"].shipped))
    with pytest.raises(HomeAssistantError, match=r"^Bridge 1 has too little memory for painting"):
        await small.send("brighttek.set_gradient", [SHELF, DESK], colors=["red", "red"])
    await large.wait()
    assert colours(large.pixels) == {(255, 0, 0)}
    with too_little("formulas"):
        await small.send("light.turn_on", [SHELF, DESK], effect=shipped)
    assert (large.attributes(DESK)["effect"], small.state()) == (shipped, "off")


async def test_the_card_is_told_what_to_leave_out(set_up, hass_ws_client):
    rig = await set_up(chain(pixels=300, ddp_offset=0), **SMALL)
    client = await hass_ws_client(rig.hass)

    async def receive(kind, message):
        await client.send_json_auto_id(message)
        while kind not in (found := (answer := await client.receive_json()).get("event", answer)):
            pass
        return found[kind]

    status = await receive("status", {"type": "brighttek/watch", "entity_id": SHELF})
    assert status["unlisted"] == ["formulas"]
    start = await receive("start", {"type": "brighttek/draft", "entity_id": SHELF})
    version = {"subscription": start["subscription"], "formula": "palette(x)"}
    error = await receive("error", {"type": "brighttek/draft/show", **version})
    assert "too little memory for formulas" in error["message"]
