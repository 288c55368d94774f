"""What the action `status` answers."""

import sys

from .. import PROTOCOL, VERSION, effects
from ..board import chip, memory
from ..effects import palettes
from ..small import heap
from ..small.features import Features

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..checked import Action
    from .connection import Connection
    from .context import Context


def status(context: "Context", client: "Connection", request: str) -> "Action":
    yield
    layout = context.layout
    stored, free_bytes = layout.store.header, heap.reclaim()
    answer = {
        "protocol": PROTOCOL,
        "firmware": VERSION,
        "boot": context.health.boot_id,
        "chip": chip.NAME,
        "arch": chip.ARCH,
        "mpy": "%d.%d" % (sys.implementation._mpy & 255, sys.implementation._mpy >> 8 & 3),
        "pins": list(chip.PINS),
        "strapping_pins": chip.STRAPPING,
        "clock_step_ns": chip.CLOCK_STEP_NS,
        "layout": stored.get("digest", ""),
        "budget_ma": stored.get("budget_ma", 0),
        "faults": list(layout.faults),
        "free_bytes": free_bytes,
        "spare_bytes": free_bytes - memory.WORKING_BYTES,
        "psram": chip.HAS_PSRAM,
        "own_effects": list(effects.OWN),
        "own_palettes": list(palettes.OWN_PALETTES),
        "outputs": ["%d:%s" % (chain.base.id, chain.output.name) for chain in layout.chains],
    }
    if not chip.HAS_PSRAM:
        answer["features"] = Features.listed.split()
    return answer
