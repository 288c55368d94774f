"""Asking for room for code that stays. A bridge that loads none is spared this module too."""

import gc
import sys

from micropython import const

from . import memory
from .late import Late

_NETWORK_LENDS_BYTES = const(10_000)  # of what is kept for it, which open sockets have partly taken
_ASKER_BYTES = const(3000)  # for the code that asks and is about to go


def need_code(module: str, size: int, machine_size: int) -> None:
    """Raise MemoryError unless a module is loaded, or both heaps can spare its room for good."""
    if module not in sys.modules and (
        memory.spare_bytes() + _ASKER_BYTES < size
        or memory.spare_dma_bytes() + _NETWORK_LENDS_BYTES < machine_size
    ):
        raise MemoryError


def keep_if_room(module: str) -> None:
    """Have a late module that is needed often stay loaded, if the heap can spare it."""
    gc.collect()
    if memory.HEAP_BYTES - gc.mem_alloc() >= memory.WORKING_BYTES:
        Late.wanted += (module,)
