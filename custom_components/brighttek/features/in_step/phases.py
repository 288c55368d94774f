"""Bringing the clocks of some lights' effects into line, on one bridge or several."""

import asyncio
import time
from collections import defaultdict
from collections.abc import Callable, Container, Mapping
from dataclasses import dataclass, field
from itertools import batched
from typing import NamedTuple

from ...client import MOST_PHASE_LIGHTS, BridgeError, EffectClock, Link
from ...const import LOGGER

_TICKS = 1 << 30
_PARTS = 256  # A clock counts in this many parts of an effect's millisecond.
_WRAP = _PARTS << 27  # A clock that reaches twice this goes back by it, and counts a lap.
_FEWEST_ANSWERS, _MOST_ANSWERS = 10, 40
_AGREEING_ANSWERS = 3
_CLOSE_MS = 2  # Ticks are whole milliseconds, so a smaller difference means nothing.


class Member(NamedTuple):
    """Names a light in a way that outlasts a restart."""

    entry_id: str
    light_id: int


def _reading(clock: EffectClock) -> int:
    return clock.laps * _WRAP + clock.time_ms * _PARTS + clock.remainder


@dataclass
class _Bridge:
    """What a bridge has said. Its ticks are counted from the first, so that they do not wrap."""

    link: Link
    first_tick: int | None = None
    last_ms: int = 0
    # Each answer tells how far the bridge's time is ahead of ours. The least delayed comes first.
    offsets_ms: list[float] = field(default_factory=list)

    async def ask(self, members: tuple[Member, ...] = ()) -> list["Clock"]:
        tick, clocks = await self.link.get_phase([member.light_id for member in members])
        arrived_ms = time.monotonic() * 1000
        if self.first_tick is None:
            self.first_tick = tick
        self.last_ms = (tick - self.first_tick) % _TICKS
        # A request may wait for a frame, but an answer leaves at once and can only be late.
        self.offsets_ms = sorted([*self.offsets_ms, self.last_ms - arrived_ms], reverse=True)
        by_id = {member.light_id: member for member in members}
        return [
            Clock(by_id[light_id], self, c.effect, c.pace, _reading(c) - self.last_ms * c.pace)
            for light_id, c in clocks.items()
        ]

    @property
    def doubt_ms(self) -> float:
        """Return how far apart the best answers are."""
        best = self.offsets_ms[:_AGREEING_ANSWERS]
        return best[0] - best[-1]

    async def read(self, members: list[Member], needs_offset: bool) -> list["Clock"]:
        clocks = []
        try:
            for batch in batched(members, MOST_PHASE_LIGHTS, strict=False):
                clocks += await self.ask(batch)
            while clocks and needs_offset and (count := len(self.offsets_ms)) < _MOST_ANSWERS:
                if count >= _FEWEST_ANSWERS and self.doubt_ms <= _CLOSE_MS:
                    break
                await self.ask()
        except BridgeError as error:
            LOGGER.debug("%s: its clocks were not read: %s", self.link.mac, error)
            return []
        return clocks


class Clock(NamedTuple):
    """A light's effect clock, in 256ths of the effect's milliseconds."""

    member: Member
    bridge: _Bridge
    effect: str
    pace: int  # The clock gains this much in each tick.
    start: int  # The clock had this reading at its bridge's first tick.

    def start_on(self, bridge: _Bridge) -> int:
        """Return what the clock read at the first tick of any bridge."""
        apart_ms = self.bridge.offsets_ms[0] - bridge.offsets_ms[0]
        return self.start + round(apart_ms * self.pace)


async def _follow(leader: Clock, clocks: list[Clock]) -> None:
    """Give the lights of one bridge the leader's clock, unless they are already close to it."""
    bridge, pace = clocks[0].bridge, leader.pace
    start = leader.start_on(bridge)
    slack_ms = max(_CLOSE_MS, bridge.doubt_ms / 2, leader.bridge.doubt_ms / 2)
    if len({c.start for c in clocks}) == 1 and abs(clocks[0].start - start) <= slack_ms * pace:
        return
    assert bridge.first_tick is not None
    # A young leader may have started after this bridge's last answer.
    at_ms = max(bridge.last_ms, -(start // pace))
    reading = start + at_ms * pace
    laps = max(0, reading // _WRAP - 1)
    ms, rest = divmod(reading - laps * _WRAP, _PARTS)
    try:
        await bridge.link.set_phase(
            [clock.member.light_id for clock in clocks],
            EffectClock(leader.effect, pace, ms, rest, laps),
            (bridge.first_tick + at_ms) % _TICKS,
        )
    except BridgeError as error:
        LOGGER.debug("%s: its clocks were not set: %s", bridge.link.mac, error)


async def align(
    links: Mapping[Link, list[Member]],
    rank: Callable[[Member, int], tuple[int, ...]],
    members: Container[Member],
) -> None:
    """Have lights of one effect and speed follow the one that ranks highest, given its clock.

    A bridge that fails or refuses is left as it is, as are lights that leave `members` meanwhile.
    """
    readings = await asyncio.gather(
        *(_Bridge(link).read(lights, len(links) > 1) for link, lights in links.items())
    )
    alike: defaultdict[tuple[str, int], list[Clock]] = defaultdict(list)
    for clocks in readings:
        for clock in clocks:
            if clock.member in members:
                alike[clock.effect, clock.pace].append(clock)
    work = []
    for clocks in alike.values():
        ranks = [rank(clock.member, clock.start_on(clocks[0].bridge)) for clock in clocks]
        leader = clocks[ranks.index(max(ranks))]
        for link in links:
            if here := [clock for clock in clocks if clock.bridge.link is link]:
                work.append(_follow(leader, here))
    await asyncio.gather(*work)
