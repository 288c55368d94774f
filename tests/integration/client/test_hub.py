"""The hub outlives an unexpected error, a chain with damaged settings and a damaged total."""

import pytest
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.restore_state import RestoredExtraData

from custom_components.brighttek.client import Link
from custom_components.brighttek.const import Kind
from custom_components.brighttek.sensor import Energy
from tests.support.flows import TEXTS, chain_flow
from tests.support.rig import SHELF, chain, colours

RED, BLUE = (255, 0, 0), (0, 0, 255)
DESK = "light.desk"


@pytest.mark.parametrize("method", ["status", "subscribe"])
async def test_any_error_in_the_greeting_is_logged_once_and_tried_again(
    set_up, monkeypatch, caplog, method
):
    works, faults = getattr(Link, method), [KeyError("an injected fault") for _ in range(2)]

    def fails_at_first(*arguments):
        if faults:
            raise faults.pop()
        return works(*arguments)

    monkeypatch.setattr(Link, method, fails_at_first)
    rig = await set_up(chain())
    await rig.turn_on(color_name="red")
    assert (colours(rig.pixels), faults) == ({RED}, [])
    logged = [record.exc_info[0] for record in caplog.records if record.exc_info]
    assert logged == [KeyError]


async def test_a_listener_that_raises_disturbs_neither_the_light_nor_the_connection(rig, caplog):
    link = rig.hub.link
    stop = rig.hub.listen(Kind.LIGHT.key(4), lambda: 1 / 0)
    await rig.turn_on(color_name="red")
    stop()
    assert (rig.state(), rig.hub.link) == ("on", link)
    assert "ZeroDivisionError" in caplog.text


async def test_a_chain_with_damaged_settings_costs_only_itself(set_up):
    rig = await set_up(chain(), chain(name="Desk", pin=5, zones=[("Left", 0, 9)]))
    entries, desk = rig.hass.config_entries, rig.bridge.strips[5]
    await rig.call("brighttek.set_gradient", DESK, colors=["blue", "blue"])
    await rig.call("brighttek.save_picture", DESK, name="Sea")
    subentry = next(each for each in rig.entry.subentries.values() if each.title == "Desk")
    good = dict(subentry.data)

    async def load_with(data):
        await entries.async_unload(rig.entry.entry_id)
        entries.async_update_subentry(rig.entry, subentry, data=data)
        assert await entries.async_setup(rig.entry.entry_id)
        await rig.reconnected()

    await load_with(good | {"part_number": "from a newer release"})
    await rig.turn_on(SHELF, color_name="red")
    assert (colours(rig.pixels), colours(desk.pixels)) == ({RED}, {BLUE})
    assert rig.state(DESK) == "unavailable"
    assert er.async_get(rig.hass).async_get("light.desk_left")
    assert rig.issues.keys() == {"unreadable_chains"}
    details = rig.issues["unreadable_chains"].translation_placeholders
    assert ": Desk." in TEXTS["issues"]["unreadable_chains"]["description"].format(**details)
    assert (await chain_flow(rig, "Desk")).result["reason"] == "unreadable_chain"
    flow = await chain_flow(rig, "Shelf")
    assert flow.result["step_id"] == "menu"
    flow.close()

    await load_with(good)
    assert (rig.attributes(DESK)["effect"], rig.issues) == ("Sea", {})


async def test_a_damaged_energy_total_starts_again(rig, monkeypatch, caplog):
    damaged = RestoredExtraData({"total_wh": "9000"})
    monkeypatch.setattr(Energy, "extra_restore_state_data", damaged)
    await rig.reload()
    assert float(rig.state("sensor.shelf_estimated_energy")) < 0.001
    assert "its total is damaged" in caplog.text
