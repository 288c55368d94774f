"""The formulas that come with the integration, and those that the docs teach with."""

import itertools
import re
import statistics

import numpy as np
import yaml

from custom_components.brighttek import built_in
from custom_components.brighttek.formulas import compile_formula
from custom_components.brighttek.leds.shape import Shape
from tests.support.rig import ROOT, chain

SHIPPED_TEXT = (ROOT / "custom_components/brighttek/formulas/shipped.yaml").read_text()
SHIPPED = yaml.safe_load(SHIPPED_TEXT)
FOR_A_MATRIX = [name for name, effect in SHIPPED.items() if effect["matrix"]]


def test_there_are_30_with_names_of_their_own_and_a_row_in_the_docs():
    names = [key.value.casefold() for key, _ in yaml.compose(SHIPPED_TEXT).value]
    assert len(names) == len(set(names) - {name.casefold() for name in built_in.EFFECTS}) == 30
    assert len(FOR_A_MATRIX) >= 8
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


async def test_each_lights_and_moves_and_no_two_look_alike(set_up):
    panel = chain(pixels=64, name="Panel", pin=5, shape=Shape(kind="matrix", width=8))
    rig = await set_up(chain(pixels=30), panel)
    for light in ("shelf", "panel"):
        await rig.call("number.set_value", f"number.{light}_effect_speed", value=90)

    async def film(name, light, pin):
        await rig.turn_on(light, effect=name)
        frames = []
        for _ in range(6):
            await rig.wait(0.15)
            frames.append(rig.bridge.strips[pin].pixels)
        frames = (np.array(frames) / 255) ** 0.45
        assert frames.max() > 0.25, f"{name} stays dark on {light}"
        assert np.ptp(frames, axis=0).max() > 0.1, f"{name} stands still on {light}"
        return frames

    films = {name: await film(name, "light.shelf", 4) for name in SHIPPED}
    for (one, first), (other, second) in itertools.combinations(films.items(), 2):
        assert np.abs(first - second).mean() > 0.05, (one, other)
    await rig.turn_off()
    for name in FOR_A_MATRIX:
        rows = (await film(name, "light.panel", 5)).reshape(6, 8, 8, 3)
        assert np.ptp(rows, axis=1).max() > 0.25, f"the rows of {name} are alike"
