"""The arithmetic that brings effects' clocks into line."""

import pytest

from custom_components.brighttek.client import BridgeError, EffectClock, Phases
from custom_components.brighttek.features.in_step.phases import Member, align

WRAP_MS = 2**27


class StoppedBridge:
    """Has a tick that stands still, so that the right answer is exact."""

    mac = "02:b7:ee:00:00:01"

    def __init__(self, clocks, tick=5000):
        self.clocks, self.tick, self.changes = clocks, tick, 0

    async def get_phase(self, light_ids):
        assert len(light_ids) <= 16
        return Phases(self.tick, {light_id: self.clocks[light_id] for light_id in light_ids})

    async def set_phase(self, light_ids, clock, tick):
        assert tick == self.tick
        self.clocks |= dict.fromkeys(light_ids, clock)
        self.changes += 1


def clock(time_ms, effect="Rainbow", pace=256, remainder=0, laps=0):
    return EffectClock(effect, pace, time_ms, remainder, laps)


async def aligned(bridge, leader=max, left=()):
    members = [Member("entry", light_id) for light_id in bridge.clocks]
    staying = [member for member in members if member.light_id not in left]
    await align({bridge: members}, lambda _, start: (start if leader is max else -start,), staying)
    return list(bridge.clocks.values())


@pytest.mark.parametrize("leader", [min, max])
async def test_all_lights_get_the_leaders_clock_to_the_last_bit(leader):
    clocks = {light_id: clock(1000 + light_id, remainder=light_id) for light_id in range(1, 41)}
    expected = leader(clocks.values())
    assert await aligned(StoppedBridge(clocks), leader) == [expected] * 40


async def test_a_clock_that_has_wrapped_is_older_than_one_that_reads_more():
    wrapped = clock(WRAP_MS + 9, laps=3)
    assert await aligned(StoppedBridge({1: clock(2 * WRAP_MS - 1), 2: wrapped})) == [wrapped] * 2


async def test_lights_in_step_or_with_another_effect_or_pace_are_left_alone():
    clocks = {1: clock(50), 2: clock(50), 3: clock(900, "Fire"), 4: clock(700, pace=128)}
    bridge = StoppedBridge(dict(clocks))
    assert (await aligned(bridge), bridge.changes) == (list(clocks.values()), 0)


async def test_a_light_that_has_left_neither_leads_nor_follows():
    bridge = StoppedBridge({1: clock(10), 2: clock(20), 3: clock(30)})
    assert await aligned(bridge, left=[3]) == [clock(20), clock(20), clock(30)]


async def test_a_bridge_that_fails_does_not_hold_up_another():
    class AbsentBridge(StoppedBridge):
        async def get_phase(self, light_ids):
            raise BridgeError("no answer")

    there = StoppedBridge({1: clock(10), 2: clock(20)})
    links = {AbsentBridge({}): [Member("a", 1)], there: [Member("b", 1), Member("b", 2)]}
    await align(links, lambda _, start: (start,), [m for each in links.values() for m in each])
    assert there.clocks == {1: clock(20), 2: clock(20)}
