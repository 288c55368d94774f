"""Keeping Python's heap out of the memory that the network needs.

When an allocation finds no room, however small it is, the heap takes as much again from ESP-IDF's,
or else all of its largest block, and gc.mem_free() counts that block as free. Without PSRAM there
is room for one doubling. So the firmware counts against that size, and asks before it allocates.
"""

import gc

import esp32
from micropython import const

from ..board import chip, memory
from .late import Late, drop_late_modules, has_droppable_modules, stop_favouring

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Generator

_DEFAULT = const(0x1000)  # This is MALLOC_CAP_DEFAULT, the memory that the heap grows into.
_SHORT_BYTES = const(15_000)  # With less free, no late module is kept for speed.
_CRAMPED_BYTES = const(9000)  # With less free, a job's code is dropped as soon as the job ends.
_LOOP_BYTES = const(3000)  # This much is always left for the loop itself.

# These cleared buffers come from chains that are being rebuilt at the same size. If they were
# freed, small objects might split up their gaps.
reusable: "list[bytearray]" = []


def reclaim() -> int:
    """Drop late modules and collect garbage. Returns the bytes that are free afterwards."""
    drop_late_modules()
    gc.collect()
    return memory.free_bytes()


def reclaim_twice() -> "Generator[None, None, int]":
    """Return the better of two readings, so that what is only passing through does not count."""
    first = reclaim()
    yield
    return max(first, reclaim())


def need(size: int) -> None:
    """Raise MemoryError unless this much can be had for a moment. With PSRAM it always can."""
    if not chip.HAS_PSRAM and memory.free_bytes() < max(size + _LOOP_BYTES, _SHORT_BYTES):
        if Late.favoured and reclaim() < _SHORT_BYTES:
            stop_favouring()
        if reclaim() < size + _LOOP_BYTES:
            raise MemoryError


def drop_code_if_short() -> None:
    """Let go of a finished job's code now, if it stands in the way of commands and packets."""
    if has_droppable_modules() and memory.free_bytes() < _CRAMPED_BYTES:
        stop_favouring()
        reclaim()


def has_outgrown() -> bool:
    """Return whether the heap has grown into the network's share, and collecting does not help."""
    for _ in range(2):
        if chip.HAS_PSRAM or memory.spare_dma_bytes() >= 0:
            return False
        block = max(region[2] for region in esp32.idf_heap_info(_DEFAULT))
        # The margin is for packets that come or go between the two readings.
        if gc.mem_free() - block + gc.mem_alloc() < memory.HEAP_BYTES + 4000:
            return False
        gc.collect()  # This gives an empty area back to ESP-IDF.
    return True


def buffer(size: int) -> bytearray:
    """Return a large buffer. Raises MemoryError, also if no gap in the heap is that long."""
    for i, used in enumerate(reusable):
        if len(used) == size:
            return reusable.pop(i)
    need(size)
    holder = [bytearray(size)]
    if has_outgrown():
        holder[0] = bytearray()  # The collector might still find the buffer in a local variable.
        gc.collect()
        raise MemoryError
    return holder[0]


def collect_early() -> None:
    """Collect long before the heap is full, so that small objects stay out of the long gaps."""
    gc.threshold(max(reclaim() // 4, 2048))
