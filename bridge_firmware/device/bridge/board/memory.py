"""Measuring the chip's two heaps: Python's, and ESP-IDF's, which the network lives on."""

import gc

import esp32
from micropython import const

from . import chip

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

_INTERNAL_DMA = const(0x808)  # This is MALLOC_CAP_INTERNAL | MALLOC_CAP_DMA.
# This much of ESP-IDF's heap is kept for sockets, packets and each bitstream call.
_NETWORK_BYTES = const(20_000)
_STARVED_BYTES = const(5000)  # With less, a packet can hardly come in and be answered.
# This much of Python's heap is kept for clients, messages and the next layout.
WORKING_BYTES = const(16_000)

# Python's heap may grow to this size. Without PSRAM that is twice its first area, less the
# collector's tables.
HEAP_BYTES = 1_000_000 if chip.HAS_PSRAM else 112_000 if chip.NAME == "ESP32" else 128_000
# Measuring either heap masks interrupts, which would tear the frame that a UART is sending.
# So each UART has a function here that waits for the end of its frame.
before_measuring: "list[Callable[[], None]]" = []


def _finish_frames() -> None:
    for wait in before_measuring:
        wait()


def _idf_free_bytes() -> int:
    _finish_frames()
    return sum(region[1] for region in esp32.idf_heap_info(_INTERNAL_DMA))


def free_bytes() -> int:
    """Return what is free of Python's heap. Garbage that was not yet collected counts as used."""
    _finish_frames()
    return HEAP_BYTES - gc.mem_alloc()


def spare_dma_bytes() -> int:
    """Return how much of ESP-IDF's internal memory can be taken for good."""
    return _idf_free_bytes() - _NETWORK_BYTES


def network_is_starved() -> bool:
    if _idf_free_bytes() < _STARVED_BYTES:
        gc.collect()  # An empty area of Python's heap then goes back to ESP-IDF.
        return _idf_free_bytes() < _STARVED_BYTES
    return False
