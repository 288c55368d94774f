"""A bridge's named signals. Those without a duration are kept here, and put back if it lacks them.

The bridge does not store them: a gauge would wear its flash, and nobody could clear a stale one.
"""

import asyncio
from collections.abc import Callable
from dataclasses import asdict, replace
from functools import partial
from typing import Any

from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.singleton import singleton
from homeassistant.helpers.storage import Store

from ..client import BridgeError, RefusedError, Signal
from ..const import DOMAIN, LOGGER, Kind
from ..hub import Hub
from ..leds.settings import Chain
from ..leds.table import Feature

_SAVE_DELAY_S = 1

type _Lasting = dict[str, list[dict[str, Any]]]  # by chain, the newest last


def _fitted(signal: Signal, chain: Chain) -> Signal:
    runs = [(at, min(count, chain.length - at)) for at, count in signal.runs if at < chain.length]
    return replace(signal, runs=runs)


@singleton(f"{DOMAIN}_lasting_signals")
async def _load(hass: HomeAssistant) -> tuple[Store[dict[str, _Lasting]], dict[str, _Lasting]]:
    store = Store[dict[str, _Lasting]](hass, 1, f"{DOMAIN}.signals")
    return store, await store.async_load() or {}


def names(hub: Hub, chain_id: int) -> list[str]:
    """Return the signals that a chain is showing, the newest last."""
    reported = hub.states.get(Kind.SIGNALS.key(chain_id))
    return str(reported).split("\n") if reported else []


async def forget_entry(hass: HomeAssistant, entry_id: str) -> None:
    """Let go of a removed bridge's signals."""
    store, stored = await _load(hass)
    if stored.pop(entry_id, None) is not None:
        await store.async_save(stored)


class Signals:
    """The signals of one bridge's chains."""

    _save: Callable[[], None]
    _lasting: _Lasting

    def __init__(self, hub: Hub) -> None:
        self._hub = hub
        self._lock = asyncio.Lock()
        self._followed: set[int] = set()
        self._timed: dict[tuple[int, str], Signal] = {}  # by chain and name

    async def start(self) -> None:
        """Keep them showing for as long as the entry is loaded."""
        store, stored = await _load(self._hub.hass)
        self._save = partial(store.async_delay_save, lambda: stored, _SAVE_DELAY_S)
        self._lasting = stored.setdefault(self._hub.entry.entry_id, {})
        self._hub.chain_followers.append(self._follow_chains)
        await self._follow_chains()

    async def _follow_chains(self) -> None:
        ids = {chain.id for chain in self._hub.chains.values()}
        for gone in self._lasting.keys() - set(map(str, ids)):
            del self._lasting[gone]
            self._save()
        for chain_id in ids - self._followed:
            self._hub.listen(Kind.SIGNALS.key(chain_id), partial(self._on_report, chain_id))
        self._followed |= ids

    def runs(self, chain_id: int, name: str) -> list[tuple[int, int]]:
        """Return where a signal is. One with a duration is forgotten in a restart."""
        if timed := self._timed.get((chain_id, name)):
            return timed.runs
        lasting = self._lasting.get(str(chain_id), ())
        return next((each["runs"] for each in lasting if each["name"] == name), [])

    def _missing(self, chain_id: int) -> list[Signal]:
        if not (self._hub.online and Kind.SIGNALS.key(chain_id) in self._hub.states):
            return []
        if not self._hub.has(Feature.SIGNALS):  # they are kept for a layout that has signals
            return []
        showing = names(self._hub, chain_id)
        lasting = self._lasting.get(str(chain_id), ())
        return [Signal(**signal) for signal in lasting if signal["name"] not in showing]

    @callback
    def _on_report(self, chain_id: int) -> None:
        if self._missing(chain_id):
            self._hub.spawn(self._put_back(chain_id))

    async def _put_back(self, chain_id: int) -> None:
        async with self._lock:
            for chain in [chain for chain in self._hub.chains.values() if chain.id == chain_id]:
                try:
                    for signal in self._missing(chain_id):
                        await self._hub.link.show_signal(chain.id, _fitted(signal, chain))
                except RefusedError as error:
                    if error.code == "not_listed":  # the layout has only just changed
                        return
                    LOGGER.warning("A signal could not be put back on %r: %s", chain.name, error)
                except BridgeError:
                    pass  # the next connection makes up for it

    def _keep(self, chain: Chain, dropped: set[str], new: Signal | None) -> None:
        before = self._lasting.get(str(chain.id), [])
        after = [each for each in before if each["name"] not in dropped]
        after += [asdict(new)] if new else []
        if after != before:
            self._lasting[str(chain.id)] = after
            self._save()

    async def show(self, chain: Chain, signal: Signal, duration_s: float | None) -> None:
        """Show a signal, in place of any of the same name."""
        duration_ms = round(duration_s * 1000) if duration_s else None
        async with self._lock:
            await self._hub.link.show_signal(chain.id, _fitted(signal, chain), duration_ms)
            self._keep(chain, {signal.name}, None if duration_s else signal)
            self._timed = {
                (chain_id, name): each
                for (chain_id, name), each in self._timed.items()
                if name in names(self._hub, chain_id)
                and (chain_id, name) != (chain.id, signal.name)
            }
            if duration_s:
                self._timed[chain.id, signal.name] = signal

    async def clear(self, chain: Chain, light_id: int, name: str | None) -> None:
        """Clear a signal of a chain by its name, or else all that lie within one of its lights."""
        async with self._lock:
            before = set(names(self._hub, chain.id))
            if light_id == chain.id:
                before |= {each["name"] for each in self._lasting.get(str(chain.id), ())}
            await self._hub.link.clear_signal(light_id, name)
            self._keep(chain, {name} if name else before - set(names(self._hub, chain.id)), None)
