"""The advice for whoever wires a chain."""

import pytest

from custom_components.brighttek.leds.advice import advise
from tests.support.rig import chain


def test_the_figures_follow_from_the_part_the_length_and_the_budget():
    advice = advise(chain("4017", 100, budget_ma=1610), 25)
    assert advice.white_ma == pytest.approx(100 * (60 + 1.1))
    assert advice.budget_share == pytest.approx(0.25)
    assert advice.wire_fps == pytest.approx(1e6 / (2400 * 0.925 + 100))


@pytest.mark.parametrize(
    ("part", "volts", "verdict"),
    [
        ("4017", 5, "needed"),
        ("4017", 3.7, "not_needed"),
        ("4020", 4.5, "advised"),
        ("4516", 5, "needed"),
        ("3535", 5, "advised"),
        ("2020", 7, "not_needed"),
    ],
)
def test_a_level_shifter_depends_on_the_part_and_the_voltage(part, volts, verdict):
    assert advise(chain(part, supply_v=volts), 25).level_shifter == verdict


def test_the_2020_wants_its_capacitor_only_above_1000_pixels():
    assert [advise(chain("2020", n), 25).bulk_uf for n in (1000, 1001)] == [None, 1000]
