"""Which waiting commands are merged or dropped before they go to a bridge."""

import pytest

from custom_components.brighttek.client.commands import Command, merge
from custom_components.brighttek.const import Kind, Relation

CHAIN_OF = {4: 4, 400: 4, 401: 4, 5: 5, 500: 5}
ON, DIM = {"state": True}, {"state": True, "brightness": 0.1}
SAME = Relation.SAME_CALL


def light(light_id, values=ON, relation=None):
    return Command(Kind.LIGHT.key(light_id), values, relation)


def targets(*commands):
    return [(each.key >> 4, *each.also_for) for each in merge(list(commands), CHAIN_OF)]


def test_one_call_to_two_chains_becomes_one_command_for_each():
    call = light(4), light(5), light(400, ON, SAME), light(500, ON, SAME), light(401, ON, SAME)
    assert targets(*call) == [(4, 400, 401), (5, 500)]


def test_a_step_down_keeps_its_relation_when_it_is_merged():
    batch = [light(4, DIM, Relation.STEP_DOWN), light(400, DIM, Relation.SAME_DIMMING)]
    assert merge(batch, CHAIN_OF) == [batch[0]._replace(also_for=(400,))]


@pytest.mark.parametrize(
    "second",
    [light(400), light(400, DIM, SAME), light(4, ON, SAME), light(500, ON, SAME)],
    ids=["another call", "other values", "the same light", "another chain"],
)
def test_commands_that_differ_stay_apart(second):
    assert targets(light(4), second) == [(4,), (second.key >> 4,)]


def test_a_command_never_overtakes_another_on_its_chain():
    speed = Command(Kind.SPEED.key(401), {"state": 9.0}, None)
    assert targets(light(4), speed, light(400, ON, SAME)) == [(4,), (401,), (400,)]


def test_a_sliders_next_position_replaces_the_last():
    assert light(4, DIM | {"brightness": 0.9}).replaces(light(4, DIM))
    first, second = (Command(Kind.SPEED.key(4), {"state": value}, None) for value in (1.0, 2.0))
    assert second.replaces(first)


@pytest.mark.parametrize(
    ("earlier", "later"),
    [
        (light(4), light(4, {"state": False})),
        (light(4, DIM), light(5, DIM)),
        (light(4, DIM), light(4, ON | {"rgb": (1, 0, 0)})),
        (light(4, ON | {"effect": "Fire"}), light(4, ON | {"effect": "Rain"})),
        (light(4, DIM | {"transition_length": 0}), light(4, DIM | {"transition_length": 9})),
        (light(4, DIM, SAME), light(4, DIM, SAME)),
        (light(4, DIM), light(4, DIM, Relation.STEP_DOWN)),
    ],
)
def test_no_other_command_is_dropped(earlier, later):
    assert not later.replaces(earlier)
