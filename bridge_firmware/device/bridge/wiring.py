"""What starts and stops with the chains: streams, background outputs, supplies and lasting code."""

from time import ticks_ms

from micropython import const

from .api import keys
from .api.connection import Connection
from .board import chip, memory
from .small import heap
from .small.late import Late
from .streams.reasons import NO_MEMORY, NOT_LISTENING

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
        code_is_kept_for_rings: bool | None
        job_has_borrowed_memory: bool
        streams_need_reopening: bool


_STREAMS_BYTES = const(5000)
# With this much of ESP-IDF's heap to spare, clients that stall cannot use it up, so writes need not
# be confirmed.
_ROOMY_BYTES = const(70_000)


def _have_rings(chains: "list[Chain]") -> bool:
    return any(chain.output.ring_bytes for chain in chains)


def on_chains(bridge: "Bridge", chains: "list[Chain]") -> None:
    """Stop or start what goes with the chains.

    A change of layout calls this twice: first with no chains, and then with the new ones.
    """
    _close_streams(bridge)
    if chains:
        _switch_supplies(bridge, chains)
    for chain in chains:
        if chain.stream_bytes and not chain.takes_streams:  # The row has turned its streams off.
            chain.reason = NO_MEMORY
    has_rings = _have_rings(chains)
    if chains:
        _keep_code(bridge, has_rings)
    if has_rings:
        _open_streams(bridge, chains)


def _keep_code(bridge: "Bridge", has_rings: bool) -> None:
    """Load the modules that are to stay, if rings have come or gone since the last layout."""
    if has_rings != bridge.code_is_kept_for_rings:
        bridge.code_is_kept_for_rings = None
        Late.kept, Late.count_after_drop = [], 0
        if has_rings or chip.HAS_PSRAM:
            from .kept import keep_loaded

            keep_loaded(has_rings)
        bridge.code_is_kept_for_rings = has_rings


def _switch_supplies(bridge: "Bridge", chains: "list[Chain]") -> None:
    if not bridge.power and any(chain.power for chain in chains):
        from .layout.power import Power

        bridge.power = Power()
    if bridge.power and not bridge.power.take(chains, ticks_ms()):
        bridge.power = None


def make_way(bridge: "Bridge") -> None:
    """Free memory for a change of layout: the background outputs', and at need the streams'."""
    bridge.job_has_borrowed_memory = True
    bridge.layout.last_changed = None  # It would keep a stopped chain in memory.
    chains = bridge.layout.chains
    for chain in chains:
        chain.end_call()  # This frees the settings that the call has kept.
    if bridge.background:
        bridge.background.stop(bridge.layout)
        bridge.background = None
    if not (chip.HAS_PSRAM or _have_rings(chains)):
        _close_streams(bridge)


def take_back(bridge: "Bridge") -> None:
    """Start what the running chains call for, now that a change of layout is over."""
    layout, chains = bridge.layout, bridge.layout.chains
    _switch_supplies(bridge, chains)  # This releases the power pins if no chain is left.
    # A row with a ring has no such features, and an import could let the ring run dry.
    if chains and not (chip.HAS_PSRAM or layout.trial_client or _have_rings(chains)):
        _provide_for_features(chains)
    reopen_streams(bridge)
    ways = [chain.background["output"] for chain in chains if chain.background]
    if ways and (len(chains) > 1 or ways != ["auto"]):
        from .layout.background import start

        bridge.background = start(layout)
    Connection.confirms_writes = not chip.HAS_PSRAM or memory.spare_dma_bytes() < _ROOMY_BYTES


def _provide_for_features(chains: "list[Chain]") -> None:
    from .small.start_up import provide_for_features

    provide_for_features([chain.stack for chain in chains])


def reopen_streams(bridge: "Bridge") -> None:
    """Open the streams' ports. If that fails, the sensors say why, and the loop tries again."""
    chains = bridge.layout.chains
    bridge.streams_need_reopening = False
    try:
        _open_streams(bridge, chains)
    except (MemoryError, OSError) as error:
        bridge.streams_need_reopening = True
        reason = NO_MEMORY if isinstance(error, MemoryError) else NOT_LISTENING
        for chain in chains:
            if chain.takes_streams and chain.reason != reason:
                chain.reason = reason
                bridge.clients.publish(keys.of(chain.base, keys.REASON))


def _open_streams(bridge: "Bridge", chains: "list[Chain]") -> None:
    if not bridge.streams and any(chain.takes_streams for chain in chains):
        heap.need(_STREAMS_BYTES)
        from .streams.receiver import Receiver

        bridge.streams = Receiver(bridge.poller, bridge.wifi, chains)


def _close_streams(bridge: "Bridge") -> None:
    if bridge.streams:
        bridge.streams.close(ticks_ms())
        bridge.streams = None
