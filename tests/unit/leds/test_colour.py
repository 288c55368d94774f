"""The parts' colour model."""

import numpy as np
import pytest

from custom_components.brighttek.leds import catalogue, colour

NO_TRIM = (100, 100, 100)
each_part = pytest.mark.parametrize("part", catalogue.PARTS, ids=lambda part: part.package)


def xy_of(channels, duties):
    light = np.asarray(duties) @ np.array(channels)
    return tuple(light[:2] / light.sum())


def test_the_black_body_curve_passes_through_illuminant_a():
    assert colour.black_body_xy(2856) == pytest.approx((0.44757, 0.40745), abs=5e-4)


def test_a_screens_primaries_have_the_luminances_of_srgb():
    luminances = [y for _, y, _ in colour.srgb_primaries()]
    assert luminances == pytest.approx([0.2126, 0.7152, 0.0722], abs=1e-4)


@each_part
def test_a_parts_channels_add_up_to_the_white_in_its_datasheet_or_keep_their_intensities(part):
    channels = colour.primaries(part)
    if part.white_xy:
        assert xy_of(channels, (1, 1, 1)) == pytest.approx(part.white_xy)
    else:
        assert [y for _, y, _ in channels] == list(part.intensity_mcd)


@each_part
def test_the_duties_of_a_white_mix_to_that_white_at_full_brightness(part):
    channels = colour.primaries(part)
    duties = colour.duties(channels, colour.D65_XY, NO_TRIM)
    assert max(duties) == 65535
    assert xy_of(channels, duties) == pytest.approx(colour.D65_XY, abs=1e-4)


@each_part
def test_the_whites_go_from_cool_to_warm_in_even_steps_of_mireds(part):
    channels = colour.primaries(part)
    whites = np.reshape(colour.whites(channels, NO_TRIM), (16, 3))
    for duties, mireds in zip(whites, np.linspace(1e6 / 6500, 1e6 / 1900, 16), strict=True):
        assert xy_of(channels, duties) == pytest.approx(
            colour.black_body_xy(1e6 / mireds), abs=2e-3
        )
    assert whites.min() >= 0


def test_a_trim_lowers_its_channel_and_the_brightest_stays_full():
    screen = colour.srgb_primaries()
    assert colour.duties(screen, colour.D65_XY, (100, 80, 40)) == [65535, 52428, 26214]
    assert colour.duties(screen, colour.D65_XY, (50, 50, 50)) == [65535] * 3


@each_part
def test_a_parts_white_is_white_on_the_screen(part):
    duties = np.array(colour.duties(colour.primaries(part), colour.D65_XY, NO_TRIM)) / 65535
    assert duties @ np.array(colour.on_screen(part)) == pytest.approx([1, 1, 1], abs=1e-3)
