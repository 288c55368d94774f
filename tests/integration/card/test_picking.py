"""The pictures that a card chooses effects and palettes from."""

import base64
import io
import json
import runpy

import numpy as np
from homeassistant.util.yaml import load_yaml_dict
from PIL import Image

from custom_components.brighttek.card import thumbnails
from custom_components.brighttek.features.library import built_in
from custom_components.brighttek.formulas.sketch import Sketch
from custom_components.brighttek.leds.shape import Shape
from scripts import gallery
from tests.support.formulas import evaluator, places
from tests.support.rig import ROOT, SHELF, chain

SHIPPED = load_yaml_dict(gallery.SHIPPED)


def pixels_of(address):
    return np.array(Image.open(io.BytesIO(base64.b64decode(address.split(",")[1])))).astype(int)


def test_each_of_our_effects_has_a_picture_of_its_own_in_a_small_sprite():
    names = json.loads(gallery.SPRITE.with_suffix(".json").read_text())
    assert sorted(names) == sorted([*built_in.EFFECTS, *SHIPPED])
    tiles = np.array(Image.open(gallery.SPRITE)).reshape(len(names), *gallery.TILE[::-1], 3)
    assert tiles.max(axis=(1, 2, 3)).min() > 100
    red, _, blue = tiles.mean(axis=(1, 2)).T
    warmth = dict(zip(names, red - blue, strict=True))
    assert min(warmth["Fire"], warmth["Hearth"]) > 0 > max(warmth["Ocean"], warmth["Clouds"])
    assert gallery.SPRITE.stat().st_size < 150_000


def test_the_palettes_are_the_firmwares():
    palettes = runpy.run_path(ROOT / "bridge_firmware/device/bridge/effects/palettes.py")
    stops = {name: palettes["stops"](name, None) for name in palettes["NAMES"][2:]}
    assert stops == thumbnails.PALETTES


def test_a_sketch_is_what_python_makes_of_a_formula_and_each_shipped_one_can_be_drawn():
    points = [place | {"t": 1.3, "a": -2.5} for place in places(24, 6)]
    for text in (
        "hsv(x * 2 + t, 0.8, noise(x * 4, y - t, a))",
        "rgb(wave(i / n), triangle(a * y), sqrt(x) / y) if i % 3 else hsv(sin(x), 1, noise(t))",
    ):
        expected = [evaluator(text)(**point) for point in points]
        assert np.allclose(Sketch(text).at(points), expected)
    point = points[7] | {"intensity": 0.5, "b": 0}
    for effect in SHIPPED.values():
        assert all(0 <= value <= 1 for value in Sketch(effect["formula"]).at([point])[0])


async def test_own_effects_paintings_and_palettes_are_drawn_for_those_who_may_read(
    set_up, hass_ws_client, hass_read_only_user, hass_read_only_access_token
):
    rig = await set_up(chain(pixels=8, order="GRB", shape=Shape(kind="matrix", width=4)))
    rig.hass.states.async_set("sensor.secret", "1")
    for name, formula, more in (
        ("Gauge", "rgb(a, x, 0)", {"a": "sensor.secret"}),
        ("Sweets", "palette(y)", {"palette": "Candy"}),
    ):
        await rig.send("brighttek.define_effect", None, name=name, formula=formula, **more)
    await rig.send("brighttek.define_palette", None, name="Flag", colors=["red", "blue"])
    await rig.send("brighttek.set_pixels", pixels={"0": "red", "5": "blue"}, clear=True)
    await rig.send("brighttek.save_picture", name="Dots")

    async def ask(entity_id, *token):
        client = await hass_ws_client(rig.hass, *token)
        await client.send_json_auto_id({"type": "brighttek/pictures", "entity_id": entity_id})
        answer = await client.receive_json()
        return answer.get("result") or answer["error"]["code"]

    answer = await ask(SHELF)
    gauge, sweets, dots = map(pixels_of, answer["effects"].values())
    assert gauge[0, [0, -1]].tolist() == [[255, 0, 0], [255, 255, 0]]
    assert sweets[[0, -1], 0].tolist() == [[255, 0, 32], [255, 255, 255]]
    assert dots.any(axis=2).tolist() == [[True, False, False, False], [False, True, False, False]]
    assert (dots[0, 0].argmax(), dots[1, 1].argmax()) == (0, 2)
    assert answer["palettes"]["Flag"] == ["ff0000", "0000ff"]
    assert await ask("light.other") == "not_found"

    hass_read_only_user.mock_policy({"entities": {"entity_ids": {SHELF: {"read": True}}}})
    gauge = pixels_of((await ask(SHELF, hass_read_only_access_token))["effects"]["Gauge"])
    assert not gauge[..., 0].any()
    hass_read_only_user.mock_policy({})
    assert await ask(SHELF, hass_read_only_access_token) == "unauthorized"
