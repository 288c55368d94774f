"""Which lights run in step, and when their clocks are aligned.

Lights that get the same effect in one call are a group, until their effect changes or another call
puts them into a new one.
"""

import asyncio
import time
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from functools import partial
from typing import Any, NamedTuple, TypedDict

from homeassistant.const import EVENT_CALL_SERVICE
from homeassistant.core import CALLBACK_TYPE, Context, Event, HomeAssistant, callback
from homeassistant.helpers.dispatcher import async_dispatcher_connect
from homeassistant.helpers.event import async_track_time_interval
from homeassistant.helpers.storage import Store
from homeassistant.util.hass_dict import HassKey

from ...client import CALL_TIMEOUT_S, Action, LightState, Link
from ...const import DOMAIN, EFFECT_SENT, Kind
from ...entity import BrighttekEntity
from ...hub import Hub
from ...text.effect_names import BORROWING, FOLLOWING, PIXELS, SOLID, WITH_ZONES, ZONES_ALONE
from .phases import Member, align

STEPPING: HassKey["Stepping"] = HassKey(f"{DOMAIN}_stepping")
_INTERVAL = timedelta(minutes=1)
_PAUSE_S = 0.5  # a script that waits this long between two lights wants them apart
_LONGEST_WAIT_S = 1  # of a call, for its lights to be in step
_SAVE_DELAY_S = 1
_WITHOUT_CLOCK = ("", SOLID, PIXELS, FOLLOWING, BORROWING, ZONES_ALONE)


class _StoredGroup(TypedDict):
    effect: str
    lights: list[tuple[str, int]]


class _Seen(NamedTuple):
    """What a light's clock depends on."""

    is_running: bool
    speed: object


@dataclass(eq=False)
class _Group:
    effect: str
    members: set[Member] = field(default_factory=set)
    strays: set[Member] = field(default_factory=set)  # whose clocks have just gone their own way
    is_new: bool = False
    is_due: bool = False
    task: asyncio.Task[None] | None = None


@dataclass
class _Call:
    group: _Group  # that it makes, once it has reached two lights
    reached: list[BrighttekEntity] = field(default_factory=list)
    time_s: float = 0  # when it reached the last


def _member(light: BrighttekEntity) -> Member:
    return Member(light.hub.entry.entry_id, light.light_id)


def _rank(is_new: bool, strays: set[Member], member: Member, clock: int) -> tuple[int, ...]:
    """At first the youngest leads, so that a sunrise rises. Later, what restarted follows."""
    return (-clock,) if is_new else (member not in strays, clock)


def _effect_of(hub: Hub, light_id: int) -> str | None:
    state = hub.states.get(Kind.LIGHT.key(light_id))
    if not (hub.online and isinstance(state, LightState)):
        return None
    return (state.effect or "").removesuffix(WITH_ZONES)


class Stepping:
    """The groups of all bridges."""

    def __init__(self, hass: HomeAssistant) -> None:
        self._hass = hass
        self._store = Store[list[_StoredGroup]](hass, 1, f"{DOMAIN}.in_step")
        self._hubs: dict[str, Hub] = {}
        self._groups: dict[Member, _Group] = {}
        self._seen: dict[Member, _Seen] = {}
        self._listening: dict[Member, list[CALLBACK_TYPE]] = {}
        self._calls: dict[tuple[str, str], _Call] = {}  # by context and effect

    async def start(self) -> None:
        """Take up the stored groups, and watch for new ones."""
        hass = self._hass
        hass.data[STEPPING] = self
        for stored in await self._store.async_load() or ():
            members = {Member(*light) for light in stored["lights"]}
            self._groups |= dict.fromkeys(members, _Group(stored["effect"], members))
        async_dispatcher_connect(hass, EFFECT_SENT, self._on_effect)
        hass.bus.async_listen(EVENT_CALL_SERVICE, self._on_call, self._may_end_a_call)
        async_track_time_interval(hass, self._on_interval, _INTERVAL, cancel_on_shutdown=True)

    @callback
    def add(self, hub: Hub) -> None:
        """Look after a bridge's lights until its entry is unloaded."""
        entry_id = hub.entry.entry_id

        def members() -> list[Member]:
            return [member for member in self._groups if member.entry_id == entry_id]

        async def follow_chains() -> None:
            for member in members():
                self._watch(member)
                if group := self._groups.get(member):  # a chain that was rebuilt starts anew
                    self._align_soon(group)

        @callback
        def remove() -> None:
            del self._hubs[entry_id]
            for member in members():
                self._unwatch(member)

        self._hubs[entry_id] = hub
        hub.chain_followers.append(follow_chains)
        hub.entry.async_on_unload(remove)
        for member in members():
            self._watch(member)

    async def settled(self, light: BrighttekEntity) -> None:
        """Wait, though not for a slow bridge, until a light is in step with its group."""
        group = self._groups.get(_member(light))
        if group and group.task and not group.task.done():
            await asyncio.wait([group.task], timeout=_LONGEST_WAIT_S)

    @callback
    def _may_end_a_call(self, data: Mapping[str, Any]) -> bool:
        return bool(self._calls)

    @callback
    def _on_call(self, event: Event) -> None:
        """A script's steps share a context, so one that comes after a pause is another call."""
        now = time.monotonic()
        for key, call in list(self._calls.items()):
            if now - call.time_s > (_PAUSE_S if key[0] == event.context.id else CALL_TIMEOUT_S):
                del self._calls[key]

    @callback
    def _on_effect(self, light: BrighttekEntity, context: Context | None, sent: str) -> None:
        effect = _effect_of(light.hub, light.light_id)
        if not context or effect is None or effect in _WITHOUT_CLOCK:
            return
        key = context.id, sent.removesuffix(WITH_ZONES)
        call = self._calls.setdefault(key, _Call(_Group(effect)))
        call.time_s = time.monotonic()
        call.reached.append(light)
        group = call.group
        # A zone may since have come to follow its chain, which the call also reached.
        members = {_member(x) for x in call.reached if _effect_of(x.hub, x.light_id) == effect}
        if len(members) < 2:
            return
        group.members |= members
        for member in members:
            if self._groups.get(member) is not group:
                self._leave(member)
                self._groups[member] = group
                self._watch(member)
        group.is_new = True
        self._save()
        self._align_soon(group)

    def _chain_id(self, member: Member) -> int | None:
        chains = self._hubs[member.entry_id].chains.values()
        return next((chain.id for chain in chains if member.light_id in chain.ids), None)

    def _watch(self, member: Member) -> None:
        self._unwatch(member)
        if member not in self._groups or not (hub := self._hubs.get(member.entry_id)):
            return
        if not (chain_id := self._chain_id(member)):
            self._leave(member)
            return

        def on_state() -> None:
            # Leaving a group changes the listeners, which the hub is going through.
            self._hass.loop.call_soon(self._on_state, member)

        keys = Kind.LIGHT.key(member.light_id), Kind.SPEED.key(member.light_id)
        self._listening[member] = [
            hub.listen(key, on_state) for key in (*keys, Kind.STREAMING.key(chain_id))
        ]
        self._seen[member] = self._look_at(member)

    def _unwatch(self, member: Member) -> None:
        self._seen.pop(member, None)
        for stop in self._listening.pop(member, ()):
            stop()

    def _look_at(self, member: Member) -> _Seen:
        hub = self._hubs[member.entry_id]
        state = hub.states.get(Kind.LIGHT.key(member.light_id))
        is_on = isinstance(state, LightState) and state.on and state.effect != ZONES_ALONE
        is_streaming = hub.states.get(Kind.STREAMING.key(self._chain_id(member) or 0))
        speed = hub.states.get(Kind.SPEED.key(member.light_id))
        return _Seen(hub.online and is_on and not is_streaming, speed)

    @callback
    def _on_state(self, member: Member) -> None:
        if member not in self._listening:
            return
        group = self._groups[member]
        effect = _effect_of(self._hubs[member.entry_id], member.light_id)
        if effect not in (None, ZONES_ALONE, group.effect):
            self._leave(member)
            return
        before, self._seen[member] = self._seen[member], self._look_at(member)
        if self._seen[member] != before and self._seen[member].is_running:
            if before.is_running:  # at another speed, so its clock may now be the oldest
                group.strays.add(member)
            self._align_soon(group)

    def _leave(self, member: Member) -> None:
        if group := self._groups.pop(member, None):
            self._unwatch(member)
            group.members.discard(member)
            if len(group.members) == 1:
                self._leave(*group.members)
            self._save()

    def _save(self) -> None:
        self._store.async_delay_save(self._to_store, _SAVE_DELAY_S)

    @callback
    def _to_store(self) -> list[_StoredGroup]:
        return [
            {"effect": group.effect, "lights": sorted((*member,) for member in group.members)}
            for group in dict.fromkeys(self._groups.values())
        ]

    @callback
    def _on_interval(self, now: datetime) -> None:
        for member in list(self._groups):
            if not self._hass.config_entries.async_get_entry(member.entry_id):
                self._leave(member)
        for group in set(self._groups.values()):
            self._align_soon(group)

    def _align_soon(self, group: _Group) -> None:
        group.is_due = True
        if not group.task or group.task.done():
            # Not eagerly, so that the lights of one batch of commands are aligned together.
            group.task = self._hass.async_create_task(self._align(group), eager_start=False)

    async def _align(self, group: _Group) -> None:
        while group.is_due:
            rank = partial(_rank, group.is_new, group.strays)
            group.is_due, group.is_new, group.strays = False, False, set()
            links: defaultdict[Link, list[Member]] = defaultdict(list)
            for member in sorted(group.members):
                hub = self._hubs.get(member.entry_id)
                if hub and self._look_at(member).is_running and hub.link.offers(Action.GET_PHASE):
                    links[hub.link].append(member)
            if sum(map(len, links.values())) > 1:
                await align(links, rank, group.members)
