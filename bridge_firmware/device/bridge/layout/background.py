"""Moving chains from the RMT to background outputs, as far as units and memory go.

Chains are built on the RMT, and go back to it for each change of layout. So a background output
only ever takes what is left over, and never costs a layout its place.
"""

import gc
from time import ticks_ms

from micropython import const

from ..board import chip, memory
from ..small import features

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from ..lights.chain import Chain
    from ..output.base import Output
    from .running import Layout

_CODE_BYTES = const(3000)  # An output's module takes this much of ESP-IDF's heap.
_UARTS = (1, 2) if chip.NAME in ("ESP32", "ESP32S3") else (1,)  # The console has UART 0.


def _use(layout: "Layout", chain: "Chain", output: "Output") -> None:
    running = layout.outputs.running
    running[running.index(chain.output)] = output
    output.paused, output.dropouts = chain.output.paused, chain.output.dropouts
    chain.output = output
    if chain.stack.share:
        chain.stack.share.output = output
    chain.stack.touch(ticks_ms())


class Background:
    def __init__(self) -> None:
        # Each chain is kept with the RMT output that it goes back to.
        self.moved: list[tuple[Chain, Output]] = []

    def stop(self, layout: "Layout") -> None:
        while self.moved:
            chain, rmt = self.moved.pop()
            layout.outputs.fill_rings()
            chain.output.close(False)
            _use(layout, chain, rmt)


def _kind(name: str) -> "Any":
    if name == "uart":
        from ..output.uart import Uart

        return Uart
    from ..output.i2s_frames import I2sFrames

    return I2sFrames


def _has_room(layout: "Layout", name: str, chain: "Chain") -> bool:
    spare, wire_bytes = memory.spare_dma_bytes(), len(chain.stack.wire)
    layout.outputs.fill_rings()
    if spare < _CODE_BYTES + 3 * wire_bytes:  # It cannot fit, so its code is not loaded to ask.
        return False
    return bool(_kind(name).idf_bytes(wire_bytes, chain.background) <= memory.spare_dma_bytes())


def _open(layout: "Layout", chain: "Chain", name: str) -> "Output | None":
    """Return an output, if there is a unit and the memory for it."""
    settings = chain.background
    used = [other.output.unit for other in layout.chains if other.output.name == name]
    units = _UARTS if name == "uart" else range(chip.I2S_UNITS if "clock_pins" in settings else 0)
    free = [unit for unit in units if unit not in used]
    if not (free and features.has(name)):
        return None
    try:
        # A small board's table has allowed for the output. With PSRAM it gets what is left over.
        if chip.HAS_PSRAM and not _has_room(layout, name, chain):
            return None
        features.use(name)
        kind = _kind(name)
        rmt: Any = chain.output
        output: Output = kind(settings, rmt.pin, rmt.reset_us, chain.stack, free[0])
        return output
    except (MemoryError, OSError):
        gc.collect()
        return None


def start(layout: "Layout") -> "Background | None":
    """Move as many chains as possible to background outputs.

    Chains that name an output choose first, and then those that can only have a UART. Within each
    group the longest chooses first.
    """
    chains = layout.chains
    wanting = [chain for chain in chains if chain.background]
    wanting.sort(
        key=lambda chain: (
            chain.background["output"] == "auto",
            "clock_pins" in chain.background,
            -chain.stack.limiter.end,
        )
    )
    background = Background()
    for chain in wanting:
        way = chain.background["output"]
        for name in ("uart", "i2s") if way == "auto" else (way,):
            if output := _open(layout, chain, name):
                background.moved.append((chain, chain.output))
                _use(layout, chain, output)
                break
    return background if background.moved else None
