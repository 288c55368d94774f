"""The two heaps and the executable memory, beside our assumptions."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from ...simulator.chips import Chip
from ..usb.board import Board
from . import assumptions, pieces
from .report import Finding, at_least, at_most

# These are ESP-IDF's MALLOC_CAP flags.
INTERNAL, _EXECUTABLE, _PSRAM, _DEFAULT = 0x804, 1, 1 << 10, 1 << 12


class Heap:
    """ESP-IDF's regions of one kind, added up."""

    def __init__(self, board: Board, capabilities: int) -> None:
        regions = pieces.call(board, "idf_heap", capabilities) or [(0, 0, 0, 0)]
        _, free, largest, least = zip(*regions, strict=True)
        self.free: int = sum(free)
        self.largest: int = max(largest)
        self.least: int = sum(least)


def at_least_bytes(subject: str, found: int, least: int, note: str = "") -> Finding:
    return at_least(subject, found / 1000, round(least / 1000, 1), "kB", note)


def heaps(
    board: Board, running: Heap, model: Chip, stream_pins: Sequence[int]
) -> Iterator[Finding]:
    """Judge the internal memory that was free with the firmware `running`, and measure the rest."""
    note = f", largest {running.largest / 1000:.1f}"
    yield at_least_bytes("ESP-IDF's heap: free", running.free, assumptions.NETWORK_BYTES, note)
    yield at_least_bytes(
        "ESP-IDF's heap: least since reset", running.least, assumptions.MARGIN_BYTES
    )
    code = Heap(board, _EXECUTABLE)
    note = f" of {code.free / 1000:.1f}"
    yield at_least_bytes(
        "Executable memory: largest block", code.largest, assumptions.LATE_CODE_BYTES, note
    )

    if stream_pins:
        pieces.call(board, "free_rings", list(stream_pins), model.i2s_units)
    used, free, takeable, internal = pieces.call(board, "python_heap", _DEFAULT, INTERNAL)
    # The figure of gc.mem_free() includes the block that the heap could still take.
    inside = free - takeable
    note = f" of {(used + inside) / 1000:.1f}"
    most = assumptions.PSRAM_MODULE_BYTES if model.psram_bytes else assumptions.MODULE_BYTES
    yield at_most("Python's heap: modules", used / 1000, most / 1000, "kB", note)
    room = internal if model.psram_bytes else internal + inside
    yield at_least_bytes(
        "Internal memory without a layout", room, assumptions.internal_bytes(model)
    )
    if model.psram_bytes:
        yield at_least_bytes("PSRAM: free", Heap(board, _PSRAM).free, model.psram_bytes * 3 // 4)
