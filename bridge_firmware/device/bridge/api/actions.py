"""The table of actions, and running one. docs/protocol.md says what each does.

A new action takes a row at the end of `ACTIONS`, and a function of its name in the row's module:

    def my_action(context: Context, client: Connection, request: str) -> Action

It is a generator, or returns one, and runs as a job. It returns its answer or raises a Refusal. Its
module is imported when it is first called.
"""

import sys

from micropython import const

from ..refusal import Refusal
from ..small import heap
from ..small.late import drop_late_modules

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from ..checked import Action
    from .connection import Connection
    from .context import Context

# Each row has an action's name and its module in this package. Its key is its place, counted from
# 1. An action without a module is about the order of one client's messages, so the session answers
# it at once. The list is flat, because a tuple for each row would cost every board 1 kB.
ACTIONS = [
    "sync", "",
    "status", "status",
    "get_chain", "layout_actions",
    "begin_layout", "layout_actions",
    "stage_chain", "layout_actions",
    "commit_layout", "layout_actions",
    "end_trial", "layout_actions",
    "set_pixels", "pixel_actions",
    "show_probe", "pixel_actions",
    "send_pattern", "pixel_actions",
    "update", "update_actions",
    "same_call", "",
    "same_dimming", "",
    "get_wifi", "wifi_actions",
    "set_wifi", "wifi_actions",
    "step_down", "",
    "wipe", "wipe_actions",
    "show_signal", "signal_actions",
    "clear_signal", "signal_actions",
    "get_canvas", "canvas_actions",
    "set_canvas", "canvas_actions",
    "get_phase", "phase_actions",
    "set_phase", "phase_actions",
    "load_own", "own_actions",
    "feed_own", "own_actions",
    "unload_own", "own_actions",
    "get_preview", "preview_actions",
    "get_table", "table_actions",
    "also_for", "",
    "get_state", "state_actions",
    "set_state", "state_actions",
]  # fmt: skip
_IMPORT_BYTES = const(4000)


def _function_of(name: str) -> "Any":
    """Return an action's function, after importing its module if need be."""
    names = ACTIONS[::2]
    module = ACTIONS[2 * names.index(name) + 1] if name in names else ""
    if not module:
        raise Refusal("invalid", "no such action")
    module = "bridge.api." + module
    if module not in sys.modules:
        drop_late_modules()
        if name != "status":  # No client can connect without it, so it is never refused.
            heap.need(_IMPORT_BYTES)
    return getattr(__import__(module, None, None, [name]), name)


def run_action(
    context: "Context", client: "Connection | None", name: str, request: str
) -> "Action":
    """Return the generator that carries out an action. `client` is None if the bridge asks.

    This is no generator itself, since every level of them takes room on the chip's small stack.
    """
    action: Action = _function_of(name)(context, client, request)
    return action
