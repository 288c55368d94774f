"""The actions, which docs/protocol.md defines.

They are in modules that load when they are called. Each returns its answer or raises a
Refusal, and those that take time are generators.
"""

import sys

from micropython import const

from ..board import memory
from ..board.late import drop_late_modules
from ..refusal import Refusal

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Generator
    from typing import Any

    from ..board.health import Health
    from ..checked import Action
    from ..layout.running import Layout
    from ..setup.errands import Errands
    from .clients import Clients
    from .connection import Connection

# An action's key is its place here, so new ones go at the end.
NAMES = (
    "sync",
    "status",
    "get_chain",
    "begin_layout",
    "stage_chain",
    "commit_layout",
    "end_trial",
    "set_pixels",
    "show_probe",
    "send_pattern",
    "update",
    "same_call",
    "same_dimming",
    "get_wifi",
    "set_wifi",
    "step_down",
    "wipe",
    "show_signal",
    "clear_signal",
    "get_canvas",
    "set_canvas",
    "get_phase",
    "set_phase",
    "load_own",
    "feed_own",
    "unload_own",
    "get_preview",
    "get_table",
    "also_for",
)
_IMPORT_BYTES = const(4000)
_BY_LAST_WORD = const(16)  # from this one on, `show_signal` is in `signal_actions`, and so on


class Actions:
    last = ""

    def __init__(
        self,
        layout: "Layout",
        clients: "Clients",
        health: "Health",
        errands: "Callable[[], Errands]",
        restart: "Callable[[], None]",
    ) -> None:
        self.layout = layout
        self.clients = clients
        self.health = health
        self.errands = errands
        self.restart = restart

    def _update(self, request: str) -> "Generator[None, None, bool]":
        from ..board.update import run_step

        return (yield from run_step(self.health, request))

    def run(self, name: str, request: str, client: "Connection | None") -> "Action":
        if name == "status":
            from .status import status

            return status(self.layout, self.health)
        if name not in NAMES:
            raise Refusal("invalid", "no such action")
        if name != self.last:  # or the code of several would pile up
            self.last = name
            drop_late_modules()
        # Measuring the heap costs more than a preview, which comes ten times a second.
        if name != "get_preview" or "bridge.api.preview_actions" not in sys.modules:
            memory.need(_IMPORT_BYTES)
        if name == "update":
            # Another step follows soon, and endless chains should not blink in between.
            if (yield from self.layout.outputs.hushed(self._update(request), 3000)):
                self.restart()
            return None
        if name in ("get_wifi", "set_wifi"):
            from . import wifi_actions

            return getattr(wifi_actions, name)(self.errands(), request)
        if name in ("set_pixels", "show_probe", "send_pattern"):
            from . import pixel_actions

            return (yield from getattr(pixel_actions, name)(self.layout, self.clients, request))
        if name in NAMES[_BY_LAST_WORD:]:
            module = __import__("bridge.api.%s_actions" % name.split("_")[-1], None, None, [name])
            return (yield from getattr(module, name)(self.layout, self.clients, request))
        return (yield from self._layout_action(name, request, client))

    def _layout_action(self, name: str, request: str, client: "Connection | None") -> "Any":
        from . import layout_actions

        return getattr(layout_actions, name)(self.layout, self.clients, client, request)
