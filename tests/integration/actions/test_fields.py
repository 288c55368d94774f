"""The actions' fields, as people, templates and the editor fill them in."""

import json

import numpy as np
import pytest
import yaml
from homeassistant.exceptions import ServiceValidationError
from homeassistant.helpers import device_registry as dr

from tests.support.rig import ROOT, chain, colours

RED, BLUE = (255, 0, 0), (0, 0, 255)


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
        # A field that has fields is a section.
        yield from fields_of(field) if "fields" in field else [(key, field)]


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
