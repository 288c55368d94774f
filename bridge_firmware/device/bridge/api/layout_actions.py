"""The actions that read, send and try out layouts."""

from ..checked import integer, parse, text
from ..layout import MAX_CHAINS
from ..refusal import Refusal
from ..small import heap

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..checked import Action
    from .connection import Connection
    from .context import Context

_SWITCHING_BYTES = 3000  # This is enough to load `layout_commit`, which then frees more.


def get_chain(context: "Context", client: "Connection", request: str) -> "Action":
    wanted = integer(parse(request), "index", 0, MAX_CHAINS)
    found = None
    for index, line in enumerate(context.layout.store.records()):
        if index == wanted:
            found = line
        yield
    heap.need(4 * len(found or ""))  # On its way out it is quoted, wrapped twice and encrypted.
    return {"chain": found}


def begin_layout(context: "Context", client: "Connection", request: str) -> "Action":
    for other in context.clients.connections:
        other.staged = None  # There is memory for only one layout at a time.
    client.staged = []
    yield
    return None


def stage_chain(context: "Context", client: "Connection", request: str) -> "Action":
    """Keep a chain's profile as it was sent. It is parsed once the layout is whole."""
    if client.staged is None:
        raise Refusal("invalid", "no layout was begun")
    if len(client.staged) == MAX_CHAINS:
        raise Refusal("too_many_chains", str(MAX_CHAINS))
    heap.need(_SWITCHING_BYTES)
    client.staged.append(request)
    yield
    return None


def commit_layout(context: "Context", client: "Connection", request: str) -> "Action":
    """Return the generator that changes the layout.

    This function is not one itself, so that this module can be dropped during the change.
    """
    lines, client.staged = client.staged, None
    if lines is None:
        raise Refusal("invalid", "no layout was begun")
    fields = parse(request)
    header = {"digest": text(fields, "digest", 64), "budget_ma": fields.get("budget_ma", 0)}
    trial_s = integer(fields, "trial_s", 1, 3600) if "trial_s" in fields else 0
    if not (trial_s or context.layout.stores_left):
        raise Refusal("too_often", "10")
    heap.need(_SWITCHING_BYTES)
    from . import layout_commit

    return layout_commit.commit(context, client, header, lines, trial_s)


def end_trial(context: "Context", client: "Connection", request: str) -> "Action":
    from . import layout_change

    return layout_change.end_trial(context.layout, context.clients)
