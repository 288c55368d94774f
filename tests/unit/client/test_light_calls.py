"""Which commands to the lights of a chain count as one call."""

from dataclasses import dataclass

import pytest
from homeassistant.core import Context

from custom_components.brighttek.const import Relation
from custom_components.brighttek.hub import light_calls
from custom_components.brighttek.hub.light_calls import Calls

ON = {"state": True}


@dataclass(eq=False)
class Light:
    brightness: int = 100
    is_on: bool = True


CHAIN, ZONE = Light(), Light()


def second_relation(context=None, chain_id=4, values=ON, picture=None):
    calls, first = Calls(), Context(id="first")
    assert calls.relate(4, CHAIN, first, ON) == (None, ON)
    return calls.relate(chain_id, ZONE, context or first, values, picture)[0]


def test_alike_commands_in_one_context_are_one_call():
    assert second_relation() is Relation.SAME_CALL


@pytest.mark.parametrize(
    "difference",
    [{"context": Context()}, {"chain_id": 5}, {"values": {"state": False}}, {"picture": "Flag"}],
)
def test_any_difference_starts_another_call(difference):
    assert second_relation(**difference) is None


def test_a_pause_starts_another_call(monkeypatch):
    monkeypatch.setattr(light_calls, "_LONGEST_S", -1)
    assert second_relation() is None


def test_a_command_without_a_context_ends_the_call():
    calls, context = Calls(), Context()
    relations = [calls.relate(4, CHAIN, each, ON)[0] for each in (context, None, context)]
    assert relations == [None, None, None]


@pytest.mark.parametrize(
    ("step", "before", "after", "relations"),
    [
        ({"brightness_step": 20}, Light(100), 120, (None, Relation.SAME_CALL)),
        ({"brightness_step": 200}, Light(100), 255, (None, Relation.SAME_CALL)),
        ({"brightness_step": 20}, Light(100, is_on=False), 20, (None, Relation.SAME_CALL)),
        (
            {"brightness_step_pct": -10},
            Light(128),
            102,
            (Relation.STEP_DOWN, Relation.SAME_DIMMING),
        ),
        ({"brightness_step": -200}, Light(100), 0, (Relation.STEP_DOWN, Relation.SAME_DIMMING)),
    ],
)
def test_a_step_starts_from_the_brightness_before_the_call(step, before, after, relations):
    calls, context, zone = Calls(), Context(), Light(before.brightness, before.is_on)
    calls.lights_by_chain[4] = [CHAIN, zone]
    calls.note_call(context, step)
    first, _ = calls.relate(4, CHAIN, context, ON)
    zone.brightness, zone.is_on = 7, True  # The chain's command has moved its zone.
    second, values = calls.relate(4, zone, context, ON | {"brightness": 0.5})
    assert (first, second) == relations
    assert values == {"state": after > 0, "brightness": after / 255}
    assert calls.relate(4, zone, context, ON)[0] is first  # Its second step is a new call.
