"""Reading stored JSON into typed records."""

import math
from dataclasses import dataclass
from types import SimpleNamespace

import pytest

from custom_components.brighttek.hub import chain_of
from custom_components.brighttek.leds.shape import Shape
from custom_components.brighttek.storage.reading import Reading
from tests.support.rig import chain


@dataclass
class Record:
    name: str
    runs: list[tuple[int, int]]
    share: float | None = None


def test_good_records_are_read_and_the_others_are_named():
    reading, records = Reading(), []
    stored = [{"name": "A", "runs": [[1, 2.0]]}, {"name": "B"}, 7, {"name": "C", "runs": []}]
    for label, raw in reading.labelled(stored):
        with reading.record(label):
            records.append(reading.typed(Record, raw))
    assert records == [Record("A", [(1, 2)]), Record("C", [])]
    assert (reading.lost, reading.is_whole) == (["B", "#3"], False)


def test_an_unknown_field_is_noted_and_its_record_is_used():
    reading = Reading()
    assert reading.typed(Record, {"name": "A", "runs": [], "shine": 1}) == Record("A", [])
    assert (reading.unknown_fields, reading.is_whole) == ({"shine"}, False)


@pytest.mark.parametrize(
    "change",
    [
        {"name": 1},
        {"name": None},
        {"runs": "12"},
        {"runs": [[1]]},
        {"runs": [[1, 2, 3]]},
        {"runs": [[1, 2.5]]},
        {"runs": [[1, True]]},
        {"share": "1"},
        {"share": math.nan},
    ],
)
def test_a_wrong_type_is_refused_at_any_depth(change):
    with pytest.raises(ValueError):  # noqa: PT011
        Reading().typed(Record, {"name": "A", "runs": []} | change)


SHELF = chain("2020", 8, zones=[("Left", 0, 3)], red_ma=14.5, shape=Shape(kind="matrix", width=4))


def subentry(data):
    return SimpleNamespace(title="Shelf", data=data)


def test_a_chain_comes_back_from_its_subentry_as_it_was():
    assert chain_of(subentry(SHELF.to_dict() | {"from_a_newer_release": 1})) == SHELF


@pytest.mark.parametrize("field", sorted(SHELF.to_dict()))
def test_a_chain_with_a_damaged_setting_is_refused(field):
    damaged = subentry(SHELF.to_dict() | {field: [{"x": None}]})
    damaged.title = ""
    if field == "shape":
        damaged.data["shape"] = {"kind": "spiral"}
    with pytest.raises(ValueError):  # noqa: PT011
        chain_of(damaged)
