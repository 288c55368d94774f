"""Keeping Python's heap out of the memory that the network needs.

When an allocation finds no room, however small it is, the heap takes as much again from ESP-IDF's,
or else all of its largest block, and gc.mem_free() counts that block as free. Without PSRAM there
is room for one doubling. So the firmware counts against that size, and asks before it allocates.
"""

import gc

import esp32
from micropython import const

from . import chip
from .late import Late, drop_late_modules, has_droppable_modules, make_droppable

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Generator

_DEFAULT = const(0x1000)  # MALLOC_CAP_DEFAULT, which the heap grows from
_INTERNAL_DMA = const(0x808)  # MALLOC_CAP_INTERNAL | MALLOC_CAP_DMA
_NETWORK_BYTES = const(20_000)  # of ESP-IDF's heap, for sockets, packets and each bitstream call
_STARVED_BYTES = const(5000)  # with less, a packet can hardly come in and be answered
WORKING_BYTES = const(16_000)  # of Python's, for clients, messages and the next layout
_SHORT_BYTES = const(15_000)  # with less free, no late module is kept for speed
_CRAMPED_BYTES = const(9000)
_LAST_BYTES = const(3000)  # of those, for the loop itself

# Twice the first area, less the collector's tables.
HEAP_BYTES = 1_000_000 if chip.HAS_PSRAM else 112_000 if chip.NAME == "ESP32" else 128_000
# Cleared buffers of chains that are being rebuilt. Once freed, their gaps might be split up.
handed_on: "list[bytearray]" = []
# Measuring either heap masks interrupts, which would tear the frame that a UART is sending.
# So each UART has a function here that waits for the end of its frame.
before_measuring: "list[Callable[[], None]]" = []


def _finish_frames() -> None:
    for wait in before_measuring:
        wait()


def _unused_bytes() -> int:
    _finish_frames()
    return HEAP_BYTES - gc.mem_alloc()


def _idf_free_bytes() -> int:
    _finish_frames()
    return sum(region[1] for region in esp32.idf_heap_info(_INTERNAL_DMA))


def free_bytes() -> int:
    drop_late_modules()
    gc.collect()
    return _unused_bytes()


def lasting_free_bytes() -> "Generator[None, None, int]":
    """Look twice, so that what is only passing through does not count."""
    first = free_bytes()
    yield
    return max(first, free_bytes())


def spare_dma_bytes() -> int:
    """Return how much of ESP-IDF's internal memory can be taken for good."""
    return _idf_free_bytes() - _NETWORK_BYTES


def need(size: int) -> None:
    """Raise MemoryError unless this much can be had for a moment. With PSRAM it always can."""
    if not chip.HAS_PSRAM and _unused_bytes() < max(size + _LAST_BYTES, _SHORT_BYTES):
        if Late.wanted and free_bytes() < _SHORT_BYTES:
            make_droppable()
        if free_bytes() < size + _LAST_BYTES:
            raise MemoryError


def drop_code_if_short() -> None:
    """Let go of a finished job's code now, if it stands in the way of commands and packets."""
    if has_droppable_modules() and _unused_bytes() < _CRAMPED_BYTES:
        make_droppable()
        free_bytes()


def network_is_starved() -> bool:
    if _idf_free_bytes() < _STARVED_BYTES:
        gc.collect()  # An empty area of Python's heap then goes back to ESP-IDF.
        return _idf_free_bytes() < _STARVED_BYTES
    return False


def has_outgrown() -> bool:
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
    if has_outgrown():
        holder[0] = bytearray()  # in a local variable, the collector might still find it
        gc.collect()
        raise MemoryError
    return holder[0]


def tidy() -> None:
    """Collect early from now on, which keeps small objects out of the room for large ones."""
    gc.threshold(max(free_bytes() // 4, 2048))
