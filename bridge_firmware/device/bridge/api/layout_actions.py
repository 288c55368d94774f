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
    from collections.abc import Iterator

    from ..checked import Action, Fields
    from ..layout.running import Layout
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
    try:
        yield from change
    finally:
        if before != [chain.checksum for chain in layout.chains]:
            clients.dismiss(client)
            for key in keys.every(layout.chains):
                clients.publish(key)


def _switch(layout: "Layout", header: "Fields", lines: "list[str]", keep: bool) -> "Iterator[None]":
    plans = yield from layout.check(header, lines)
    drop_late_modules()  # so that the two are never in memory together
    from ..layout import switching

    yield from switching.change(layout, header, lines, plans, keep)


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
        from ..layout import switching

        layout.tried_by = None
        for chain in layout.chains:
            chain.stack.cover(chain.stack.base, None, ticks_ms())  # a probe ends with its trial
        yield from layout.save_states()
        yield from _announced(layout, clients, tried_by, switching.run_stored(layout, None))
    return None
