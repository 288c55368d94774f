"""A chain's settings, and the checks on them that need no bridge."""

import json
from dataclasses import replace

import pytest

from custom_components.brighttek.leds import settings
from custom_components.brighttek.leds.settings import Chain, SettingError, Zone
from tests.support.rig import chain

PINS = range(1, 20)
DESK = chain(name="Desk", pin=5, power_pin=6)
ZONED = chain(zones=[("Left", 10, 19)])


def refusal(check, *arguments):
    with pytest.raises(SettingError) as caught:
        check(*arguments)
    return caught.value.field, caught.value.reason


def test_settings_come_back_from_json_and_unknown_ones_are_passed_over():
    full = chain("2020", zones=[("Left", 0, 9)], trim=(90, 100, 80), universe=3)
    stored = json.loads(json.dumps(full.to_dict()))
    assert Chain.from_dict(stored | {"of_a_later_release": 1}) == full


def test_a_chain_that_was_stored_before_a_setting_existed_behaves_as_it_did():
    old = Chain.from_dict({"id": 1, "name": "A", "part_number": "4020", "pin": 4, "pixels": 9})
    assert (old.output, old.span_budget, old.takes_streams) == ("rmt", False, False)


def test_a_measured_current_replaces_only_its_own_figure():
    assert chain(green_ma=9.5).channel_ma == [14.4, 9.5, 14.4]


@pytest.mark.parametrize(
    ("changes", "field", "reason"),
    [
        ({"name": ""}, "name", "name_empty"),
        ({"name": "é" * 33}, "name", "name_too_long"),
        ({"name": "a\nb"}, "name", "name_unprintable"),
        ({"name": "DESK"}, "name", "name_taken"),
        ({"pin": 5}, "pin", "pin_taken"),
        ({"pin": 6}, "pin", "pin_taken"),
        ({"pin": 20}, "pin", "pin_taken"),
        ({"part": "2020", "clock_pins": (4, 8)}, "bit_clock_pin", "pin_taken"),
        ({"part": "2020", "clock_pins": (8, 8)}, "word_clock_pin", "pin_taken"),
        ({"output": "i2s"}, "bit_clock_pin", "needs_clock_pins"),
        ({"power_pin": 4}, "power_pin", "pin_taken"),
        ({"power_pin": 6, "power_inverted": True}, "power_inverted", "other_level"),
        ({"pixels": 2049}, "pixels", "too_long"),
        ({"part": "2020", "pixels": 2001}, "pixels", "too_long_for_part"),
        ({"zones": [("End", 50, 60)]}, "pixels", "zone_cut_off"),
        ({"supply_v": 3.4}, "supply_v", "voltage"),
        ({"supply_v": 5.6}, "supply_v", "voltage"),
        ({"budget_ma": 59}, "budget_ma", "budget_below_idle"),
        ({"start_channel": 511}, "start_channel", "channel_outside"),
    ],
)
def test_a_wrong_setting_is_refused_on_its_field(changes, field, reason):
    assert refusal(settings.check_chain, chain(**changes), [DESK], PINS) == (field, reason)


def test_settings_at_their_limits_are_taken_and_a_power_pin_can_be_shared():
    edge = chain(name="é" * 32, pixels=2048, budget_ma=2048, supply_v=5.5, power_pin=6)
    assert settings.check_chain(replace(edge, start_channel=510), [DESK], PINS) is None


@pytest.mark.parametrize(
    ("first", "last", "field", "reason"),
    [
        (-1, 5, "first", "zone_outside"),
        (50, 60, "last", "zone_outside"),
        (30, 29, "last", "zone_backwards"),
        (19, 25, "first", "zone_overlap"),
        (5, 10, "last", "zone_overlap"),
        (0, 59, "last", "zone_overlap"),
    ],
)
def test_a_zone_that_does_not_fit_is_refused_on_its_field(first, last, field, reason):
    zone = Zone(id=1, name="New", first=first, last=last)
    assert refusal(settings.check_zone, zone, ZONED) == (field, reason)


def test_a_zone_may_touch_another_and_keep_its_own_name_and_pixels():
    for zone in (Zone(id=1, name="New", first=20, last=59), replace(ZONED.zones[0], last=25)):
        assert settings.check_zone(zone, ZONED) is None


def test_a_new_id_is_never_zero_or_taken(monkeypatch):
    draws = iter([0, 6, 7])
    monkeypatch.setattr(settings.secrets, "randbelow", lambda limit: next(draws))
    assert settings.new_id(iter([1, 7])) == 8
