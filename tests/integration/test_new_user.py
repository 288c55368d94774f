"""The main behaviour with the settings that a new user has, and on the boards that users buy.

These chains fade, are limited to 500 mA, have a fitted slider, and choose their own output. So the
tests judge hues and currents, where others compare exact bytes.
"""

from dataclasses import replace

import numpy as np
import pytest

from tests.support.boards import NARROW
from tests.support.flows import chain_flow
from tests.support.rig import SHELF, new_chain

LEFT, RIGHT = "light.shelf_left", "light.shelf_right"
SETTLED_S = 1  # The default fade takes half of this.
SLOW = pytest.mark.slow


@pytest.fixture(
    params=[
        ("esp32s3-psram", "4020", 60),
        ("esp32", "4020", 60),
        pytest.param(("esp32", "3535", 150), marks=SLOW),
        pytest.param(("esp32c3", "4516", 300), marks=SLOW),
        pytest.param(("esp32s3-psram", "2020", 60), marks=SLOW),
    ],
    ids=lambda board: "-".join(map(str, board)),
)
async def rig(set_up, request):
    """Return a chain with a zone on its first third and on its last. It must keep its budget."""
    chip, part, pixels = request.param
    third = pixels // 3
    shelf = new_chain(part, pixels, [("Left", 0, third - 1), ("Right", 2 * third, pixels - 1)])
    rig = await set_up(shelf, chip=chip, **{} if "psram" in chip else NARROW)
    rig.budget_ma, rig.idle_ma = shelf.budget_ma, shelf.idle_ma
    currents_ma = []
    rig.strip.on_change = lambda: currents_ma.append(rig.strip.current_ma)
    yield rig
    assert 0 < max(currents_ma) <= shelf.budget_ma
    assert rig.issues == {}


async def do(rig, action, light=SHELF, **data):
    await rig.send(action, light, **data)
    await rig.wait(SETTLED_S)


async def on(rig, light=SHELF, **data):
    await do(rig, "light.turn_on", light, **data)


async def off(rig, light=SHELF):
    await do(rig, "light.turn_off", light)


def hues(pixels):
    """Return the letters of each pixel's lit channels, or a dot if it is dark."""
    return ["".join(c for c, duty in zip("rgb", p, strict=True) if duty) or "." for p in pixels]


def thirds(rig):
    """Return the hues in the left zone, between the zones, and in the right zone."""
    return " ".join("/".join(sorted(set(hues(third)))) for third in np.split(rig.pixels, 3))


def share_of_budget(rig):
    return (rig.strip.current_ma - rig.idle_ma) / (rig.budget_ma - rig.idle_ma)


async def test_these_are_the_settings_that_the_dialog_saves(set_up):
    rig, wanted = await set_up(), new_chain()
    flow = await chain_flow(rig)
    await flow.submit(name=wanted.name, part_number=wanted.part_number, pin="4", pixels=60)
    await flow.pick("save")
    await rig.reconnected()
    (saved,) = rig.hub.chains.values()
    assert replace(saved, id=wanted.id) == wanted


async def test_on_and_off_fade_and_on_brings_back_the_look(rig):
    await on(rig)
    assert (rig.state(), rig.attributes()["color_temp_kelvin"]) == ("on", 2700)
    first = rig.pixels
    assert first.any(axis=1).all()
    for turn, sign, end in ((off, -1, 0 * first), (on, 1, first)):
        rig.strip.history.clear()
        await turn(rig)
        shown = list(rig.strip.history)
        assert len(shown) > 8
        assert (sign * np.diff([each.current_ma for each in shown]) >= 0).all()
        assert shown[-1].time_s - shown[0].time_s == pytest.approx(0.45, abs=0.1)
        assert np.array_equal(rig.pixels, end)


async def test_colours_and_whites_use_the_whole_budget_and_the_slider_spans_it(rig):
    for name, hue in (("red", "r"), ("lime", "g"), ("blue", "b"), ("magenta", "rb")):
        await on(rig, color_name=name)
        assert set(hues(rig.pixels)) == {hue}
        assert share_of_budget(rig) > 0.9
    blueness = []
    for kelvin in (2200, 6500):
        await on(rig, color_temp_kelvin=kelvin)
        blueness.append(rig.pixels[:, 2].sum() / rig.pixels[:, 0].sum())
    assert 3 * blueness[0] < blueness[1]

    shares = []
    for brightness in (1, 64, 128, 192, 230, 255):
        await on(rig, brightness=brightness)
        assert rig.attributes()["brightness"] == brightness
        shares.append(share_of_budget(rig))
    assert (np.diff([0, *shares]) > 0).all()
    assert 0.15 < shares[2] < 0.5  # Half way in lightness is under half of the light.


@pytest.mark.parametrize("kind", ["built in", "formula"])
async def test_an_effect_moves_dims_and_gives_way_to_a_colour(rig, kind):
    effect = "Rainbow" if kind == "built in" else "Mine"
    await rig.send("brighttek.define_effect", None, name="Mine", formula="hsv(x + t / 4, 1, 1)")
    await on(rig, effect=effect)
    before, bright = rig.pixels, share_of_budget(rig)
    await rig.wait(0.5)
    assert rig.attributes()["effect"] == effect
    assert (rig.pixels != before).any(axis=1).mean() > 0.5
    assert {"rg", "gb", "rb"} <= set(hues(rig.pixels))
    await on(rig, brightness=128)
    assert 0 < share_of_budget(rig) < bright / 2
    await on(rig, color_name="red")
    assert thirds(rig) == "r r r"


async def test_zones_keep_their_own_colours_and_a_scene_restores_them(rig):
    await rig.load("scene")
    await on(rig, LEFT, color_name="red")
    assert thirds(rig) == "r . ."
    await on(rig, color_name="lime")
    await on(rig, LEFT, color_name="blue", brightness=200)
    await off(rig, RIGHT)
    assert thirds(rig) == "b g ."
    picture = rig.pixels
    await off(rig)
    assert thirds(rig) == ". . ."
    await on(rig)
    assert np.array_equal(rig.pixels, picture)

    await rig.send("scene.create", None, scene_id="before", snapshot_entities=[LEFT, SHELF, RIGHT])
    await on(rig, effect="Fire", brightness=150)
    await on(rig, RIGHT, color_name="red")
    await do(rig, "scene.turn_on", "scene.before")
    assert np.array_equal(rig.pixels, picture)


async def test_a_signal_shows_over_a_painting_and_over_a_dark_light(rig):
    await do(rig, "brighttek.set_pixels", pixels={"0-1": "red", "3": "blue"}, clear=True)
    painting = rig.pixels
    assert "".join(hues(painting)).rstrip(".") == "rr.b"
    await do(rig, "brighttek.show_signal", name="Door", color="lime", pixels="1-2")
    assert "".join(hues(rig.pixels)).rstrip(".") == "rggb"
    await off(rig)
    assert ("".join(hues(rig.pixels)).rstrip("."), rig.state()) == (".gg", "off")
    await do(rig, "brighttek.clear_signal", name="Door")
    await on(rig)
    assert np.array_equal(rig.pixels, painting)


async def test_a_wipe_crosses_the_chain_and_stays(rig):
    for to, direction, ends_on_the_way, end in (
        ("on", "forward", "r.", "r r r"),
        ("off", "backward", "r.", ". . ."),
    ):
        await do(rig, "brighttek.wipe", to=to, direction=direction, duration=4, color_name="red")
        assert "".join(hues(rig.pixels[[0, -1]])) == ends_on_the_way
        await rig.wait(3.5)
        assert (thirds(rig), rig.state()) == (end, to)


async def test_a_restart_and_a_power_cut_bring_back_the_picture(rig):
    await do(rig, "brighttek.set_gradient", colors=["red", "blue"])
    await on(rig, LEFT, color_name="lime", brightness=200)
    picture, boot = rig.pixels, rig.hub.status.boot
    await rig.send("button.press", "button.bridge_1_restart")
    await rig.reconnected(boot)
    await rig.wait(SETTLED_S)
    assert np.array_equal(rig.pixels, picture)
    await rig.power_cycle()
    await rig.wait(SETTLED_S)
    assert np.array_equal(rig.pixels, picture)
    assert (rig.state(), rig.attributes(LEFT)["brightness"]) == ("on", 200)
