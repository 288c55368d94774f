"""The little that the firmware needs of `gc` and `esp32`."""

import gc

from . import clock, machine

mem_free = gc.mem_free
_WIFI_BYTES = 24_000  # internal memory that a chip's heap figure leaves to the network


def collect() -> None:
    clock.charge(0)
    clock.collect()
    gc.collect()


def threshold(amount: int) -> None:
    clock.collect_after_bytes = min(amount, clock.MOST_GARBAGE_BYTES)
    gc.threshold(amount)


def idf_heap_info(capabilities: int) -> "list[tuple[int, int, int, int]]":
    free = machine.dma_free() + _WIFI_BYTES
    return [(free, free, free, free)]
