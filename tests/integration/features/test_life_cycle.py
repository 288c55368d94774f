"""What the hub tells the features, and what happens when one of them fails."""

import pytest
from homeassistant.exceptions import HomeAssistantError

from custom_components import brighttek
from custom_components.brighttek.features import FEATURES
from custom_components.brighttek.features.library.loading import Loader
from custom_components.brighttek.features.pictures.placing import ChainPictures
from custom_components.brighttek.hub import HubFeature
from tests.support.flows import TEXTS
from tests.support.rig import SHELF, chain, colours, until

RED, BLUE = (255, 0, 0), (0, 0, 255)
DESK = "light.desk"
REPAIRS = {f"{feature.name}_failed" for feature in FEATURES}


def fault(*arguments):
    raise RuntimeError("an injected fault")


async def change_length(rig, pixels):
    subentry = next(iter(rig.entry.subentries.values()))
    data = {**subentry.data, "pixels": pixels}
    rig.hass.config_entries.async_update_subentry(rig.entry, subentry, data=data)
    await rig.hass.async_block_till_done()


async def test_a_feature_in_the_list_is_told_each_step_once(set_up, monkeypatch):
    told = []

    class Witness(HubFeature):
        name = "witness"

        @classmethod
        async def prepare(cls, hass):
            told.append("prepared")

        def on_start(self):
            told.append("started")

        def on_connected(self):
            told.append(f"connected, and running: {self.hub.runs(4)}")

        def on_layout_changed(self):
            told.append(f"pixels: {[each.pixels for each in self.hub.chains.values()]}")

        def on_stop(self):
            told.append("stopped")

        @classmethod
        async def on_entry_removed(cls, hass, entry_id):
            told.append("removed")

    monkeypatch.setattr(brighttek, "FEATURES", (*FEATURES, Witness))
    rig = await set_up(chain())
    await rig.power_cycle()
    await change_length(rig, 30)
    await rig.reload()
    await rig.hass.config_entries.async_remove(rig.entry.entry_id)
    connected = "connected, and running: True"
    assert told == [
        *("prepared", "started", connected, connected, "pixels: [30]", "stopped"),
        *("started", connected, "stopped", "removed"),
    ]


@pytest.mark.parametrize(
    "step", ["prepare", "on_start", "on_connected", "on_state", "on_layout_changed"]
)
async def test_features_that_fail_cost_only_themselves_until_a_reload(
    set_up, monkeypatch, caplog, step
):
    with monkeypatch.context() as patch:
        for feature in FEATURES:
            patch.setattr(feature, step, fault)
        rig = await set_up(chain(), chain(name="Desk", pin=5))
        link = rig.hub.link
        await change_length(rig, 30)
        await rig.turn_on([SHELF, DESK], effect="Rainbow")
        assert len(colours(rig.pixels[:30])) > 10
        await rig.call("select.select_option", "select.shelf_palette", option="Ice")
        await rig.call("brighttek.set_gradient", colors=["blue", "blue"])
        assert colours(rig.pixels[:30]) == {BLUE}

        assert rig.issues.keys() == REPAIRS
        assert TEXTS["issues"].keys() & TEXTS["exceptions"].keys() >= REPAIRS
        assert "an injected fault" in caplog.text
        for lost, action, data in (
            ("Signals", "brighttek.show_signal", {"name": "Door", "color": "red"}),
            ("Signals", "brighttek.clear_signal", {}),
            ("Saved pictures", "brighttek.save_picture", {"name": "Sea"}),
            ("Formula effects and own palettes", "light.turn_on", {"effect": "Mine"}),
        ):
            with pytest.raises(HomeAssistantError, match=f"{lost} have stopped working"):
                await rig.send(action, **data)
        await rig.turn_on(color_name="red", effect="off")
        assert (colours(rig.pixels[:30]), rig.hub.link) == ({RED}, link)

    await rig.reload()
    assert rig.issues == {}
    await rig.call("brighttek.show_signal", name="Door", color="blue")
    assert colours(rig.pixels[:30]) == {BLUE}


@pytest.mark.parametrize("method", ["label", "before_command"])
async def test_a_plain_command_outlives_a_fault_in_a_feature_on_its_way(rig, monkeypatch, method):
    monkeypatch.setattr(ChainPictures, method, fault)
    await rig.turn_on(color_name="red")
    assert (rig.state(), colours(rig.pixels)) == ("on", {RED})
    assert rig.issues.keys() == {"pictures_failed"}
    await rig.call("brighttek.show_signal", name="Door", color="blue")
    assert colours(rig.pixels) == {BLUE}


async def test_a_fault_in_the_background_takes_the_features_effects_off_the_list(rig, monkeypatch):
    await rig.send("brighttek.define_effect", None, name="Mine", formula="rgb(1, 0, 0)")
    await rig.turn_on(effect="Mine")
    monkeypatch.setattr(Loader, "_send", fault)
    await rig.send("brighttek.define_effect", None, name="Mine", formula="rgb(0, 0, 1)")
    await until(lambda: "Mine" not in rig.attributes()["effect_list"])
    assert rig.issues.keys() == {"library_failed"}
    assert "Rainbow" in rig.attributes()["effect_list"]
