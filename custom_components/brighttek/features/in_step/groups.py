"""Which lights run in step, and when their clocks are aligned.

Lights that get the same effect in one call are a group, until their effect changes or another call
puts them into a new one.
"""

import asyncio
import contextlib
import time
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from functools import partial
from typing import Any, NamedTuple

from homeassistant.const import EVENT_CALL_SERVICE
from homeassistant.core import Context, Event, HomeAssistant, callback
from homeassistant.helpers.event import async_track_time_interval
from homeassistant.util.hass_dict import HassKey

from ...client import CALL_TIMEOUT_S, Action, LightState, Link
from ...const import DOMAIN, Kind
from ...hub import Hub, HubFeature
from ...storage.reading import Reading, require
from ...storage.store import CarefulStore
from ...text.effect_names import BORROWING, FOLLOWING, PIXELS, SOLID, WITH_ZONES, ZONES_ALONE
from .phases import Member, align

STEPPING: HassKey["Stepping"] = HassKey(f"{DOMAIN}_stepping")
_INTERVAL = timedelta(minutes=1)
_PAUSE_S = 0.5  # A script that waits this long between two lights wants them out of step.
_LONGEST_WAIT_S = 1  # A call waits at most this long for its lights to be in step.
_SAVE_DELAY_S = 1
_WITHOUT_CLOCK = ("", SOLID, PIXELS, FOLLOWING, BORROWING, ZONES_ALONE)


@dataclass
class _StoredGroup:
    effect: str
    lights: list[tuple[str, int]]


class _Motion(NamedTuple):
    """Whether a light's effect clock is running, and at which speed."""

    is_running: bool = False
    speed: object = None


@dataclass(eq=False)
class _Group:
    effect: str
    members: set[Member] = field(default_factory=set)
    # The speed of these members has changed since the last alignment, so they must not lead.
    strays: set[Member] = field(default_factory=set)
    is_new: bool = False
    needs_aligning: bool = False
    task: asyncio.Task[None] | None = None


@dataclass
class _Call:
    """A call that gives lights one effect. Its group forms once it has reached two of them."""

    group: _Group
    reached: set[Member] = field(default_factory=set)
    last_reached_s: float = 0


def _rank(is_new: bool, strays: set[Member], member: Member, clock: int) -> tuple[int, ...]:
    """Rank a light as a leader.

    In a new group the youngest clock leads, so that a sunrise starts from the dark. Later the
    oldest leads, so that a light that has restarted follows the others.
    """
    return (-clock,) if is_new else (member not in strays, clock)


class Stepping:
    """The groups of all bridges. A group can span several."""

    def __init__(self, hass: HomeAssistant) -> None:
        self._hass = hass
        self._store = CarefulStore(hass, "in_step", self._content, atomic_writes=False)
        self.hubs: dict[str, Hub] = {}  # The keys are the ids of the entries.
        self._groups: dict[Member, _Group] = {}
        self._motions: dict[Member, _Motion] = {}
        self._calls: dict[tuple[str, str], _Call] = {}  # The key is a context's id and an effect.

    async def start(self) -> None:
        """Take up the stored groups, and align all groups from time to time."""
        hass = self._hass
        await self._store.read(self._take)
        hass.bus.async_listen(EVENT_CALL_SERVICE, self._end_old_calls, self._has_open_calls)
        async_track_time_interval(hass, self._on_interval, _INTERVAL, cancel_on_shutdown=True)

    def _take(self, reading: Reading, data: object) -> None:
        for label, raw in reading.labelled(data, "effect"):
            with reading.record(label):
                stored = reading.typed(_StoredGroup, raw)
                members = {Member(*light) for light in stored.lights}
                require(members, "The group is empty")
                require(members.isdisjoint(self._groups), "A light is in two groups")
                self._groups |= dict.fromkeys(members, _Group(stored.effect, members))

    def _content(self) -> list[dict[str, Any]]:
        return [
            {"effect": group.effect, "lights": sorted((*member,) for member in group.members)}
            for group in dict.fromkeys(self._groups.values())
        ]

    def members_on(self, entry_id: str) -> list[Member]:
        """Return those lights of a bridge that are in a group."""
        return [member for member in self._groups if member.entry_id == entry_id]

    async def note_effect(self, member: Member, context: Context | None, sent: str) -> None:
        """Note that a call gave a light an effect, and wait briefly until it is in step."""
        if context:
            self._join_call(member, context, sent)
        group = self._groups.get(member)
        if group and group.task and not group.task.done():
            await asyncio.wait([group.task], timeout=_LONGEST_WAIT_S)

    def _join_call(self, member: Member, context: Context, sent: str) -> None:
        effect = self._effect_of(member)
        if effect is None or effect in _WITHOUT_CLOCK:
            return
        key = context.id, sent.removesuffix(WITH_ZONES)
        call = self._calls.setdefault(key, _Call(_Group(effect)))
        call.last_reached_s = time.monotonic()
        call.reached.add(member)
        group = call.group
        # A zone may since have come to follow its chain, which the call also reached.
        members = {each for each in call.reached if self._effect_of(each) == effect}
        if len(members) < 2:
            return
        group.members |= members
        for each in members:
            if self._groups.get(each) is not group:
                self.leave(each)
                self._groups[each] = group
                self._motions[each] = self._motion_of(each)
        group.is_new = True
        self._store.save_after(_SAVE_DELAY_S)
        self._align_soon(group)

    def follow(self, member: Member) -> None:
        """Take up a change of a light's effect, speed or stream."""
        if not (group := self._groups.get(member)):
            return
        if self._effect_of(member) not in (None, ZONES_ALONE, group.effect):
            self.leave(member)
            return
        before = self._motions.get(member, _Motion())
        self._motions[member] = now = self._motion_of(member)
        if now != before and now.is_running:
            if before.is_running:
                group.strays.add(member)
            self._align_soon(group)

    def follow_afresh(self, member: Member) -> None:
        """Take up a light whose clock may have started again."""
        self._motions.pop(member, None)
        self.follow(member)

    def leave(self, member: Member) -> None:
        """Take a light out of its group, and end a group that has one light left."""
        if group := self._groups.pop(member, None):
            self._motions.pop(member, None)
            group.members.discard(member)
            if len(group.members) == 1:
                self.leave(*group.members)
            self._store.save_after(_SAVE_DELAY_S)

    def _state_of(self, member: Member) -> LightState | None:
        hub = self.hubs.get(member.entry_id)
        state = hub.states.get(Kind.LIGHT.key(member.light_id)) if hub and hub.online else None
        return state if isinstance(state, LightState) else None

    def _effect_of(self, member: Member) -> str | None:
        state = self._state_of(member)
        return (state.effect or "").removesuffix(WITH_ZONES) if state else None

    def _motion_of(self, member: Member) -> _Motion:
        if not (state := self._state_of(member)):
            return _Motion()
        hub = self.hubs[member.entry_id]
        chain = next((each for each in hub.chains.values() if member.light_id in each.ids), None)
        is_streaming = chain and hub.states.get(Kind.STREAMING.key(chain.id))
        is_running = state.on and state.effect != ZONES_ALONE and not is_streaming
        return _Motion(is_running, hub.states.get(Kind.SPEED.key(member.light_id)))

    @contextlib.contextmanager
    def _guard(self) -> Iterator[None]:
        """Surround work that belongs to no single bridge. Its failure stops the feature on all."""
        try:
            yield
        except Exception as error:
            for hub in list(self.hubs.values()):
                hub.features.fail(InStep, error)

    @callback
    def _has_open_calls(self, data: Mapping[str, Any]) -> bool:
        return bool(self._calls)

    @callback
    def _end_old_calls(self, event: Event) -> None:
        """A script's steps share a context, so a step that follows a pause starts another call."""
        now = time.monotonic()
        for (context_id, effect), call in list(self._calls.items()):
            longest_s = _PAUSE_S if context_id == event.context.id else CALL_TIMEOUT_S
            if now - call.last_reached_s > longest_s:
                del self._calls[context_id, effect]

    @callback
    def _on_interval(self, now: datetime) -> None:
        with self._guard():
            for member in list(self._groups):
                if not self._hass.config_entries.async_get_entry(member.entry_id):
                    self.leave(member)
            for group in set(self._groups.values()):
                self._align_soon(group)

    def _align_soon(self, group: _Group) -> None:
        group.needs_aligning = True
        if not group.task or group.task.done():
            # The task starts late, so that the lights of one batch of commands go together.
            group.task = self._hass.async_create_task(self._align(group), eager_start=False)

    async def _align(self, group: _Group) -> None:
        with self._guard():
            while group.needs_aligning:
                rank = partial(_rank, group.is_new, group.strays)
                group.needs_aligning, group.is_new, group.strays = False, False, set()
                links: defaultdict[Link, list[Member]] = defaultdict(list)
                for member in sorted(group.members):
                    if self._motion_of(member).is_running:
                        link = self.hubs[member.entry_id].link
                        if link.offers(Action.GET_PHASE):
                            links[link].append(member)
                if sum(map(len, links.values())) > 1:
                    await align(links, rank, group.members)


class InStep(HubFeature):
    """Tells the groups what happens to the lights of one bridge."""

    name = "in_step"

    def __init__(self, hub: Hub) -> None:
        super().__init__(hub)
        self._stepping = hub.hass.data[STEPPING]
        self._entry_id = hub.entry.entry_id
        self._follow_soon: asyncio.Handle | None = None

    @classmethod
    async def prepare(cls, hass: HomeAssistant) -> None:
        """Read the stored groups."""
        stepping = Stepping(hass)
        await stepping.start()
        hass.data[STEPPING] = stepping

    def on_start(self) -> None:
        """Make the bridge known to the groups."""
        self._stepping.hubs[self._entry_id] = self.hub
        self._follow_all_afresh()

    def on_connected(self) -> None:
        """Align the lights, since the bridge may have restarted."""
        self._follow_all_afresh()

    def on_state(self, key: int) -> None:
        """Look at the lights again once all the states that arrived together have been read."""
        if not self._follow_soon:
            self._follow_soon = self.hub.hass.loop.call_soon(self._follow_all)

    def on_layout_changed(self) -> None:
        """Align the lights, since a chain that was rebuilt starts its effect again."""
        self._follow_all_afresh()

    def on_stop(self) -> None:
        """Take the bridge away from the groups. Its lights stay members."""
        self._stepping.hubs.pop(self._entry_id, None)

    @classmethod
    async def on_entry_removed(cls, hass: HomeAssistant, entry_id: str) -> None:
        """Take a deleted bridge's lights out of their groups."""
        for member in hass.data[STEPPING].members_on(entry_id):
            hass.data[STEPPING].leave(member)

    async def note_effect(self, light_id: int, context: Context | None, effect: str) -> None:
        """Note that a call gave a light an effect, and wait briefly until it is in step."""
        await self._stepping.note_effect(Member(self._entry_id, light_id), context, effect)

    def _follow_all(self) -> None:
        self._follow_soon = None
        with self.guard():
            for member in self._stepping.members_on(self._entry_id):
                self._stepping.follow(member)

    def _follow_all_afresh(self) -> None:
        for member in self._stepping.members_on(self._entry_id):
            if self.hub.is_deleted(member.light_id):
                self._stepping.leave(member)
            else:
                self._stepping.follow_afresh(member)
