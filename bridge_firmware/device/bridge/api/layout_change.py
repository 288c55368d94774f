"""Changing over to another layout. Each step's code goes before the next one's is loaded."""

from binascii import crc32
from time import ticks_ms

from ..board import chip
from ..board.features import Features
from ..board.late import drop_late_modules, make_droppable
from ..refusal import Refusal
from . import keys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterator
    from typing import Any

    from ..checked import Action, Fields
    from ..layout.running import Layout
    from ..lights.chain import Chain
    from .clients import Clients
    from .connection import Connection


def _announced(
    layout: "Layout", clients: "Clients", client: "Connection", change: "Iterator[None]"
) -> "Iterator[None]":
    before = [chain.checksum for chain in layout.chains]
    layout.make_way()
    make_droppable()
    drop_late_modules()
    try:
        yield from change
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
    drop_late_modules()  # the code that planned
    from ..layout import switching

    return switching


def _switch(layout: "Layout", header: "Fields", lines: "list[str]", keep: bool) -> "Iterator[None]":
    plans = yield from _planning().plan_new(layout, header, lines, keep)
    meters = {chain.base.id: chain.meter for chain in layout.chains}
    try:
        yield from _switching().change(layout, header, lines, plans, keep)
        return
    except Refusal as refusal:
        failure = refusal
    if not Features.needs_restart:
        yield from _run_stored(layout, lambda new: new.meter.carry_on(meters.get(new.base.id)))
    raise failure


def _run_stored(layout: "Layout", adjust: "Callable[[Chain], None] | None") -> "Iterator[None]":
    plans = yield from _planning().plan_stored(layout, True)
    yield from _switching().run_stored(layout, plans, adjust)


def _keep_changes_on_trial(layout: "Layout", lines: "list[str]") -> None:
    """Let the restart into a newly stored layout save what was changed during its trial."""
    layout.stored += [crc32(line.encode()) for line in lines]
    for chain in layout.chains:
        if chain.is_on_trial and chain.was_changed:
            chain.is_on_trial = False
            layout.saved.changed()


def _store(layout: "Layout", header: "Fields", lines: "list[str]") -> "Iterator[None]":
    """A small board mostly stores the layout without running it, and then restarts."""
    try:
        yield from _switch(layout, header, lines, True)
    except Refusal as refusal:
        if refusal.args[0] != "needs_restart":
            raise
        if not Features.needs_restart:
            drop_late_modules()
            from ..board import storing

            yield from storing.save(layout.store, header, lines)
            Features.needs_restart = True
            _keep_changes_on_trial(layout, lines)
        return
    drop_late_modules()  # growing the journal needs their memory
    yield from layout.make_room()


def commit(
    layout: "Layout",
    clients: "Clients",
    client: "Connection",
    header: "Fields",
    lines: "list[str]",
    trial_s: int,
) -> "Action":
    yield
    if trial_s:
        change = _switch(layout, header, lines, False)
    else:
        change = layout.outputs.hushed(_store(layout, header, lines))
    yield from _announced(layout, clients, client, change)
    layout.trial_client = client if trial_s else None
    layout.trial_seconds_left = trial_s
    if not trial_s:
        layout.credit -= 1
        layout.faults.discard("safe_mode")
    return {"restarts": True} if Features.needs_restart else None


def end_trial(layout: "Layout", clients: "Clients") -> "Action":
    trial_client = layout.trial_client
    layout.trial_client = None
    if trial_client and not chip.HAS_PSRAM:
        layout.make_way()
        Features.needs_restart = True  # so that the stored layout gets a fresh heap again
        return {"restarts": True}
    if trial_client:
        for chain in layout.chains:
            chain.end_markers(chain.base, ticks_ms())  # A probe ends with its trial.
        yield from layout.save_states()
        yield from _announced(layout, clients, trial_client, _run_stored(layout, None))
    return None
