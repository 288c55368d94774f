"""The actions' fields, as people, templates and the editor fill them in."""

import json
from datetime import timedelta

import home_assistant_intents
import numpy as np
import pytest
import yaml
from homeassistant.exceptions import ServiceValidationError
from homeassistant.helpers import device_registry as dr

from custom_components.brighttek.text import numbers, painting
from tests.support.rig import ROOT, chain, colours

RED, BLUE = (255, 0, 0), (0, 0, 255)
NOT_NUMBERS = ("unknown", "", None, True, "nan", float("nan"), "inf", float("-inf"), [], 10**400)


def test_numbers_are_read_as_they_are_typed():
    assert {numbers.percent(v) for v in (42, "42", "42%", " 42 % ", "42\xa0%", "42,0")} == {42}
    assert numbers.percent("42,5") == 42.5
    assert {numbers.pin(v) for v in (18, 18.0, "18", "GPIO18", " gpio 18", "IO18")} == {18}
    ninety = (90, "90", "90 s", "1,5 min", "1m 30s", "90000ms", "00:01:30", "0:01:30,0")
    ninety += ({"hours": 0, "minutes": 1, "seconds": 30}, timedelta(seconds=90), "90 Seconds")
    assert {numbers.seconds(0, 600)(typed) for typed in ninety} == {90}
    assert numbers.seconds(0, 1)("0,125") == 0.125


@pytest.mark.parametrize(
    ("read", "reason", "others"),
    [
        (numbers.percent, "bad_percent", (-1, "101%", "%")),
        (numbers.pin, "bad_pin", (49, 1.5, "GPIO", "GPIO49")),
        (numbers.seconds(1, 600), "bad_duration", (0, "11 min", "3 pixels", "a:b", {"years": 1})),
        (numbers.seconds(1, 600), "bad_duration", ({"seconds": "nan"}, {"days": 1e99}, "0:0:inf")),
    ],
)
def test_what_is_no_such_number_is_quoted(read, reason, others):
    for typed in (*NOT_NUMBERS, *others):
        with pytest.raises(ServiceValidationError) as caught:
            read(typed)
        assert caught.value.translation_key == reason
        assert caught.value.translation_placeholders["value"] == str(typed)[:80]


def test_pixels_are_read_as_numbers_ranges_and_lists():
    assert painting.indices(3, 60) == painting.indices(3.0, 60) == [3]
    for typed in ("1-3,7", " 7; 1 – 3,", "1..3, 2, 7", "1 to 3, 7", ["1-3", 7], "[1-3, '7']"):
        assert painting.indices(typed, 60) == [1, 2, 3, 7]


def test_lists_and_mappings_are_read_from_text_with_or_without_quotes():
    for typed in (
        "[red, blue]",
        "['red', \"blue\"]",
        "[#f00, #0000ff,]",
        "[0xff0000, 0x0000ff]",
        "[[255, 0, 0], (0, 0, 255)]",
        "[255, 0, 0], [0, 0, 255]",
        "red; rgb(0, 0, 255)",
        "red\nblue\n",
        ["255, 0, 0", "(0 0 255)"],
        '[{"color": [255, 0, 0]}, {"color": "blue"}]',
    ):
        assert painting.colours(typed) == [RED, BLUE], typed
    assert painting.colours("[000001, 102030, 405060]") == [(0, 0, 1), (16, 32, 48), (64, 80, 96)]
    for typed in ("[red, blue]", "{0: red, 1: #00f}", '{"0,1": "red", "1": [0, 0, 255]}'):
        assert painting.pixels(typed, 60) == {0: RED, 1: BLUE}, typed


def test_the_editors_rows_are_read_alone_and_mixed_with_yaml():
    row = {"pixels": "1", "color": list(BLUE)}
    for edited in (
        [{"pixels": "0-1", "color": list(RED)}, row],
        [{"0": "red"}, row],
        [{"0": "red", **row}],
        ['{"0": "red"}', row],
        ["red", {"0": "t", "1": "a", "2": "n", **row}],
        ["red", {"0": 9, "1": 9, "2": 9, **row}],
    ):
        assert painting.pixels(edited, 60) == {0: RED, 1: BLUE}, edited
    assert painting.colours(["red, blue", {"color": list(RED)}]) == [RED, BLUE, RED]


def test_every_white_that_assist_knows_is_a_colour():
    whites = home_assistant_intents.get_intents("en")["lists"]["color_temperature_names"]["values"]
    for white in whites:
        for which in (1, 2):
            name = white["in"].replace("(cold|cool)", ("cold", "cool")[which - 1])
            name = name.replace("[ ]", " " * (which - 1))
            assert painting.colour(name.title()) == painting.colour(f"{white['out']}K")
    assert len({painting.colour(k) for k in ("2700k", "2700 K", "2,700 kelvin", "warm_white")}) == 1


async def test_what_people_type_reaches_the_wire(set_up, caplog):
    rig = await set_up(chain(pixels=100, zones=[("Left", 0, 19)]))
    for percent, lit in (("42%", 42), ("42,5", 43)):
        await rig.call("brighttek.show_progress", percent=percent)
        assert rig.pixels.any(axis=1).sum() == lit
    await rig.call("brighttek.set_gradient", colors="[red, blue]")
    assert rig.pixels[[0, -1]].tolist() == [list(RED), list(BLUE)]

    for white, kelvin in (("warm white", 2700), ("4000K", 4000)):
        await rig.turn_on(color_temp_kelvin=kelvin)
        own = rig.pixels
        await rig.call("brighttek.set_pixels", pixels={"0-99": white})
        assert rig.attributes()["effect"] == "Pixels"
        assert np.abs(rig.pixels - own).max() <= 6

    await rig.call("brighttek.set_pixels", pixels=["#131586"] * 100)
    quoted = rig.pixels.mean(axis=0)
    assert "in quotes" not in caplog.text
    await rig.call("brighttek.set_pixels", pixels=[yaml.safe_load("0x020202")] * 100)
    assert np.allclose(rig.pixels.mean(axis=0), quoted, atol=1)
    assert caplog.text.count('in quotes and with a #, as in "#020202"') == 1

    await rig.turn_on("light.shelf_left", color_name="blue")
    devices = dr.async_entries_for_config_entry(dr.async_get(rig.hass), rig.entry.entry_id)
    shelf = next(device.id for device in devices if device.name == "Shelf")
    for where, lit in (("50-60", range(50, 61)), ("5", [5])):
        data = {"device_id": shelf, "pixels": {where: "red"}, "clear": True}
        await rig.call("brighttek.set_pixels", None, **data)
        assert np.flatnonzero(rig.pixels.any(axis=1)).tolist() == list(lit)
        assert colours(rig.pixels[lit]) == {RED}

    for action, data, message in (
        ("show_progress", {"percent": "unknown"}, '"unknown" is not a percentage'),
        ("show_progress", {"percent": ""}, '"" is not a percentage'),
        ("solder_test", {"duration": "unknown"}, '"unknown" is not a duration of 1 to 600 s'),
        ("solder_test", {"duration": "1,000"}, '"1,000" could mark thousands or decimals'),
        ("solder_test", {"pin": ""}, '"" is not a pin'),
        ("set_pixels", {"pixels": {"9-1": "red"}}, '"9-1" is backwards. Write it as 1-9'),
        ("set_pixels", {"pixels": {0: 0x0000FF}}, '"255" is not a colour but a number'),
        ("set_pixels", {"pixels": {0: "27K"}}, '"27K" is not a colour'),
        ("set_pixels", {"pixels": [{"pixels": "3"}]}, "needs both pixels and color"),
        ("set_gradient", {"colors": "[red, bleu]"}, '"bleu" is not a colour'),
        ("set_gradient", {"colors": "255, 0, 0"}, "two or more colours"),
    ):
        with pytest.raises(ServiceValidationError, match=message):
            await rig.call(f"brighttek.{action}", **data)
    assert np.flatnonzero(rig.pixels.any(axis=1)).tolist() == [5]


def fields_of(described):
    for key, field in described.get("fields", {}).items():
        yield from fields_of(field) if "fields" in field else [(key, field)]  # a section


def test_every_action_has_an_icon_and_every_field_a_form_and_its_texts():
    folder = ROOT / "custom_components/brighttek"
    texts = json.loads((folder / "translations/en.json").read_text())
    icons = json.loads((folder / "icons.json").read_text())["services"]
    for name, action in yaml.safe_load((folder / "services.yaml").read_text()).items():
        assert icons[name]["service"].startswith("mdi:")
        told = texts["services"][name]
        assert {"name", "description"} <= told.keys(), name
        for key, field in fields_of(action or {}):
            assert {"name", "description"} <= told["fields"][key].keys(), (name, key)
            ((kind, options),) = field["selector"].items()
            if kind == "object":
                assert (options or {}).get("fields"), f"{name}.{key} is a YAML box"
                labels = texts["selector"][options["translation_key"]]["fields"]
                for part, row in options["fields"].items():
                    assert labels[part]["name"]
                    assert "object" not in row["selector"]
