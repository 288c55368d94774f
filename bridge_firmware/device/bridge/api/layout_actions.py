"""The actions that read, send and try out layouts."""

from time import ticks_ms

from ..board import memory
from ..board.late import drop_late_modules
from ..checked import integer, parse, text
from ..layout import MAX_CHAINS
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

_SWITCHING_BYTES = 6000  # for the code that checks a layout and starts it


def get_chain(layout: "Layout", clients: "Clients", client: "Connection", request: str) -> "Action":
    wanted = integer(parse(request), "index", 0, MAX_CHAINS)
    found = None
    for index, line in enumerate(layout.store.records()):
        if index == wanted:
            found = line
        yield
    memory.need(4 * len(found or ""))  # on its way out it is quoted, wrapped twice and sealed
    return {"chain": found}


def begin_layout(
    layout: "Layout", clients: "Clients", client: "Connection", request: str
) -> "Action":
    for other in clients.connections:
        other.staged = None  # there is memory for one at a time
    client.staged = []
    yield
    return None


def stage_chain(
    layout: "Layout", clients: "Clients", client: "Connection", request: str
) -> "Action":
    """A chain is stored as it was sent, and parsed when the layout is whole."""
    if client.staged is None:
        raise Refusal("invalid", "no layout was begun")
    if len(client.staged) == MAX_CHAINS:
        raise Refusal("too_many_chains", str(MAX_CHAINS))
    memory.need(_SWITCHING_BYTES)
    client.staged.append(request)
    yield
    return None


def _announced(
    layout: "Layout", clients: "Clients", client: "Connection", change: "Iterator[None]"
) -> "Iterator[None]":
    before = [chain.checksum for chain in layout.chains]
    layout.on_changing(True)
    try:
        yield from change
    finally:
        drop_late_modules()
        layout.on_changing(False)
        if before != [chain.checksum for chain in layout.chains]:
            clients.dismiss(client)
            for key in keys.every(layout.chains):
                clients.publish(key)


def _plan(layout: "Layout", header: "Fields", lines: "list[str]", keep: bool) -> "Any":
    from ..layout.admission import plan_new

    return plan_new(layout.chains, layout.left_out, header, lines, keep)


def _switching() -> "Any":
    drop_late_modules()  # the code that planned
    from ..layout import switching

    return switching


def _switch(layout: "Layout", header: "Fields", lines: "list[str]", keep: bool) -> "Iterator[None]":
    plans = yield from _plan(layout, header, lines, keep)
    meters = {chain.base.id: chain.meter for chain in layout.chains}
    try:
        yield from _switching().change(layout, header, lines, plans, keep)
        return
    except Refusal as refusal:
        failure = refusal
    yield from _run_stored(layout, lambda new: new.meter.carry_on(meters.get(new.base.id)))
    raise failure


def _run_stored(layout: "Layout", adjust: "Callable[[Chain], None] | None") -> "Iterator[None]":
    drop_late_modules()
    plans = yield from layout.plan_stored()
    yield from _switching().run_stored(layout, plans, adjust)


def _store(layout: "Layout", header: "Fields", lines: "list[str]") -> "Iterator[None]":
    yield from _switch(layout, header, lines, True)
    drop_late_modules()  # growing the journal needs their memory
    yield from layout.make_room()


def commit_layout(
    layout: "Layout", clients: "Clients", client: "Connection", request: str
) -> "Action":
    lines, client.staged = client.staged, None
    if lines is None:
        raise Refusal("invalid", "no layout was begun")
    fields = parse(request)
    header = {"digest": text(fields, "digest", 64), "budget_ma": fields.get("budget_ma", 0)}
    trial_s = integer(fields, "trial_s", 1, 3600) if "trial_s" in fields else 0
    if not (trial_s or layout.credit):
        raise Refusal("too_often", "10")
    memory.need(_SWITCHING_BYTES)
    yield
    if trial_s:
        change = _switch(layout, header, lines, False)
    else:
        change = layout.outputs.hushed(_store(layout, header, lines))
    yield from _announced(layout, clients, client, change)
    layout.tried_by = client if trial_s else None
    layout.trial_s = trial_s
    if not trial_s:
        layout.credit -= 1
        layout.faults.discard("safe_mode")
    return None


def end_trial(layout: "Layout", clients: "Clients", client: "Connection", request: str) -> "Action":
    tried_by = layout.tried_by
    if tried_by:
        layout.tried_by = None
        for chain in layout.chains:
            chain.stack.cover(chain.stack.base, None, ticks_ms())  # a probe ends with its trial
        yield from layout.save_states()
        yield from _announced(layout, clients, tried_by, _run_stored(layout, None))
    return None
