"""Loading the built-in effects one by one, on a board that has no room for all their machine code.

The build makes two more modules of each loop: its machine code alone, in this package, and the
same arithmetic as bytecode, in `plain`. Bytecode is several times slower, but can be freed.
"""

import uctypes

from ..board.features import Features
from . import MACHINE_CODE

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


def run_bytecode(loop: "Any", frame: bytearray, i: int, end: int, time: int, amount: int) -> None:
    """Only viper can take a bytearray for 16-bit words, so bytecode gets a view that does."""
    words: Any = {"words": (uctypes.ARRAY, uctypes.UINT16 | len(frame) // 2)}
    view: Any = uctypes.struct(uctypes.addressof(frame), words)
    loop(view.words, i, end, time, amount)


def _import(package: str, name: str) -> "Any":
    return __import__("bridge.%s.%s" % (package, name), None, None, ["loop"]).loop


def as_bytecode(name: str) -> "Any":
    loop = _import("plain", name)
    return lambda frame, i, end, time, amount: run_bytecode(loop, frame, i, end, time, amount)


def load(name: str) -> "Any":
    """The effects that are asked for first get the room that there is for machine code."""
    if len(MACHINE_CODE) >= Features.fast_effects:
        return as_bytecode(name)
    MACHINE_CODE[name] = _import("effects", name)
    return MACHINE_CODE[name]
