"""Changing over to another layout. Each step's code goes before the next one's is loaded."""

from time import ticks_ms

from ..board import chip
from ..refusal import Refusal
from ..small.late import drop_late_modules
from . import keys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Generator, Iterator
    from typing import Any

    from ..checked import Action, Fields
    from ..layout.planning import Planned
    from ..layout.running import Layout
    from ..lights.chain import Chain
    from .clients import Clients
    from .connection import Connection


def _announced(layout: "Layout", clients: "Clients", client: "Connection", change: "Any") -> "Any":
    """Run a change, and return its result. If the chains differ afterwards, tell the clients."""
    before = [chain.checksum for chain in layout.chains]
    try:
        return (yield from change)
    finally:
        if before != [chain.checksum for chain in layout.chains]:
            clients.dismiss(client)
            for key in keys.every(layout.chains):
                clients.publish(key)


def _planning() -> "Any":
    drop_late_modules()
    from ..layout import planning

    return planning


def _switching() -> "Any":
    drop_late_modules()  # This frees the code that made the plans.
    # Nested imports are deep on the chip's stack, so the innermost of them is made first.
    from ..board import appending as appending
    from ..layout import switching

    return switching


def _switch(
    layout: "Layout", header: "Fields", lines: "list[str]", planned: "Planned", keep: bool
) -> "Generator[None, None, bool]":
    """Run a layout, and store it if `keep`. Returns False if it is stored but does not run yet."""
    plans, listed = planned
    failure = Refusal("needs_restart", listed)
    if plans is not None:
        meters = {chain.base.id: chain.meter for chain in layout.chains}
        try:
            if (yield from _switching().change(layout, header, lines, plans, keep)):
                return True
            if keep:
                return False
        except Refusal as refusal:
            failure = refusal
        yield from _run_stored(layout, lambda new: new.meter.carry_on(meters.get(new.base.id)))
    elif keep:
        drop_late_modules()
        from ..small.deferring import store_for_restart

        yield from store_for_restart(layout, header, lines)
        return False
    raise failure


def _run_stored(layout: "Layout", adjust: "Callable[[Chain], None] | None") -> "Iterator[None]":
    plans = yield from _planning().plan_stored(layout, True)
    yield from _switching().run_stored(layout, plans, adjust)


def _store(
    layout: "Layout", header: "Fields", lines: "list[str]", planned: "Planned"
) -> "Generator[None, None, bool]":
    """Store a layout, and return whether it runs. On a small board it mostly needs a restart."""
    if not (yield from _switch(layout, header, lines, planned, True)):
        return False
    (planned[0] or []).clear()
    drop_late_modules()  # Growing the journal needs the memory of the plans and of that code.
    yield from layout.make_room()
    return True


def _restart(layout: "Layout") -> "Fields":
    """Have the bridge restart into the stored layout, and return the answer that says so."""
    layout.needs_restart = True
    return {"restarts": True}


def change_to(
    layout: "Layout",
    clients: "Clients",
    client: "Connection",
    header: "Fields",
    lines: "list[str]",
    planned: "Planned",
    trial_s: int,
) -> "Action":
    """Run a layout that has been planned: as a trial if `trial_s` is given, or else for good."""
    if trial_s:
        change = _switch(layout, header, lines, planned, False)
    else:
        change = layout.outputs.hushed(_store(layout, header, lines, planned))
    runs = yield from _announced(layout, clients, client, change)
    layout.trial_client = client if trial_s else None
    layout.trial_seconds_left = trial_s
    if not trial_s:
        layout.stores_left -= 1
        layout.faults.discard("safe_mode")
    return None if runs else _restart(layout)


def end_trial(layout: "Layout", clients: "Clients") -> "Action":
    trial_client = layout.trial_client
    layout.trial_client = None
    if trial_client and not chip.HAS_PSRAM:
        layout.make_way()
        return _restart(layout)  # This gives the stored layout a fresh heap again.
    if trial_client:
        for chain in layout.chains:
            chain.end_markers(chain.base, ticks_ms())  # A probe ends with its trial.
        yield from layout.save_states()
        layout.make_way()
        yield from _announced(layout, clients, trial_client, _run_stored(layout, None))
    return None
