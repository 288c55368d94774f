"""Keeping Python's heap out of the memory that the network needs.

When an allocation finds no room, however small it is, the heap takes as much again from ESP-IDF's,
or else all of its largest block, and gc.mem_free() counts that block as free. Without PSRAM there
is room for one doubling. So the firmware counts against that size, and asks before it allocates.
"""

import gc

import esp32
from micropython import const

from . import chip
from .late import Late, drop_late_modules, make_droppable

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Generator

_DEFAULT = const(0x1000)  # MALLOC_CAP_DEFAULT, which the heap grows from
_INTERNAL_DMA = const(0x808)  # MALLOC_CAP_INTERNAL | MALLOC_CAP_DMA
_NETWORK_BYTES = const(20_000)  # of ESP-IDF's heap, for sockets, packets and each bitstream call
WORKING_BYTES = const(16_000)  # of Python's, for clients, messages and the next layout
_SHORT_BYTES = const(13_000)  # with less free, no late module is kept for speed
_LAST_BYTES = const(3000)  # of those, for the loop itself

# Twice the first area, less the collector's tables.
HEAP_BYTES = 1_000_000 if chip.HAS_PSRAM else 112_000 if chip.NAME == "ESP32" else 128_000
# Cleared buffers of chains that are being rebuilt. Once freed, their gaps might be split up.
handed_on: "list[bytearray]" = []


def free_bytes() -> int:
    drop_late_modules()
    gc.collect()
    return HEAP_BYTES - gc.mem_alloc()


def lasting_free_bytes() -> "Generator[None, None, int]":
    """Look twice, so that what is only passing through does not count."""
    first = free_bytes()
    yield
    return max(first, free_bytes())


def spare_bytes() -> int:
    """Return how much of the heap can be taken for good."""
    return free_bytes() - WORKING_BYTES


def spare_dma_bytes() -> int:
    """Return how much of ESP-IDF's internal memory can be taken for good."""
    return sum(region[1] for region in esp32.idf_heap_info(_INTERNAL_DMA)) - _NETWORK_BYTES


def need(size: int) -> None:
    """Raise MemoryError unless this much can be had for a moment."""
    size += _LAST_BYTES
    if Late.wanted and HEAP_BYTES - gc.mem_alloc() < _SHORT_BYTES > free_bytes():
        make_droppable()
    if size > HEAP_BYTES - gc.mem_alloc() and size > free_bytes():
        raise MemoryError


def starves_network() -> bool:
    """Return whether the heap has grown into the network's share, and collecting does not help."""
    for _ in range(2):
        if chip.HAS_PSRAM or spare_dma_bytes() >= 0:
            return False
        block = max(region[2] for region in esp32.idf_heap_info(_DEFAULT))
        # The margin is for packets that come or go between the two readings.
        if gc.mem_free() - block + gc.mem_alloc() < HEAP_BYTES + 4000:
            return False
        gc.collect()  # gives back an area that is empty
    return True


def buffer(size: int) -> bytearray:
    """Return a large buffer. Raises MemoryError, also if no gap in the heap is that long."""
    for i, used in enumerate(handed_on):
        if len(used) == size:
            return handed_on.pop(i)
    need(size)
    holder = [bytearray(size)]
    if starves_network():
        holder[0] = bytearray()  # in a local variable, the collector might still find it
        gc.collect()
        raise MemoryError
    return holder[0]


def tidy() -> None:
    """Collect early from now on, which keeps small objects out of the room for large ones."""
    gc.threshold(max(free_bytes() // 4, 2048))
