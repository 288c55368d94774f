"""The formulas that come with the integration, and those that the docs teach with."""

import itertools
import re
import statistics

import numpy as np
import yaml

from custom_components.brighttek.features.library import built_in
from custom_components.brighttek.formulas import compile_formula
from tests.support.rig import ROOT, chain

SHIPPED_TEXT = (ROOT / "custom_components/brighttek/formulas/shipped.yaml").read_text()
SHIPPED = yaml.safe_load(SHIPPED_TEXT)


def test_there_are_30_with_names_of_their_own_and_a_row_in_the_docs():
    names = [key.value.casefold() for key, _ in yaml.compose(SHIPPED_TEXT).value]
    assert len(names) == len(set(names) - {name.casefold() for name in built_in.EFFECTS}) == 30
    assert sum(effect["matrix"] for effect in SHIPPED.values()) >= 8
    page = (ROOT / "docs/effects.md").read_text()
    for name, effect in SHIPPED.items():
        assert effect["palette"] in built_in.PALETTES, name
        palette = effect["palette"] if "palette(" in effect["formula"] else "Its own colours"
        assert f"| {name} | {palette} | {effect['intensity']} |" in page


def test_each_follows_the_intensity_and_all_are_within_the_cost_targets():
    costs = {}
    for name, effect in SHIPPED.items():
        program = compile_formula(effect["formula"])
        assert program.inputs & {"intensity", "a", "b"} == {"intensity"}, name
        assert ("y" in program.inputs) == effect["matrix"], name
        costs[name] = program.cost
    assert statistics.median(costs.values()) <= 1200
    assert max(costs.values()) <= 2000, costs


def test_the_examples_in_the_docs_compile_and_have_their_pictures():
    page = (ROOT / "docs/formulas.md").read_text()
    examples = re.findall(r"```python\n([^`]+)```", page)
    pictures = re.findall(r"\]\((images/.+)\)", page)
    assert len(examples) == len(pictures) >= 6
    assert all((ROOT / "docs" / picture).exists() for picture in pictures)
    calls = [yaml.safe_load(block)["data"] for block in re.findall(r"```yaml\n([^`]+)```", page)]
    for formula in examples + [call["formula"] for call in calls if "formula" in call]:
        assert compile_formula(formula).code


async def test_each_lights_a_line_and_moves_and_no_two_look_alike(set_up):
    rig = await set_up(chain(pixels=30))
    await rig.call("number.set_value", "number.shelf_effect_speed", value=100)
    films = {}
    for name in SHIPPED:
        rig.strip.history.clear()
        await rig.send("light.turn_on", effect=name)
        await rig.wait(1)
        await rig.send("light.turn_off")
        await rig.wait(0.05)
        # By frame and not by time, so that it does not matter how long the commands took.
        lit = [shown.pixels for shown in rig.strip.history if shown.pixels.any()][:24]
        assert len(lit) >= 8, f"{name} stays dark or stands still"
        films[name] = frames = (np.resize(lit, (24, 30, 3)) / 255) ** 0.45
        assert np.ptp(frames, axis=0).max() > 0.15, f"{name} hardly moves"
    for (one, first), (other, second) in itertools.combinations(films.items(), 2):
        assert np.abs(first - second).mean() > 0.05, (one, other)
