"""The late modules that some bridges load in advance, and keep.

The lists are a late module themselves, because a plain ESP32 has no use and no room for them.
"""

from . import chip

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable

# With PSRAM these stay loaded, so that a client who connects does not hold up an effect.
_FOR_CLIENTS = "api.handshake api.listing api.status crypto.x25519 net.mdns_records"
# An import can take longer than a ring lasts, so these are loaded before a ring starts.
_WITH_RINGS = (
    " checked wiring board.appending lights.records api.layout_change api.lookup"
    " layout.admission layout.checks layout.estimates layout.planning layout.plans layout.switching"
    " lights.flash lights.progress lights.restoring render.marker render.overlay"
)
# A small board has room for these actions only. With PSRAM, all actions are loaded.
_ACTIONS_OF_SMALL_BOARDS = ("layout_actions", "pixel_actions", "phase_actions", "preview_actions")
_WITH_RINGS_AND_PSRAM = (
    " lights.wiping"
    " layout.shapes render.formula render.formula_colour render.shape render.signal"
    " render.dimming render.supply setup.portal setup.watch"
    " layout.background layout.power output.i2s_frames output.uart"
    " layout.stream_checks layout.stream_estimates render.live_dimming streams.artnet"
    " streams.ddp streams.e131 streams.receiver streams.wled render.rgbw streams.ddp_discovery"
)


def kept_modules(has_rings: bool, action_modules: "Iterable[str]") -> str:
    """Return the names of the modules to keep, with spaces between them."""
    if not has_rings:
        return _FOR_CLIENTS
    actions = action_modules if chip.HAS_PSRAM else _ACTIONS_OF_SMALL_BOARDS
    names = _FOR_CLIENTS + _WITH_RINGS + "".join([" api." + module for module in actions])
    return names + _WITH_RINGS_AND_PSRAM * chip.HAS_PSRAM
