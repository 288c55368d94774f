"""The late modules that some bridges keep loaded. A plain ESP32 has no room even for the lists."""

from . import chip

# With PSRAM these stay loaded, so that a client who connects does not hold up an effect.
_FOR_CLIENTS = "api.handshake api.listing api.status crypto.x25519 net.mdns_records"
# An import can outlast a ring, so these are loaded before an endless signal starts, and stay.
_WITH_RINGS = (
    " checked wiring board.appending lights.records"
    " api.layout_actions api.layout_change api.lookup api.pixel_actions"
    " layout.admission layout.checks layout.estimates layout.planning layout.plans layout.switching"
    " lights.flash lights.progress lights.restoring render.signal api.phase_actions"
    " api.preview_actions"
)
_WITH_RINGS_AND_PSRAM = (
    " api.canvas_actions api.own_actions api.signal_actions"
    " api.wipe_actions lights.wiping"
    " layout.shapes render.formula render.formula_colour render.overlay render.shape"
    " render.dimming render.supply setup.portal setup.watch"
    " layout.background layout.power output.i2s_frames output.uart"
    " layout.stream_checks layout.stream_estimates render.live_dimming streams.artnet"
    " streams.ddp streams.e131 streams.receiver streams.wled render.rgbw streams.ddp_discovery"
)


def kept_modules(has_rings: bool) -> str:
    if not has_rings:
        return _FOR_CLIENTS
    return _FOR_CLIENTS + _WITH_RINGS + _WITH_RINGS_AND_PSRAM * chip.HAS_PSRAM
