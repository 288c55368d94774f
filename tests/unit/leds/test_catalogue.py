"""The catalogue, and the pulse times that follow from it."""

import dataclasses
import itertools

import pytest

from bridge_firmware.simulator import datasheets
from custom_components.brighttek.leds import catalogue, timing

HOLDING = [part for part in catalogue.PARTS if isinstance(part.signal, catalogue.Windows)]


def margin(pulses, windows):
    return min(min(t - low, high - t) for t, (low, high) in zip(pulses, windows, strict=True))


@pytest.mark.parametrize("typed", ["N0M67S19ICSV", "NOM67S19ICSV", " nom67s19icsv ", "4020"])
def test_a_part_is_found_however_it_is_typed(typed):
    assert catalogue.find(typed).number == "N0M67S19ICSV"


def test_an_unknown_part_is_named():
    with pytest.raises(ValueError, match="'WS2812' is not one of N0M59S07ICSV"):
        catalogue.find("WS2812")


@pytest.mark.parametrize("sheet", datasheets.DATASHEETS, ids=lambda sheet: sheet.package)
def test_the_catalogue_agrees_with_the_table_that_was_typed_apart_from_it(sheet):
    part = catalogue.find(sheet.number)
    for name in ("package", "bits", "order", "channel_ma", "idle_ma"):
        assert getattr(part, name) == getattr(sheet, name)
    assert sheet.min_reset_ns < 1000 * timing.reset_us(part) < (sheet.max_reset_ns or 1e6)


@pytest.mark.parametrize("part", HOLDING, ids=lambda part: part.package)
@pytest.mark.parametrize("step_ns", [5, 10, 25])
def test_no_pulses_on_the_grid_have_a_better_margin(part, step_ns):
    sheet = datasheets.find(part.number)
    pulses = timing.pulses_ns(part, step_ns)
    assert all(pulse % step_ns == 0 for pulse in pulses)
    for bit, windows in ((pulses[:2], sheet.windows_ns[:2]), (pulses[2:], sheet.windows_ns[2:])):
        grid = itertools.product(range(0, 1100, step_ns), repeat=2)
        best = max(margin(other, windows) for other in grid if sum(other) >= sheet.bit_ns[0])
        assert margin(bit, windows) == best > 0
        assert sum(bit) >= sheet.bit_ns[0]


def test_a_clock_that_is_too_coarse_is_an_error_that_says_so():
    with pytest.raises(timing.TimingError, match="steps of 50 ns fit the N0M59S07ICSV"):
        timing.pulses_ns(catalogue.find("4017"), 50)


def test_another_part_needs_only_its_figures():
    windows = catalogue.Windows(
        zero_high_ns=(200, 500),
        zero_low_ns=(700, 900),
        one_high_ns=(600, 800),
        one_low_ns=(500, 700),
    )
    part = dataclasses.replace(catalogue.PARTS[0], signal=windows)
    assert timing.pulses_ns(part, 50) == (350, 800, 700, 600)
