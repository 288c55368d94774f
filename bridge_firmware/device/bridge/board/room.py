"""Asking whether ESP-IDF's heap has room for more machine code, which is never freed."""

import sys

from micropython import const

from . import chip, memory

# Code may take this much of the network's share, since open sockets have already taken theirs.
_NETWORK_LENDS_BYTES = const(10_000)


def need_code(module: str, machine_size: int) -> None:
    """Raise MemoryError if rings and background outputs have left no room for a module.

    Only a board with PSRAM needs to ask. A small board's table has allowed for the code.
    """
    is_in_doubt = chip.HAS_PSRAM and module not in sys.modules
    if is_in_doubt and memory.spare_dma_bytes() + _NETWORK_LENDS_BYTES < machine_size:
        raise MemoryError
