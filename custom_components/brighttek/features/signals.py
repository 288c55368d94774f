"""A bridge's named signals. Those without a duration are stored here, and put back when missing.

The bridge does not store them: a gauge would wear its flash, and nobody could clear a stale one.
"""

import asyncio
from dataclasses import asdict, replace
from typing import Any

from homeassistant.core import HomeAssistant
from homeassistant.util.hass_dict import HassKey

from ..client import RefusedError, Signal
from ..const import DOMAIN, LOGGER, Kind
from ..hub import Hub, HubFeature
from ..leds.settings import MAX_NAME_BYTES, Chain
from ..leds.table import Feature
from ..storage.reading import Reading, require
from ..storage.store import CarefulStore

PATTERNS = ("steady", "blink", "pulse", "chase")
_LASTING: HassKey["LastingSignals"] = HassKey(f"{DOMAIN}_lasting_signals")
_SAVE_DELAY_S = 1


def names(hub: Hub, chain_id: int) -> list[str]:
    """Return the signals that a chain is showing, the newest last."""
    reported = hub.states.get(Kind.SIGNALS.key(chain_id))
    return str(reported).split("\n") if reported else []


def fitted(signal: Signal, length: int) -> Signal:
    """Return the part of a signal that lies on a chain, which may have been shortened."""
    runs = [(first, min(count, length - first)) for first, count in signal.runs if first < length]
    return replace(signal, runs=runs)


def _read_signal(reading: Reading, raw: object) -> Signal:
    signal = reading.typed(Signal, raw)
    require(0 < len(signal.name.encode()) <= MAX_NAME_BYTES and "\n" not in signal.name, "name")
    require(all(first >= 0 and count >= 0 for first, count in signal.runs), "runs")
    require(all(0 <= value <= 255 for value in signal.rgb), "rgb")
    require(0 < signal.brightness <= 255, "brightness")
    require(signal.pattern in PATTERNS, "pattern")
    return signal


class LastingSignals:
    """The signals that have no duration, by entry id and chain id. The newest comes last."""

    def __init__(self, hass: HomeAssistant) -> None:
        self.by_entry: dict[str, dict[int, list[Signal]]] = {}
        self.store = CarefulStore(hass, "signals", self._content, atomic_writes=False)

    def take(self, reading: Reading, data: object) -> None:
        """Take the good records from the stored data."""
        for entry_id, chains in reading.typed(dict[str, Any], data).items():
            with reading.record(entry_id):
                for chain_id, records in reading.typed(dict[str, Any], chains).items():
                    with reading.record(chain_id):
                        signals = self.by_entry.setdefault(entry_id, {})[int(chain_id)] = []
                        for label, raw in reading.labelled(records):
                            with reading.record(label):
                                signals.append(_read_signal(reading, raw))

    def _content(self) -> dict[str, Any]:
        return {
            entry_id: {str(chain_id): list(map(asdict, each)) for chain_id, each in chains.items()}
            for entry_id, chains in self.by_entry.items()
        }


class Signals(HubFeature):
    """The signals of one bridge's chains."""

    name = "signals"

    def __init__(self, hub: Hub) -> None:
        super().__init__(hub)
        self._store = hub.hass.data[_LASTING].store
        self._lasting = hub.hass.data[_LASTING].by_entry.setdefault(hub.entry.entry_id, {})
        self._timed: dict[tuple[int, str], Signal] = {}  # The key is a chain's id and a name.
        self._lock = asyncio.Lock()

    @classmethod
    async def prepare(cls, hass: HomeAssistant) -> None:
        """Read the stored signals."""
        lasting = LastingSignals(hass)
        await lasting.store.read(lasting.take)
        hass.data[_LASTING] = lasting

    def on_start(self) -> None:
        """Forget the signals of chains that were deleted while the entry was not loaded."""
        self._forget_deleted_chains()

    def on_connected(self) -> None:
        """Put back the signals that the bridge lost in a restart."""
        for chain_id in list(self._lasting):
            self._put_back_soon(chain_id)

    def on_state(self, key: int) -> None:
        """Put back the signals that a chain lost when the bridge rebuilt it."""
        if key == Kind.SIGNALS.key(key >> 4):
            self._put_back_soon(key >> 4)

    def on_layout_changed(self) -> None:
        """Forget deleted chains, and put back the signals that a small board now has room for."""
        self._forget_deleted_chains()
        self.on_connected()

    @classmethod
    async def on_entry_removed(cls, hass: HomeAssistant, entry_id: str) -> None:
        """Forget a deleted bridge's signals."""
        if hass.data[_LASTING].by_entry.pop(entry_id, None) is not None:
            await hass.data[_LASTING].store.save()

    def runs(self, chain_id: int, name: str) -> list[tuple[int, int]]:
        """Return where a signal is. For one with a duration, a restart loses that knowledge."""
        if timed := self._timed.get((chain_id, name)):
            return timed.runs
        return next(
            (each.runs for each in self._lasting.get(chain_id, ()) if each.name == name), []
        )

    async def show(self, chain: Chain, signal: Signal, duration_s: float | None) -> None:
        """Show a signal, in place of any of the same name."""
        duration_ms = round(duration_s * 1000) if duration_s else None
        async with self._lock:
            await self.hub.link.show_signal(chain.id, fitted(signal, chain.length), duration_ms)
            self._change_lasting(chain, {signal.name}, None if duration_s else signal)
            self._timed = {
                (chain_id, name): each
                for (chain_id, name), each in self._timed.items()
                if name in names(self.hub, chain_id) and (chain_id, name) != (chain.id, signal.name)
            }
            if duration_s:
                self._timed[chain.id, signal.name] = signal

    async def clear(self, chain: Chain, light_id: int, name: str | None) -> None:
        """Clear a signal of a chain by its name, or else all that lie within one of its lights."""
        async with self._lock:
            before = set(names(self.hub, chain.id))
            if light_id == chain.id:
                before |= {each.name for each in self._lasting.get(chain.id, ())}
            await self.hub.link.clear_signal(light_id, name)
            cleared = {name} if name else before - set(names(self.hub, chain.id))
            self._change_lasting(chain, cleared, None)

    def _change_lasting(self, chain: Chain, dropped: set[str], new: Signal | None) -> None:
        before = self._lasting.get(chain.id, [])
        after = [each for each in before if each.name not in dropped] + ([new] if new else [])
        if after != before:
            self._lasting[chain.id] = after
            self._store.save_after(_SAVE_DELAY_S)

    def _forget_deleted_chains(self) -> None:
        for chain_id in list(filter(self.hub.is_deleted, self._lasting)):
            del self._lasting[chain_id]
            self._store.save_after(_SAVE_DELAY_S)

    def _missing(self, chain_id: int) -> list[Signal]:
        """Return the lasting signals that a chain could show, and does not."""
        hub = self.hub
        if not (hub.online and Kind.SIGNALS.key(chain_id) in hub.states):
            return []
        if not hub.has(Feature.SIGNALS):
            return []
        showing = names(hub, chain_id)
        return [each for each in self._lasting.get(chain_id, ()) if each.name not in showing]

    def _put_back_soon(self, chain_id: int) -> None:
        if self._missing(chain_id):
            self.spawn(self._put_back(chain_id))

    async def _put_back(self, chain_id: int) -> None:
        async with self._lock:
            chain = next((each for each in self.hub.chains.values() if each.id == chain_id), None)
            if not chain:
                return
            for signal in self._missing(chain_id):
                try:
                    await self.hub.link.show_signal(chain.id, fitted(signal, chain.length))
                except RefusedError as error:
                    if error.code == "not_listed":  # The layout has only just changed.
                        return
                    LOGGER.warning("A signal could not be put back on %r: %s", chain.name, error)
