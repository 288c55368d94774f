"""A bridge while its config entry is loaded: staying connected, and keeping its layout right."""

import asyncio
import contextlib
from collections import defaultdict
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
from .entry_data import address_of, chain_of, readable_chains

__all__ = ["BrighttekConfigEntry", "Hub", "address_of", "chain_of", "readable_chains"]

type BrighttekConfigEntry = ConfigEntry[Hub]

# Home Assistant's own back-off reaches minutes, which is too long for a light.
_RETRY_S = (0.2, 1, 2, 4, 5)
# A board without PSRAM may restart for a change of layout. It is not missed for this long.
_RESTART_S = 30


class Hub:
    """What the entities and flows know of a bridge."""

    def __init__(self, hass: HomeAssistant, entry: BrighttekConfigEntry) -> None:
        assert entry.unique_id
        self.hass = hass
        self.entry = entry
        self.mac = entry.unique_id
        self.entry_data = entry.data  # the address and key that it was set up with
        self.chains = self._read_chains()
        self.chain_followers: list[Callable[[], Awaitable[None]]] = []
        self.status: Status | None = None  # from the latest connection
        self.states: dict[int, State] = {}
        self.options: dict[int, list[str]] = {}
        self.online = False
        self._parts: dict[Any, Any] = {}
        self.trial = Trial(lambda: self.link, self._follow_layout)
        self._restarting: Link | None = None  # whose bridge has said that it will restart
        self._session: tuple[Link, Commands] | None = None
        self._changed = asyncio.Event()
        self._tried = asyncio.Event()
        self._listeners: defaultdict[int, list[CALLBACK_TYPE]] = defaultdict(list)
        self.device_id = self._register_device()

    def _read_chains(self) -> dict[str, Chain]:
        return {key: chain_of(subentry) for key, subentry in self.entry.subentries.items()}

    def _chain_ids(self) -> dict[int, int]:
        return {light_id: chain.id for chain in self.chains.values() for light_id in chain.ids}

    def _register_device(self, **details: Any) -> str:
        return (
            dr.async_get(self.hass)
            .async_get_or_create(
                config_entry_id=self.entry.entry_id,
                identifiers={(DOMAIN, self.mac)},
                connections={(dr.CONNECTION_NETWORK_MAC, self.mac)},
                manufacturer=MANUFACTURER,
                name=self.entry.title,
                **details,
            )
            .id
        )

    def part[T](self, make: Callable[["Hub"], T]) -> T:
        """Return what looks after one feature on this bridge. It is made on the first call."""
        if make not in self._parts:
            self._parts[make] = make(self)
        part: T = self._parts[make]
        return part

    def spawn(self, work: Coroutine[Any, Any, None]) -> asyncio.Task[None]:
        """Run something that ends, at the latest, when the entry is unloaded."""
        return self.entry.async_create_background_task(self.hass, work, f"{DOMAIN} {self.mac}")

    async def start(self) -> None:
        """Start connecting, and give a bridge that is there the time to answer."""
        # Home Assistant cancels this when it stops, and should not then have to wait for us.
        self.spawn(self._stay_connected()).add_done_callback(lambda _: self._tried.set())
        with contextlib.suppress(TimeoutError):
            async with asyncio.timeout(8):
                await self._tried.wait()

    async def follow_entry(self) -> None:
        """Bring the bridge and the entities into line with the entry, on the same connection."""
        self.chains = self._read_chains()
        self._register_device()
        await self.trial.end()
        if self._session and self.status and self.status.protocol == PROTOCOL:
            link = self.link
            with contextlib.suppress(BridgeError):  # the next connection makes up for it
                self.status = await link.status()
                await self._correct_layout(link, self.status)
                await self._follow_layout(link, link is self._restarting)
                await self.link.read_entities()
                await self.settle()
        for follow in self.chain_followers:
            await follow()
        self.keep_states_of(self.chains.values())
        self._tell(self._listeners)

    async def _follow_layout(self, link: Link, restarts: bool) -> None:
        """Learn a small board's features after a change of layout, or wait out its restart."""
        if restarts:
            self._restarting = link
        else:
            await self._read_features(link)
        if restarts or (link.has_table and link.closed.done()):
            await self.wait_until(lambda: self.online and self.link is not link, _RESTART_S)

    async def _read_features(self, link: Link) -> None:
        if link.has_table:
            with contextlib.suppress(BridgeError):  # the next connection makes up for it
                status = await link.status()
                before, self.status = self.status, status
                if self.online and before and before.features != status.features:
                    self._tell(self._listeners)

    def has(self, feature: Feature) -> bool:
        """Return whether the running layout has a feature. Only a small board's can lack one."""
        return not self.status or self.status.features is None or feature in self.status.features

    @callback
    def keep_states_of(self, chains: Iterable[Chain]) -> None:
        """Make all other lights unavailable, until the bridge runs and reports them again."""
        ids = {0, *(light_id for chain in chains for light_id in chain.ids)}
        gone = [key for key in self.states if key >> 4 not in ids]
        for key in gone:
            del self.states[key]
        self._tell(gone)

    async def wait_until(self, condition: Callable[[], bool], timeout_s: float) -> bool:
        """Wait for something to become true as the bridge comes and goes."""
        with contextlib.suppress(TimeoutError):
            async with asyncio.timeout(timeout_s):
                while not condition():
                    self._changed.clear()
                    await self._changed.wait()
        return condition()

    def runs(self, light_id: int) -> bool:
        """Return whether the bridge is there and has a light."""
        return self.online and Kind.LIGHT.key(light_id) in self.states

    @property
    def link(self) -> Link:
        """Return the connection. Raises BridgeError if there is none."""
        return self._current()[0]

    def _current(self) -> tuple[Link, Commands]:
        if not self._session:
            raise BridgeError("it is not connected")
        return self._session

    async def command(
        self, key: int, relation: Relation | None = None, **values: Unpack[CommandValues]
    ) -> None:
        """Send a command to an entity, and wait until it is done."""
        await self._current()[1].send(key, values, relation)

    async def settle(self) -> None:
        """Wait until all commands up to now are done, and `states` has their results."""
        await self._current()[1].settle()

    @callback
    def listen(self, key: int, listener: CALLBACK_TYPE) -> CALLBACK_TYPE:
        """Call back when an entity's state changes, or the bridge comes or goes."""
        self._listeners[key].append(listener)
        return lambda: self._listeners[key].remove(listener)

    def layout(self, chains: Iterable[Chain], budget_ma: int | None = None) -> profile.Layout:
        """Return the layout for this bridge. Raises TimingError.

        Chains on pins that its chip lacks, as after a replacement, are left out so that the others
        run and each can be moved in turn.
        """
        assert self.status
        pins = set(self.status.pins)
        return profile.layout(
            (chain for chain in chains if pins.issuperset(chain.pins)),
            self.entry.options.get(CONF_BUDGET, 0) if budget_ma is None else budget_ma,
            self.status.clock_step_ns,
        )

    async def _stay_connected(self) -> None:
        address = address_of(self.entry)
        failures, is_missed, patient_until = 0, False, 0.0
        while True:
            try:
                link = await Link.open(self.hass, address, self.entry.data[CONF_KEY], self.mac)
                try:
                    await self._greet(link)
                    if is_missed:
                        LOGGER.info("The bridge at %s is back", address)
                    failures, is_missed, patient_until = 0, False, 0.0
                    await asyncio.shield(link.closed)
                finally:
                    if self._may_restart(link):
                        patient_until = self.hass.loop.time() + _RESTART_S
                    link.close()
                    self._session = None
                    self._set_online(False)
                raise BridgeError("the connection was lost")
            except BridgeError as error:
                if isinstance(error, WrongKeyError):
                    self.entry.async_start_reauth(self.hass)
                if not is_missed and self.hass.loop.time() >= patient_until:
                    LOGGER.warning("The bridge at %s is unavailable: %s", address, error)
                    is_missed = True
            if is_missed:
                self._tried.set()
            await asyncio.sleep(_RETRY_S[min(failures, len(_RETRY_S) - 1)])
            failures += 1

    def _may_restart(self, link: Link) -> bool:
        """Return whether a change of layout can be why a connection has ended."""
        is_changing = self.online and (link.is_sending_layout or self.trial.is_open)
        return link is self._restarting or (link.has_table and is_changing)

    async def _greet(self, link: Link) -> None:
        self.status = status = await link.status()
        self._register_device(model=f"Bridge ({status.chip})", sw_version=status.firmware)
        self.states = {}
        self._session = link, Commands(link, self.spawn, self._chain_ids)
        issues.report_protocol(self.hass, self.entry, status.protocol)
        if status.protocol == PROTOCOL:
            is_new = await self._correct_layout(link, status)
            if link is self._restarting:
                await asyncio.wait([link.closed], timeout=_RESTART_S)
                raise BridgeError("it restarts for its new layout")
            if is_new:
                await self._read_features(link)
                await link.read_entities()
            self.options = link.options
            await link.subscribe(self._on_state)
        self._set_online(True)
        self._tried.set()

    async def _correct_layout(self, link: Link, status: Status) -> bool:
        """Send the entry's layout if the bridge has another. Returns whether it took a new one."""
        chains = self.chains.values()
        refused = is_new = False
        try:
            layout = self.trial.storing or self.layout(chains)
            # In safe mode, sending a layout unasked could be what keeps crashing the bridge.
            if layout.digest != status.layout and "safe_mode" not in status.faults:
                if await link.send_layout(layout):
                    self._restarting = link
                is_new = True
        except (RefusedError, TimingError) as error:
            LOGGER.warning("The bridge %s cannot run its chains: %s", self.mac, error)
            refused = True
        stranded = [chain.name for chain in chains if not set(chain.pins) <= set(status.pins)]
        issues.report_layout(self.hass, self.entry, refused, stranded)
        return is_new

    @callback
    def _on_state(self, key: int, state: State) -> None:
        self.states[key] = state
        if key == Kind.FAULTS or isinstance(state, LightState):
            LOGGER.debug("%s: state of %d: %r", self.mac, key >> 4, state)
        if key == Kind.FAULTS:
            issues.report_faults(self.hass, self.entry, str(state).split(","))
            # A trial that runs out shows only in that the bridge sends all its states again.
            if self.online and self.trial.is_open:
                self.spawn(self._read_features(self.link))
        if self.online:
            self._tell([key])

    @callback
    def _tell(self, keys: Iterable[int]) -> None:
        for key in keys:
            for listener in self._listeners.get(key, ()):
                listener()

    @callback
    def _set_online(self, online: bool) -> None:
        self.online = online
        self._changed.set()
        if not self.hass.is_stopping:
            self._tell(self._listeners)
