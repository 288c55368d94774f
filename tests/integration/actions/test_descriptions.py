"""Home Assistant wants each action described in three files, which must agree with the code."""

import json

import yaml

from tests.support.rig import ROOT

FOLDER = ROOT / "custom_components/brighttek"


async def test_every_action_has_its_form_its_texts_and_its_icon(rig):
    forms = yaml.safe_load((FOLDER / "services.yaml").read_text())
    texts = json.loads((FOLDER / "translations/en.json").read_text())["services"]
    icons = json.loads((FOLDER / "icons.json").read_text())["services"]
    registered = rig.hass.services.async_services_for_domain("brighttek")
    assert set(registered) == set(forms) == set(texts) == set(icons)
    for name, form in forms.items():
        assert set(form["fields"]) == set(texts[name]["fields"]), name
