"""The background outputs' slots, against the virtual LEDs' own table of figures."""

import dataclasses

import pytest

from bridge_firmware.simulator import datasheets
from custom_components.brighttek.leds import catalogue, timing

HOLDING = [part for part in catalogue.PARTS if isinstance(part.signal, catalogue.Windows)]


@pytest.mark.parametrize("part", HOLDING, ids=lambda part: part.package)
def test_the_uarts_and_the_i2s_units_slots_make_pulses_inside_the_windows(part):
    slots, sheet = timing.slots(part), datasheets.find(part.number)
    most = slots.per_bit - 1
    for slot_ns in (1e9 / slots.baud, 1e9 / (64 * slots.rate_hz)):
        windows = sheet.windows(slots.per_bit * slot_ns)
        for count, (low, high) in zip((1, most, most, 1), windows, strict=True):
            assert low < count * slot_ns < high
        assert sheet.bit_ns[0] <= slots.per_bit * slot_ns <= sheet.bit_ns[1]


def test_a_part_whose_pulses_are_no_whole_slots_has_none():
    part = catalogue.find("3535")
    windows = dataclasses.replace(part.signal, one_high_ns=(450, 470), zero_low_ns=(1400, 1500))
    assert timing.slots(dataclasses.replace(part, signal=windows)) is None
    assert timing.slots(catalogue.find("2020")) is None
