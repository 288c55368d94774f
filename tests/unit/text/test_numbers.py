"""Numbers, as people and templates write them."""

from datetime import timedelta

import pytest
from homeassistant.exceptions import ServiceValidationError

from custom_components.brighttek.text import numbers

NOT_NUMBERS = ("unknown", "", None, True, "nan", float("nan"), "inf", float("-inf"), [], 10**400)


def test_numbers_are_read_as_they_are_typed():
    assert {numbers.percent(v) for v in (42, "42", "42%", " 42 % ", "42\xa0%", "42,0")} == {42}
    assert numbers.percent("42,5") == 42.5
    assert {numbers.pin(v) for v in (18, 18.0, "18", "GPIO18", " gpio 18", "IO18")} == {18}
    ninety = (90, "90", "90 s", "1,5 min", "1m 30s", "90000ms", "00:01:30", "0:01:30,0")
    ninety += ({"hours": 0, "minutes": 1, "seconds": 30}, timedelta(seconds=90), "90 Seconds")
    assert {numbers.seconds(0, 600)(typed) for typed in ninety} == {90}
    assert numbers.seconds(0, 1)("0,125") == 0.125


@pytest.mark.parametrize(
    ("read", "reason", "others"),
    [
        (numbers.percent, "bad_percent", (-1, "101%", "%")),
        (numbers.pin, "bad_pin", (49, 1.5, "GPIO", "GPIO49")),
        (numbers.seconds(1, 600), "bad_duration", (0, "11 min", "3 pixels", "a:b", {"years": 1})),
        (numbers.seconds(1, 600), "bad_duration", ({"seconds": "nan"}, {"days": 1e99}, "0:0:inf")),
    ],
)
def test_what_is_no_such_number_is_quoted(read, reason, others):
    for typed in (*NOT_NUMBERS, *others):
        with pytest.raises(ServiceValidationError) as caught:
            read(typed)
        assert caught.value.translation_key == reason
        assert caught.value.translation_placeholders["value"] == str(typed)[:80]
