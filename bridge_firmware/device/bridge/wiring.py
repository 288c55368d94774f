"""What starts and stops with the chains: streams, background outputs, supplies and lasting code."""

import gc
from time import ticks_ms

from micropython import const

from .api import keys
from .api.actions import ACTIONS
from .api.connection import Connection
from .board import chip, features, memory
from .board.late import drop_late_modules, keep_loaded

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Protocol

    from .api.clients import Clients
    from .layout.background import Background
    from .layout.power import Power
    from .layout.running import Layout
    from .lights.chain import Chain
    from .net.poller import Poller
    from .net.wifi import Wifi
    from .streams.receiver import Receiver

    class Bridge(Protocol):
        """What this module reads and changes of `app.Bridge`."""

        layout: Layout
        clients: Clients
        poller: Poller
        wifi: Wifi
        streams: Receiver | None
        background: Background | None
        power: Power | None
        code_kept_for: bool | None
        has_lent: bool
        streams_are_due: bool


_STREAMS_BYTES = const(5000)
# With this much of ESP-IDF's heap to spare, all clients together cannot take it by stalling.
_ROOMY_BYTES = const(70_000)
# Two of the reasons in streams/reasons.py, which is not loaded when they are needed.
_NO_MEMORY = const(6)
_NOT_LISTENING = const(11)
_LASTING_CODE = (
    ("formulas", "formula"),
    ("formulas", "formula_colour"),
    ("wipes", "wipe"),
    ("signals", "signal"),
)


def on_chains(bridge: "Bridge", chains: "list[Chain]") -> None:
    """A change of layout calls this with no chains before it, and with the new ones after."""
    _close_streams(bridge)
    if chains:
        _switch_supplies(bridge, chains)
    has_rings = any(chain.output.ring_bytes for chain in chains)
    if chains:
        _keep_code(bridge, has_rings)
    if has_rings:
        _open_streams(bridge, chains)


def _keep_code(bridge: "Bridge", has_rings: bool) -> None:
    """The lists of modules are loaded only when rings have come or gone."""
    if has_rings != bridge.code_kept_for:
        bridge.code_kept_for = None
        if has_rings or chip.HAS_PSRAM:
            from .board.kept import kept_modules

            keep_loaded(kept_modules(has_rings, [module for _, module in ACTIONS if module]))
        else:
            keep_loaded("")
        bridge.code_kept_for = has_rings


def _switch_supplies(bridge: "Bridge", chains: "list[Chain]") -> None:
    if not bridge.power and any(chain.power for chain in chains):
        from .layout.power import Power

        bridge.power = Power()
    if bridge.power and not bridge.power.take(chains, ticks_ms()):
        bridge.power = None


def make_way(bridge: "Bridge") -> None:
    """A change of layout gets the background outputs' memory, and at need the streams'."""
    bridge.has_lent = True
    chains = bridge.layout.chains
    for chain in chains:
        chain.end_call()  # This frees the settings that the call has kept.
    if bridge.background:
        bridge.background.stop(bridge.layout)
        bridge.background = None
    if not (chip.HAS_PSRAM or any(chain.output.ring_bytes for chain in chains)):
        _close_streams(bridge)


def take_back(bridge: "Bridge") -> None:
    """Start what the running chains call for, now that a change of layout is over."""
    layout, chains = bridge.layout, bridge.layout.chains
    _switch_supplies(bridge, chains)  # there may be none left
    if chains and not (chip.HAS_PSRAM or layout.trial_client):
        _provide_for_features(chains)
    reopen_streams(bridge)
    ways = [chain.background["output"] for chain in chains if chain.background]
    if ways and (len(chains) > 1 or ways != ["auto"]):
        from .layout.background import start

        bridge.background = start(layout)
    Connection.confirms_writes = not chip.HAS_PSRAM or memory.spare_dma_bytes() < _ROOMY_BYTES


def _provide_for_features(chains: "list[Chain]") -> None:
    """Take what a small board's features keep for good, while its heap still has long gaps."""
    try:
        for feature, module in _LASTING_CODE:
            if features.has(feature):
                features.use(feature)
                drop_late_modules()
                gc.collect()
                __import__("bridge.render." + module)
        for chain in chains if features.has("painting") else ():
            chain.stack.make_canvas()
        memory.tidy()
    except MemoryError:
        pass  # it is tried again when the feature is asked for, and that caller hears of it


def reopen_streams(bridge: "Bridge") -> None:
    """If they cannot be opened, the chains' sensors say why, and the loop tries again later."""
    chains = bridge.layout.chains
    bridge.streams_are_due = False
    try:
        _open_streams(bridge, chains)
    except (MemoryError, OSError) as error:
        bridge.streams_are_due = True
        reason = _NO_MEMORY if isinstance(error, MemoryError) else _NOT_LISTENING
        for chain in chains:
            if chain.takes_streams and chain.reason != reason:
                chain.reason = reason
                bridge.clients.publish(keys.of(chain.base, keys.REASON))


def _open_streams(bridge: "Bridge", chains: "list[Chain]") -> None:
    if not bridge.streams and any(chain.takes_streams for chain in chains):
        memory.need(_STREAMS_BYTES)
        from .streams.receiver import Receiver

        bridge.streams = Receiver(bridge.poller, bridge.wifi, chains)


def _close_streams(bridge: "Bridge") -> None:
    if bridge.streams:
        bridge.streams.close(ticks_ms())
        bridge.streams = None
