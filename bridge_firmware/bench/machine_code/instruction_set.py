"""What an instruction set must supply to run viper code without MicroPython.

An object is one word, as on the chip: an integer n is 2n + 1. Here a buffer is just its address,
and None is 0. A function is the address of four words, the last of which is its code's.
"""

from __future__ import annotations

from typing import NamedTuple

# The first word here is the address of the steps. Those after it are the globals.
DATA_ADDRESS = 0x1000000
STEP_BYTES = 24
CODE_OFFSET = 12  # The address of a function's code is at this offset in its object.


class InstructionSet(NamedTuple):
    """How to start QEMU, and small routines with the C calling convention."""

    architecture: str  # This is mpy-cross's name for it.
    qemu: tuple[str, ...]
    elf_machine: int

    # This runs step after step. A step is a routine, its four arguments, and the address for its
    # result.
    main: bytes
    identity: bytes  # It takes a value, and returns it.
    write: bytes  # It takes an address and a size, and writes to the standard output.
    exit: bytes

    # The rest stand in for MicroPython's helpers.
    from_object: bytes  # It takes an object, and returns its number.
    # It takes a number, and crashes beyond 31 bits, where the chip would allocate.
    to_object: bytes
    swap_globals: bytes  # It returns 0, which means that the globals are the same as before.
    load_global: bytes  # It takes the index of a word at DATA_ADDRESS.
    call_function: bytes  # It takes a function, the number of arguments, and their address.
    floor_divide: bytes  # It takes a dividend and a divisor.
    modulo: bytes  # It takes a dividend and a divisor.
