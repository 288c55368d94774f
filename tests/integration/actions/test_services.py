"""The actions that paint pixels, and the solder test."""

import numpy as np
import pytest
import voluptuous as vol
import yaml
from homeassistant.exceptions import ServiceValidationError
from homeassistant.helpers.service import async_get_all_descriptions

from tests.support.rig import PACKAGES, SHELF, chain, colours, strips_for


@pytest.mark.parametrize("part", PACKAGES)
async def test_set_pixels_paints_indices_and_ranges_through_the_limit(set_up, part):
    rig = await set_up(chain(part, budget_ma=200))
    await rig.call("brighttek.set_pixels", pixels={0: "red", "2-3": "00FF00", "5, 59": [0, 0, 255]})
    expected = np.zeros((60, 3), int)
    expected[0, 0] = expected[2:4, 1] = expected[[5, 59], 2] = 2**rig.strip.sheet.bits - 1
    assert np.array_equal(rig.pixels, expected)
    assert (rig.state(), rig.attributes()["effect"]) == ("on", "Pixels")
    await rig.call("brighttek.set_pixels", pixels={"0-59": "white"})
    assert 180 < rig.strip.current_ma <= 200


async def test_painting_adds_to_what_shows_unless_told_to_clear(rig):
    await rig.turn_on(color_name="blue")
    await rig.call("brighttek.set_pixels", pixels='{"0": "red"}')
    await rig.call("brighttek.set_pixels", pixels={1: "lime"})
    assert rig.pixels[:3].tolist() == [[255, 0, 0], [0, 255, 0], [0, 0, 255]]
    await rig.call("brighttek.set_pixels", pixels=["blue"], clear=True)
    assert rig.pixels.sum() == rig.pixels[0, 2] == 255


async def test_painted_pixels_dim_and_survive_a_power_cut(rig):
    await rig.call("brighttek.set_gradient", colors="red, blue")
    await rig.turn_on(brightness=128)
    before = rig.pixels
    assert 40 < before.max() < 60
    await rig.wait(10)
    await rig.power_cycle()
    assert np.array_equal(rig.pixels, before)


async def test_a_zone_counts_its_own_pixels(set_up):
    rig = await set_up(chain(zones=[("Right", 40, 59)]))
    await rig.call("brighttek.set_pixels", "light.shelf_right", pixels={1: "red"})
    assert np.flatnonzero(rig.pixels[:, 0]).tolist() == [41]


async def test_a_gradient_runs_through_its_colours_on_the_longest_chain(set_up):
    rig = await set_up(chain(pixels=2001))
    await rig.call("brighttek.set_gradient", colors=["red", [0, 255, 0], "#00f"])
    assert rig.pixels[[0, 1000, 2000]].tolist() == [[255, 0, 0], [0, 255, 0], [0, 0, 255]]
    assert np.abs(np.diff(rig.pixels, axis=0)).max() <= 8


@pytest.mark.parametrize(("percent", "full", "lit"), [(0, 0, 0), ("42.5", 25, 26), (100, 60, 60)])
async def test_progress_fills_its_share(rig, percent, full, lit):
    await rig.call("brighttek.show_progress", percent=percent, color="RED")
    assert rig.pixels[:, 0].tolist().count(255) == full
    assert rig.pixels.any(axis=1).tolist() == [True] * lit + [False] * (60 - lit)


async def test_values_from_templates_work_in_a_script(rig):
    data = {"pixels": "{{ {(1 + 1): 'RED', '4-5': '%02x%02x%02x' % (0, 0, 255)} }}"}
    step = {"action": "brighttek.set_pixels", "target": {"entity_id": SHELF}, "data": data}
    await rig.load("script", {"paint": {"sequence": step}})
    await rig.call("script.paint", None)
    assert np.argwhere(rig.pixels).tolist() == [[2, 0], [4, 2], [5, 2]]


@pytest.mark.parametrize(
    ("action", "data", "message"),
    [
        ("set_pixels", {"pixels": {0: "red", 60: "red"}}, '"60" is not a pixel.* 0 to 59'),
        ("set_pixels", {"pixels": {-1: "red"}}, '"-1" is not a pixel'),
        ("set_pixels", {"pixels": {"9-3": "red"}}, '"9-3" is backwards. Write it as 3-9'),
        ("set_pixels", {"pixels": {0: "red", 1: "rde"}}, '"rde" is not a colour'),
        ("set_pixels", {"pixels": {0: [0, 0, 256]}}, r'"\[0, 0, 256\]" is not a colour'),
        ("set_pixels", {"pixels": {0: None}}, '"None" is not a colour'),
        ("set_pixels", {"pixels": "red"}, '"red" is neither a mapping'),
        ("set_gradient", {"colors": ["red"]}, "two or more colours"),
        ("set_gradient", {"colors": ["red", [float("nan")] * 3]}, "is not a colour"),
        ("show_progress", {"percent": 101}, "at most 100"),
        ("show_progress", {"percent": "nan"}, '"nan" is not a percentage'),
        ("show_progress", {"percent": 5, "background": "#12345"}, '"#12345" is not a colour'),
    ],
)
async def test_a_mistake_is_named_and_changes_nothing(rig, action, data, message):
    with pytest.raises((ServiceValidationError, vol.Invalid), match=message):
        await rig.call(f"brighttek.{action}", **data)
    await rig.wait()
    assert (rig.state(), len(rig.strip.history)) == ("off", 0)


async def test_every_action_is_described_and_its_examples_work(set_up):
    rig = await set_up(chain("2020"))
    actions = (await async_get_all_descriptions(rig.hass))["brighttek"]
    assert len(actions) == 11
    for name, description in actions.items():
        fields = description["fields"]
        assert all(field["selector"] for field in fields.values())
        examples = {k: f["example"] for k, f in fields.items() if "example" in f}
        await rig.turn_off()
        parsed = {k: yaml.safe_load(str(v)) or v for k, v in examples.items()}
        if name in ("save_picture", "forget"):
            await rig.call("brighttek.set_pixels", pixels={0: "red"})
        if name == "forget":
            await rig.call("brighttek.save_picture", **parsed)
        await rig.call(f"brighttek.{name}", SHELF if "target" in description else None, **parsed)
        stays_off = name == "solder_test" or "signal" in name or "define" in name
        assert rig.state() == ("off" if stays_off else "on")


@pytest.mark.parametrize(("pin", "typed", "duration"), [(4, 4, 2), (16, "GPIO16", "00:00:02")])
async def test_the_solder_test_is_sent_bit_for_bit_and_the_light_resumes(
    set_up, pin, typed, duration
):
    wired = strips_for([chain("2020"), chain("2020", pin=16)])
    rig = await set_up(chain("2020"), strips=wired)
    await rig.turn_on(color_name="blue")
    await rig.call("brighttek.solder_test", duration=duration, pin=typed)
    await rig.wait(1)
    tested = wired[pin]
    ones, _ = tested.read(tested.recent[-1].wave)
    assert np.packbits(ones).tobytes().hex() == "d80000" * 2000 + "4a1d"
    assert 100_000 <= tested.recent[-1].start_ns - tested.recent[-2].end_ns <= 112_000
    await rig.wait(2)
    assert colours(rig.pixels) == {(0, 0, 65535)}


@pytest.mark.parametrize(
    ("shelf", "data", "message"),
    [
        (chain("2020", budget_ma=500), {}, r"would draw \d+ mA, which is more than Shelf may"),
        (chain("2020"), {"pin": 17}, "GPIO 17 is in use"),
        (chain("2020"), {"pin": 26}, "this chip cannot drive it"),
        (chain(), {}, "Shelf is not a chain of the 2020"),
    ],
)
async def test_a_solder_test_is_refused_with_the_reason(set_up, shelf, data, message):
    rig = await set_up(shelf)
    with pytest.raises(ServiceValidationError, match=message):
        await rig.call("brighttek.solder_test", **data)
    await rig.wait(1)
    assert rig.strip.solder_tests == 0
