"""The late modules that some bridges load in advance, and keep.

The lists are a late module themselves, because a plain ESP32 has no use and no room for them.
"""

import gc
import sys

from .api.actions import ACTIONS
from .board import chip
from .small.late import Late

# With PSRAM these stay loaded, so that a client who connects does not hold up an effect.
_FOR_CLIENTS = "api.handshake api.listing api.status crypto.x25519 net.mdns_records"
# An import can take longer than a ring lasts, so these are loaded before a ring starts.
_WITH_RINGS = (
    " checked wiring board.appending lights.records"
    " api.layout_change api.layout_commit api.lookup"
    " layout.admission layout.estimates layout.planning layout.plans layout.switching"
    " lights.flash lights.progress lights.restoring render.marker render.overlay"
)
# With PSRAM all actions are loaded, except these, which only serve setting up and updating.
_ACTIONS_NEVER_KEPT = ("", "table_actions", "update_actions", "wifi_actions")
# A small board has room for these actions only.
_ACTIONS_OF_SMALL_BOARDS = ("layout_actions", "pixel_actions", "phase_actions", "preview_actions")
# A small board has no room for these. It keeps its ring's chain dark while it checks a layout.
_WITH_RINGS_AND_PSRAM = (
    " layout.checks lights.wiping"
    " layout.shapes render.formula render.formula_colour render.shape render.signal"
    " render.dimming render.supply setup.portal setup.watch"
    " layout.background layout.power output.i2s_frames output.uart"
    " layout.stream_checks layout.stream_estimates render.live_dimming streams.artnet"
    " streams.ddp streams.e131 streams.receiver streams.wled render.rgbw streams.ddp_discovery"
)


def _names(has_rings: bool) -> "list[str]":
    if not has_rings:
        return _FOR_CLIENTS.split()
    actions = ACTIONS[1::2] if chip.HAS_PSRAM else _ACTIONS_OF_SMALL_BOARDS
    names = (_FOR_CLIENTS + _WITH_RINGS + _WITH_RINGS_AND_PSRAM * chip.HAS_PSRAM).split()
    return names + ["api." + module for module in actions if module not in _ACTIONS_NEVER_KEPT]


def keep_loaded(has_rings: bool) -> None:
    """Load the modules that this board keeps, and never drop them."""
    wanted = Late.kept = ["bridge." + name for name in _names(has_rings)]
    for name in wanted:
        if not (chip.HAS_PSRAM or name in sys.modules):
            gc.collect()  # Otherwise the code would be strewn among garbage, and leave no long gap.
        __import__(name)
    # The strings in sys.modules take no further room, unlike those that were put together here.
    Late.kept = [name for name in sys.modules if name in wanted]
    Late.count_after_drop = 0
