"""Whites, colours and dimming, on the decoded wire."""

import numpy as np
import pytest

from tests.support import colour_model
from tests.support.flows import edit
from tests.support.rig import PACKAGES, chain, colours


def all_parts(**settings):
    return [chain(part, name=part, pin=4 + i, **settings) for i, part in enumerate(PACKAGES)]


LIGHTS = [f"light.{package}" for package in PACKAGES]


@pytest.mark.parametrize("budget_ma", [100_000, 500])
async def test_every_white_is_on_the_black_body_curve_and_rgb_white_is_d65(
    set_up, figure, budget_ma
):
    rig = await set_up(*all_parts(budget_ma=budget_ma))
    rows = {package: colour_model.primaries(package) for package in PACKAGES}
    whites = [({"rgb_color": [255] * 3}, colour_model.D65)]
    for kelvin in range(1900, 6501, 115):
        whites.append(({"color_temp_kelvin": kelvin}, colour_model.black_body_uv(kelvin)))
    worst = 0
    for white, target in whites:
        for brightness in (128, 255):
            await rig.turn_on(LIGHTS, brightness=brightness, **white)
            for strip in rig.bridge.strips.values():
                uv = colour_model.uv_of(strip.pixels, rows[strip.sheet.package])
                worst = max(worst, np.linalg.norm(uv - target))
                assert worst < 0.003, (strip.sheet.package, white, brightness)
    figure(f"Whites on a budget of {budget_ma} mA: at most {worst:.4f} from the curve in u'v'")


async def test_pure_colours_stay_on_one_channel(set_up):
    rig = await set_up(*all_parts(trim=(80, 120, 60)))
    for channel in range(3):
        for brightness in (1, 100, 255):
            rgb = [255 * (i == channel) for i in range(3)]
            await rig.turn_on(LIGHTS, rgb_color=rgb, brightness=brightness)
            for strip in rig.bridge.strips.values():
                assert list(strip.pixels.any(axis=0)) == [bool(value) for value in rgb]


@pytest.mark.parametrize(("asked", "shown"), [(1000, 1900), (10_000, 6500)])
async def test_kelvin_outside_the_range_is_clamped(rig, asked, shown):
    await rig.turn_on(color_temp_kelvin=shown)
    expected = rig.pixels
    await rig.turn_on(color_name="red")
    await rig.turn_on(color_temp_kelvin=asked)
    assert rig.attributes()["color_temp_kelvin"] == shown
    assert np.array_equal(rig.pixels, expected)


async def test_a_trim_shifts_the_white_and_raw_output_skips_it_all(rig):
    await rig.turn_on(rgb_color=[255, 255, 255])
    red, green, blue = rig.pixels.mean(axis=0)
    await edit(rig, "colour", blue_trim=80)
    assert rig.pixels.mean(axis=0) == pytest.approx([red, green, 0.8 * blue], abs=0.5)
    await edit(rig, "colour", raw=True)
    assert colours(rig.pixels) == {(255, 255, 255)}


@pytest.mark.parametrize("package", ["4020", pytest.param("2020", marks=pytest.mark.slow)])
@pytest.mark.parametrize("colour", [{"color_temp_kelvin": 2700}, {"rgb_color": [0, 0, 255]}])
async def test_each_level_gives_more_light_than_the_one_below(set_up, package, colour):
    rig = await set_up(chain(package))
    luminances = colour_model.primaries(package)[:, 1]
    light = [0.0]
    for brightness in range(1, 256):
        await rig.turn_on(brightness=brightness, **colour)
        assert rig.attributes()["brightness"] == brightness
        assert rig.pixels.any(axis=1).all()
        light.append(rig.pixels.mean(axis=0) @ luminances)
    assert (np.diff(light) > 0).all()
    assert 0.15 < light[128] / light[255] < 0.25  # To the eye, that is half as bright.


@pytest.mark.parametrize("brightness", [1, 4, 10])
async def test_dim_orange_is_still_orange(set_up, brightness):
    rig = await set_up(*all_parts())
    await rig.turn_on(LIGHTS, color_name="orange", brightness=255)
    full = [strip.pixels.mean(axis=0) for strip in rig.bridge.strips.values()]
    await rig.turn_on(LIGHTS, brightness=brightness)
    for strip, (red, green, _) in zip(rig.bridge.strips.values(), full, strict=True):
        dim = strip.pixels.mean(axis=0)
        assert dim[1] / dim[0] == pytest.approx(green / red, abs=0.02)
        assert dim[2] == 0


async def test_dithering_never_alternates_in_time_and_can_be_turned_off(rig):
    await rig.turn_on(color_temp_kelvin=2700, brightness=40)
    frames, changes = rig.strip.frames, len(rig.strip.history)
    await rig.wait(20)
    assert rig.strip.frames > frames
    assert len(rig.strip.history) == changes
    assert len(colours(rig.pixels)) > 1
    assert np.ptp(rig.pixels, axis=0).max() == 1

    await edit(rig, "colour", dither=False)
    assert len(colours(rig.pixels)) == 1


async def test_the_2020_uses_its_16_bits(set_up):
    rig = await set_up(chain("2020"))
    reds = []
    for brightness in range(1, 11):
        await rig.turn_on(color_name="red", brightness=brightness)
        (pixel,) = colours(rig.pixels)
        reds.append(pixel[0])
    assert 0 < min(np.diff(reds)) <= max(np.diff(reds)) < 257 / 4
