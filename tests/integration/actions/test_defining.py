"""Defining and forgetting own effects and palettes, by action and in a bridge's settings."""

import json

import pytest
import yaml
from homeassistant.core import Context
from homeassistant.exceptions import ServiceValidationError, Unauthorized
from homeassistant.setup import async_setup_component

from custom_components.brighttek.const import Kind
from custom_components.brighttek.features.library import built_in
from custom_components.brighttek.features.library.store import LIBRARY, Effect
from tests.support.flows import TEXTS, Flow
from tests.support.rig import ROOT, until

STORE = "brighttek.library"
RED = "rgb(1, 0, 0)"
BROKEN = "glow = wave(x)\nrgb(glow, glwo, 0)"
FILE = '\ufeffGrey\r\n{"palette": [0, 0, 0, 0, // dark\r\n255, 255, 255, 255,]}'


@pytest.fixture
async def act(home):
    """Return a function that performs an action, in a Home Assistant without a bridge."""

    async def act(action, context=None, **data):
        assert await async_setup_component(home, "brighttek", {})
        await home.services.async_call("brighttek", action, data, blocking=True, context=context)

    return act


async def refused(act, message, action, **data):
    with pytest.raises(ServiceValidationError) as caught:
        await act(action, **data)
    assert message in str(caught.value)


async def settings(rig, **fields):
    manager = rig.hass.config_entries.options
    flow = Flow(manager, TEXTS["options"], await manager.async_init(rig.entry.entry_id))
    return await flow.submit(edit_library=True, **fields)


async def test_the_stored_sample_opens_and_is_changed_and_forgotten(home, act, hass_storage):
    sample = (ROOT / "tests/fixtures/format_2/home_assistant" / STORE).read_text()
    hass_storage[STORE] = json.loads(sample)
    await act("define_palette", name=" FLAG", colors=["red", {"color": [255] * 3}, "#00f"])
    assert hass_storage[STORE] == json.loads(sample)
    assert home.data[LIBRARY].effect("Été ✨").a == "sensor.outside"

    await act(
        "define_effect", name="ÉTÉ✨", formula="rgb(a, b, 0)", palette="light’s color", b="sun.sun"
    )
    await act("define_palette", name="Été ✨", wled=FILE)
    stored = hass_storage[STORE]["data"]
    (effect,) = stored["effects"]
    assert Effect(**effect) == Effect("Été ✨", "rgb(a, b, 0)", "Light's colour", None, "sun.sun")
    assert stored["palettes"]["Été ✨"][::8] == ["000000", "808080", "ffffff"]

    await act("forget", name="été ✨")
    assert hass_storage[STORE]["data"] == {
        "effects": [],
        "palettes": {"Flag": ["ff0000", "ffffff", "0000ff"]},
    }


async def test_a_mistake_is_named_and_changes_nothing(home, act, hass_storage):
    await act("define_effect", name="Mine", formula=RED)
    await act("define_palette", name="Mine", colors="red, blue")
    library, before = home.data[LIBRARY], json.dumps(hass_storage[STORE])
    shipped = next(iter(library.shipped))
    for message, data in (
        ("ine 2, column 11", {"formula": BROKEN}),
        ("glwo", {"formula": BROKEN}),
        ("ine 1", {"formula": RED + " # \ud800"}),
        ("1 to 40 characters", {"name": " - "}),
        ("1 to 40 characters", {"name": "x" * 41}),
        ("1 to 40 characters", {"name": "a\0b"}),
        ("built-in effect", {"name": "color-loop"}),
        ("built-in effect", {"name": shipped.upper()}),
        ("meaning of its own", {"name": "Chain's own"}),
        ("These can: Light's colour, Aurora", {"palette": "Mine"}),
        ('"Automatic" cannot be', {"palette": "Automatic"}),
        ('"21.5 °c" is not an entity ID. For b', {"b": "21.5 °C"}),
    ):
        await refused(act, message, "define_effect", **{"name": "Mine", "formula": RED} | data)
    for message, data in (
        ("either colours or a WLED file", {}),
        ("and not both", {"colors": "red, blue", "wled": FILE}),
        ("two or more colours", {"colors": ["red"]}),
        ("at most 16 colours, and these are 17", {"colors": ["red"] * 17}),
        ('"rde" is not a colour', {"colors": ["red", "rde"]}),
        ("Line 2, column 16: a comma", {"wled": FILE.replace("0,", "0", 1)}),
        ("built-in palette", {"name": "SUNSET", "wled": FILE}),
        ("meaning of its own", {"name": "automatic", "wled": FILE}),
        ("meaning of its own", {"name": "unavailable", "wled": FILE}),
    ):
        await refused(act, message, "define_palette", **{"name": "Mine"} | data)
    await refused(act, "Nothing is saved", "forget", name=shipped)
    assert json.dumps(hass_storage[STORE]) == before
    assert library.effects == {"Mine": Effect("Mine", RED)}


async def test_there_are_a_hundred_of_each_and_only_administrators_change_them(
    home, act, hass_admin_user, hass_read_only_user
):
    kinds = {"define_effect": {"formula": RED}, "define_palette": {"colors": ["red"] * 16}}
    for action, data in kinds.items():
        for number in range(100):
            await act(action, name=f"Own {number}", **data)
        await refused(act, "already 100 own", action, name="Another", **data)
        await act(action, Context(user_id=hass_admin_user.id), name="own7", **data)
    for action, data in (kinds | {"forget": {}}).items():
        with pytest.raises(Unauthorized):
            await act(action, Context(user_id=hass_read_only_user.id), name="Own 7", **data)
    assert len(home.data[LIBRARY].effects) == len(home.data[LIBRARY].palettes) == 100


async def test_the_firmwares_names_are_known_and_pictures_and_effects_share_none(rig, act):
    effects, palettes = (rig.hub.options[kind.key(4)] for kind in (Kind.LIGHT, Kind.PALETTE))
    assert set(effects) - {"None", "Solid", "Pixels"} == set(built_in.EFFECTS)
    assert list(palettes) == [built_in.AUTOMATIC, *built_in.PALETTES]
    actions = yaml.safe_load((ROOT / "custom_components/brighttek/services.yaml").read_text())
    offered = actions["define_effect"]["fields"]["palette"]["selector"]["select"]["options"]
    assert offered == list(built_in.PALETTES)

    await rig.call("brighttek.set_pixels", pixels={0: "red"})
    await rig.call("brighttek.save_picture", name="Red dot")
    await refused(act, 'a picture called "Red dot"', "define_effect", name="reddot", formula=RED)
    await act("define_effect", name="Mine", formula=RED)
    for name in ("mine", next(iter(rig.hass.data[LIBRARY].shipped))):
        await refused(act, "name of an effect", "save_picture", entity_id="light.shelf", name=name)


async def test_the_settings_add_change_and_forget_while_the_bridge_is_away(rig):
    library = rig.hass.data[LIBRARY]
    assert set((await settings(rig, change_wifi=True)).errors) == {"edit_library"}
    flow = await settings(rig, budget_ma=900)
    assert flow.result["menu_options"] == ["add_effect", "add_palette", "finish"]
    await rig.bridge.power_off()
    await until(lambda: not rig.hub.online)
    flow = await settings(rig)

    await flow.pick("add_effect")
    assert "needs a name" in (await flow.submit()).errors["name"]
    example = flow.shown["formula"]
    typed = {"name": "*Mine*", "formula": BROKEN, "palette": "Ice", "a": "sensor.outside"}
    assert "ine 2, column 11" in (await flow.submit(**typed)).errors["formula"]
    assert (flow.shown, library.effects) == (typed, {})
    assert set((await flow.submit(formula=None)).errors) == {"formula"}
    assert r"**Saved:** \*Mine\*" in (await flow.submit(formula=example)).description
    await (await flow.pick("add_effect")).submit(name="*mine*")
    assert 'already have one called "*Mine*"' in flow.errors["name"]
    await flow.submit(back=True)
    assert (await (await flow.pick("pick_effect")).submit()).errors == {"name": "Choose one."}
    assert (await flow.submit(name="*Mine*")).shown == typed | {"formula": example}
    await flow.submit(formula=RED, a=None)
    assert library.effects == {"*Mine*": Effect("*Mine*", RED, "Ice")}

    await (await flow.pick("add_palette")).submit(name="*Mine*", wled=FILE[:-2])
    assert "Line 3, column 19: the text ends" in flow.errors["wled"]
    assert flow.shown["wled"] == FILE[:-2]
    await flow.submit(wled=FILE)
    grey = library.palettes["*Mine*"]
    await (await (await flow.pick("pick_palette")).submit(name="*Mine*")).submit(name="Copy")
    assert library.palettes == {"*Mine*": grey, "Copy": grey}
    rows = [{"color": [255, 0, 0]}, {"color": [0, 0, 255]}]
    await (await (await flow.pick("pick_palette")).submit(name="Copy")).submit(colors=rows)
    assert "and not both" in flow.errors["wled"]
    await flow.submit(wled=None)
    await (await flow.pick("pick_palette")).submit(name="Copy")
    assert flow.shown == {"name": "Copy", "colors": rows}
    await flow.submit(back=True)

    await (await flow.pick("forget_effect")).submit(name="*Mine*")
    assert (library.effects, len(library.palettes)) == ({}, 2)
    await (await flow.pick("forget_palette")).submit(name="*Mine*")
    assert library.palettes == {"Copy": ["ff0000", "0000ff"]}
    assert (await flow.pick("finish")).step == "create_entry"
    assert rig.entry.options == {"budget_ma": 900}
