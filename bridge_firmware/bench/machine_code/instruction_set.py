"""What an instruction set must supply to run viper code without MicroPython.

An object is one word, as on the chip: an integer n is 2n + 1. Here a buffer is just its address,
and None is 0. A function is the address of four words, the last of which is its code's.
"""

from __future__ import annotations

from typing import NamedTuple

# The first word here is the address of the steps. Those after it are the globals.
DATA_ADDRESS = 0x1000000
STEP_BYTES = 24
CODE_OFFSET = 12  # in a function


class InstructionSet(NamedTuple):
    """How to start QEMU, and small routines with the C calling convention."""

    architecture: str  # as mpy-cross calls it
    qemu: tuple[str, ...]
    elf_machine: int

    main: bytes  # takes steps for ever: a routine, its four arguments, and where its result goes
    identity: bytes  # (value)
    write: bytes  # (address, size), to the standard output
    exit: bytes

    # Stand-ins for MicroPython's helpers.
    from_object: bytes  # (object)
    to_object: bytes  # (number); crashes beyond 31 bits, where the chip would allocate
    swap_globals: bytes  # returns 0, for "the same as before"
    load_global: bytes  # (the index of a word at DATA_ADDRESS)
    call_function: bytes  # (function, number of arguments, their address)
    floor_divide: bytes  # (dividend, divisor)
    modulo: bytes  # (dividend, divisor)
