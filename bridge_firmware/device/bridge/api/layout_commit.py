"""Planning a new layout, and then changing to it.

Planning takes the most memory of a change, so this module holds nothing but the order of the two.
"""

from ..board import chip
from ..small.late import drop_late_modules, stop_favouring

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from ..checked import Action, Fields
    from .connection import Connection
    from .context import Context


def _plan(context: "Context", header: "Fields", lines: "list[str]", keep: bool) -> "Any":
    context.layout.make_way()
    for client in context.clients.connections:
        if not client.stale:
            client.stale.clear()  # Until it is cleared, an empty set keeps its largest size.
    stop_favouring()
    drop_late_modules()
    from ..layout.planning import plan_new

    planning = plan_new(context.layout, header, lines, keep)
    # A small board's imports could let a ring run dry, and storing darkens the ring's chain anyway.
    return context.layout.outputs.hushed(planning) if keep or not chip.HAS_PSRAM else planning


def commit(
    context: "Context", client: "Connection", header: "Fields", lines: "list[str]", trial_s: int
) -> "Action":
    yield
    planned = yield from _plan(context, header, lines, not trial_s)
    drop_late_modules()
    from .layout_change import change_to

    layout, clients = context.layout, context.clients
    return (yield from change_to(layout, clients, client, header, lines, planned, trial_s))
