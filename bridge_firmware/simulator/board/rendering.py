"""Charging for frames. Rendering neither allocates nor calls the port, so the clock misses it."""

import sys

from . import clock, link

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_PIXEL_CYCLES = link.config["pixel_cycles"]
_render: "Any" = None


def _timed_render(stack: "Any", now: int) -> "Any":
    clock.advance(stack.pixels * _PIXEL_CYCLES // clock.mhz)
    return _render(stack, now)


def charge_for_frames() -> None:
    """Wrap the firmware's `Stack.render`, once it is loaded. Release 1.0 has none, and is free."""
    global _render
    stack = getattr(sys.modules.get("bridge.render"), "Stack", None)
    if stack and not _render:
        _render, stack.render = stack.render, _timed_render
