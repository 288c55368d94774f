"""The hub, which holds a bridge's connection and states, and keeps its layout right."""

import asyncio
import contextlib
import json
from collections.abc import Awaitable, Callable, Coroutine, Iterable
from typing import Any, Unpack

from homeassistant.config_entries import ConfigEntry
from homeassistant.core import CALLBACK_TYPE, HomeAssistant, callback
from homeassistant.helpers import device_registry as dr

from ..client import (
    BridgeError,
    CommandValues,
    LightState,
    Link,
    RefusedError,
    State,
    Status,
    WrongKeyError,
)
from ..client.commands import Commands
from ..client.layout_trial import Trial
from ..const import CONF_BUDGET, CONF_KEY, DOMAIN, LOGGER, MANUFACTURER, PROTOCOL, Kind, Relation
from ..leds import profile
from ..leds.settings import Chain
from ..leds.table import Feature
from ..leds.timing import TimingError
from . import issues
from .entry_data import address_of, readable_chains
from .life_cycle import Features
from .listeners import Listeners
from .reconnecting import RESTART_S, Reconnector

type BrighttekConfigEntry = ConfigEntry[Hub]

_FIRST_ANSWER_S = 8


class Hub:
    """What the entities, the features and the dialogs know of a bridge."""

    def __init__(self, hass: HomeAssistant, entry: BrighttekConfigEntry) -> None:
        assert entry.unique_id
        self.hass = hass
        self.entry = entry
        self.mac = entry.unique_id
        self.entry_data = entry.data  # These are the address and the key that the hub uses.
        self.chains: dict[str, Chain] = {}  # The keys are the ids of the subentries.
        self._unreadable_chain_ids: set[str | None] = set()
        # The platforms add and update their entities in these, after each edit of the entry.
        self.chain_followers: list[Callable[[], Awaitable[None]]] = []
        self.status: Status | None = None  # This stays when the connection is lost.
        self.states: dict[int, State] = {}
        self.options: dict[int, list[str]] = {}
        self.online = False
        self.trial = Trial(lambda: self.link, self._follow_layout)
        self._listeners = Listeners()
        self.features = Features(self, self._listeners.tell_all)
        self._reconnector = Reconnector(address_of(entry))
        self._session: tuple[Link, Commands] | None = None
        self._link_about_to_restart: Link | None = None
        self._came_or_went = asyncio.Event()
        self._read_chains()
        self.device_id = self._register_device()

    async def start(self) -> None:
        """Start connecting, and give a bridge that is there the time to answer."""
        has_outcome = self._reconnector.has_outcome
        task = self.spawn(self._reconnector.run(self._connect_until_lost))
        # Home Assistant cancels the task when it stops, and should not then have to wait here.
        task.add_done_callback(lambda _: has_outcome.set())
        with contextlib.suppress(TimeoutError):
            async with asyncio.timeout(_FIRST_ANSWER_S):
                await has_outcome.wait()

    def spawn(self, work: Coroutine[Any, Any, None]) -> asyncio.Task[None]:
        """Run something that ends, at the latest, when the entry is unloaded."""
        return self.entry.async_create_background_task(self.hass, work, f"{DOMAIN} {self.mac}")

    @property
    def link(self) -> Link:
        """Return the connection. Raises BridgeError if there is none."""
        return self._require_session()[0]

    async def command(
        self, key: int, relation: Relation | None = None, **values: Unpack[CommandValues]
    ) -> None:
        """Send a command to an entity, and wait until it is done."""
        await self._require_session()[1].send(key, values, relation)

    async def settle(self) -> None:
        """Wait until all commands up to now are done, and `states` has their results."""
        await self._require_session()[1].settle()

    @callback
    def listen(self, key: int, listener: CALLBACK_TYPE) -> CALLBACK_TYPE:
        """Call back when an entity's state changes, and whenever all entities may have changed."""
        return self._listeners.add(key, listener)

    async def wait_until(self, condition: Callable[[], bool], timeout_s: float) -> bool:
        """Wait for something to become true as the bridge comes and goes."""
        with contextlib.suppress(TimeoutError):
            async with asyncio.timeout(timeout_s):
                while not condition():
                    self._came_or_went.clear()
                    await self._came_or_went.wait()
        return condition()

    def has(self, feature: Feature) -> bool:
        """Return whether the running layout has a feature. Only a small board's can lack one."""
        return not self.status or self.status.features is None or feature in self.status.features

    def runs(self, light_id: int) -> bool:
        """Return whether the bridge is connected and has a light."""
        return self.online and Kind.LIGHT.key(light_id) in self.states

    def is_deleted(self, light_id: int) -> bool:
        """Return whether a light is certainly gone, so that what is kept for it can go too."""
        return not self._unreadable_chain_ids and light_id not in self._chain_ids()

    def layout(self, chains: Iterable[Chain], budget_ma: int | None = None) -> profile.Layout:
        """Return the layout of some chains for this bridge. Raises TimingError.

        A replacement bridge may lack the pins of some chains. Those are left out, so that the
        others run and each can be moved in turn.
        """
        assert self.status
        pins = set(self.status.pins)
        return profile.layout(
            (chain for chain in chains if pins.issuperset(chain.pins)),
            self.entry.options.get(CONF_BUDGET, 0) if budget_ma is None else budget_ma,
            self.status.clock_step_ns,
        )

    async def follow_entry(self) -> None:
        """Bring the bridge and the entities into line with the entry, on the same connection."""
        self._read_chains()
        self._register_device()
        await self.trial.end()
        if self._session and self.status and self.status.protocol == PROTOCOL:
            link = self.link
            with contextlib.suppress(BridgeError):  # The next connection will correct the layout.
                self.status = await link.status()
                await self._correct_layout(link, self.status)
                await self._follow_layout(link, link is self._link_about_to_restart)
                await self.link.read_entities()
                await self.settle()
        for follow in self.chain_followers:
            await follow()
        self.keep_states_of(self.chains.values())
        self._announce_layout()

    @callback
    def keep_states_of(self, chains: Iterable[Chain]) -> None:
        """Make all other lights unavailable, until the bridge runs and reports them again."""
        ids = {0, *(light_id for chain in chains for light_id in chain.ids)}
        gone = [key for key in self.states if key >> 4 not in ids]
        for key in gone:
            del self.states[key]
        for key in gone:
            self._announce_state(key)

    def _require_session(self) -> tuple[Link, Commands]:
        if not self._session:
            raise BridgeError("it is not connected")
        return self._session

    def _read_chains(self) -> None:
        self.chains = readable_chains(self.entry)
        unreadable = [each for key, each in self.entry.subentries.items() if key not in self.chains]
        self._unreadable_chain_ids = {subentry.unique_id for subentry in unreadable}
        issues.report_unreadable_chains(self.hass, self.entry, [each.title for each in unreadable])

    def _chain_ids(self) -> dict[int, int]:
        """Return the id of each light's chain, by the light's id."""
        return {light_id: chain.id for chain in self.chains.values() for light_id in chain.ids}

    def _register_device(self, **details: Any) -> str:
        device = dr.async_get(self.hass).async_get_or_create(
            config_entry_id=self.entry.entry_id,
            identifiers={(DOMAIN, self.mac)},
            connections={(dr.CONNECTION_NETWORK_MAC, self.mac)},
            manufacturer=MANUFACTURER,
            name=self.entry.title,
            **details,
        )
        return device.id

    async def _connect_until_lost(self) -> None:
        address, key = address_of(self.entry), self.entry_data[CONF_KEY]
        try:
            link = await Link.open(self.hass, address, key, self.mac)
        except WrongKeyError:
            self.entry.async_start_reauth(self.hass)
            raise
        try:
            await self._greet(link)
            self._reconnector.note_success()
            await asyncio.shield(link.closed)
        finally:
            if self._may_be_restarting(link):
                self._reconnector.expect_restart()
            link.close()
            self._session = None
            self._set_online(False)

    def _may_be_restarting(self, link: Link) -> bool:
        """Return whether a change of layout can be the reason why a connection has ended."""
        is_changing = self.online and (link.is_sending_layout or self.trial.is_open)
        return link is self._link_about_to_restart or (link.has_table and is_changing)

    async def _greet(self, link: Link) -> None:
        self.status = status = await link.status()
        self._register_device(model=f"Bridge ({status.chip})", sw_version=status.firmware)
        self.states = {}
        self._session = link, Commands(link, self.spawn, self._chain_ids)
        issues.report_protocol(self.hass, self.entry, status.protocol)
        if status.protocol != PROTOCOL:
            self._set_online(True)  # Such a bridge can still be updated.
            return
        has_new_layout = await self._correct_layout(link, status)
        if link is self._link_about_to_restart:
            await asyncio.wait([link.closed], timeout=RESTART_S)
            raise BridgeError("it restarts for its new layout")
        if has_new_layout:
            await self._read_row(link)
            await link.read_entities()
        self.options = link.options
        await link.subscribe(self._on_state)
        self._set_online(True)
        self.features.tell(lambda feature: feature.on_connected())

    async def _correct_layout(self, link: Link, status: Status) -> bool:
        """Send the entry's layout if the bridge has another. Returns whether it took a new one."""
        chains = self.chains.values()
        is_refused = is_new = False
        try:
            layout = self.trial.storing or self.layout(chains)
            if await self._needs_layout(link, status, layout):
                if await link.send_layout(layout):
                    self._link_about_to_restart = link
                is_new = True
        except (RefusedError, TimingError) as error:
            LOGGER.warning("The bridge %s cannot run its chains: %s", self.mac, error)
            is_refused = True
        stranded = [chain.name for chain in chains if not set(chain.pins) <= set(status.pins)]
        issues.report_layout(self.hass, self.entry, is_refused, stranded)
        return is_new

    async def _needs_layout(self, link: Link, status: Status, layout: profile.Layout) -> bool:
        # In safe mode, sending a layout unasked could be what keeps crashing the bridge.
        if layout.digest == status.layout or "safe_mode" in status.faults:
            return False
        if not self._unreadable_chain_ids or layout.budget_ma != status.budget_ma:
            return True
        # The bridge goes on running a chain that we cannot read, if it has the others right.
        return set(layout.lines) != {
            line
            for line in await link.stored_chains()
            if str(json.loads(line)["id"]) not in self._unreadable_chain_ids
        }

    async def _follow_layout(self, link: Link, restarts: bool) -> None:
        """After a change of layout, learn a small board's new row or wait out its restart."""
        if restarts:
            self._link_about_to_restart = link
        else:
            await self._read_row(link)
        if restarts or (link.has_table and link.closed.done()):
            await self.wait_until(lambda: self.online and self.link is not link, RESTART_S)

    async def _read_row(self, link: Link) -> None:
        """Learn which features a small board has with the layout that it is running."""
        if link.has_table:
            with contextlib.suppress(BridgeError):  # The next connection will read the status.
                status = await link.status()
                before, self.status = self.status, status
                if self.online and before and before.features != status.features:
                    self._announce_layout()

    @callback
    def _on_state(self, key: int, state: State) -> None:
        self.states[key] = state
        if key == Kind.FAULTS or isinstance(state, LightState):
            LOGGER.debug("%s: state of %d: %r", self.mac, key >> 4, state)
        if key == Kind.FAULTS:
            issues.report_faults(self.hass, self.entry, str(state).split(","))
            # The only sign that a trial has run out is that the bridge sends all its states again.
            if self.online and self.trial.is_open:
                self.spawn(self._read_row(self.link))
        if self.online:
            self._announce_state(key)

    def _announce_state(self, key: int) -> None:
        self._listeners.tell([key])
        self.features.tell(lambda feature: feature.on_state(key))

    def _announce_layout(self) -> None:
        self.features.tell(lambda feature: feature.on_layout_changed())
        self._listeners.tell_all()

    def _set_online(self, online: bool) -> None:
        self.online = online
        self._came_or_went.set()
        if not self.hass.is_stopping:
            self._listeners.tell_all()
