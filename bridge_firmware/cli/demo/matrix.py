"""The demo's second bridge. It comes with its chain, which Home Assistant imports."""

from __future__ import annotations

import json
from pathlib import Path

from ...device.bridge.board import storing
from ...simulator import datasheets
from ...simulator.bridge import Options, VirtualBridge
from ...simulator.leds import Strip
from .. import identity
from ..integration import profile, settings

_CLOCK_STEP_NS = 25
CHAIN = settings.Chain.from_dict(
    {
        "id": 1616,
        "name": "Matrix",
        "part_number": "N0M58S99IC",
        "pin": 4,
        "pixels": 256,
        "clock_pins": [16, 17],
        "budget_ma": 3000,
        "span_budget": True,
        "ddp_offset": 0,
        "universe": 20,
        "stream_wakes": True,
        "shape": {"kind": "matrix", "width": 16, "serpentine": True},
    }
)


def bridge(folder: Path) -> VirtualBridge:
    """Return the bridge, not yet started. A new one is given its layout."""
    strips = {CHAIN.pin: Strip(datasheets.find(CHAIN.part_number), CHAIN.pixels)}
    mac = identity.mac(folder)
    board = VirtualBridge(Options(folder, strips=strips, mac=mac, real_time_stalls=False))
    if not board.flash.exists("data/layout"):
        layout = profile.layout([CHAIN], 0, _CLOCK_STEP_NS)
        header = json.dumps({"version": 1, "budget_ma": 0, "digest": layout.digest})
        board.flash.write({"data/layout": b"".join(storing.frame(header, layout.lines))})
    return board
