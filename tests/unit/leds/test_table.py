"""Which row of a small board's table a layout needs."""

import pytest

from custom_components.brighttek.leds.shape import Shape
from custom_components.brighttek.leds.table import Row, Table, set_up_for
from tests.support.rig import chain

TABLE = Table.read([(100, 2, 4, "ddp wipes"), (500, 1, 0, "ddp of_its_own"), (900, 1, 0, "")])


@pytest.mark.parametrize(
    ("changes", "features"),
    [
        ({}, set()),
        ({"output": "auto", "stream_dims": True}, set()),
        ({"output": "uart"}, {"uart"}),
        ({"output": "i2s"}, {"i2s"}),
        ({"part": "2020", "output": "i2s"}, {"endless"}),
        ({"shape": Shape(mirrored=True)}, {"shapes"}),
        ({"ddp_offset": 0}, {"ddp"}),
        ({"ddp_offset": 0, "stream_dims": True}, {"ddp", "streams"}),
        ({"universe": 1}, {"streams"}),
        ({"artnet_universe": 0}, {"streams"}),
        ({"wled_offset": 0}, {"streams"}),
    ],
)
def test_settings_ask_for_features(changes, features):
    assert set_up_for(chain(**changes)) == features


def test_a_layout_needs_its_totals_and_a_map_counts_its_holes():
    holed = chain(pin=5, pixels=2, shape=Shape(kind="map", map=(0, -1, -1, 1)))
    assert Row.of([chain(zones=[("Left", 0, 9)], ddp_offset=0), holed]) == (
        64,
        2,
        1,
        {"ddp", "shapes"},
    )


def test_a_row_covers_only_what_is_within_each_of_its_limits():
    row = TABLE.rows[0]
    assert row.covers(row)
    for beyond in ({"pixels": 101}, {"chains": 3}, {"zones": 5}, {"features": {"uart"}}):
        assert not row.covers(row._replace(**beyond)), beyond


def test_features_that_only_the_firmware_knows_are_passed_over():
    assert TABLE.features == {"ddp", "wipes"}


@pytest.mark.parametrize(
    ("changes", "limits"),
    [
        ({"pixels": 2000}, [900, 500, 100]),
        ({"ddp_offset": 0}, [500, 100]),
        ({"zones": [("Left", 0, 9)]}, [100]),
        ({"output": "uart"}, []),
    ],
)
def test_the_limits_on_pixels_are_those_of_the_rows_that_cover_the_rest(changes, limits):
    assert TABLE.limits("pixels", Row.of([chain(**changes)])) == limits
