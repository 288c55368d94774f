"""Running the built-in effects as bytecode.

As machine code they take 14 kB of ESP-IDF's heap for good, which an ESP32 or C3 without PSRAM
cannot spare. So the build makes a twin of each module of effects, with the same arithmetic as
bytecode. That is several times slower, but takes memory only while a light shows the effect.
"""

import uctypes
from micropython import const

from . import heap
from .late import drop_late_modules

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_IMPORT_BYTES = const(2000)


def run_bytecode(loop: "Any", frame: bytearray, i: int, end: int, time: int, amount: int) -> None:
    """Only viper can take a bytearray for 16-bit words, so bytecode gets a view that does."""
    words: Any = {"words": (uctypes.ARRAY, uctypes.UINT16 | len(frame) // 2)}
    view: Any = uctypes.struct(uctypes.addressof(frame), words)
    loop(view.words, i, end, time, amount)


def load_bytecode(module: str, name: str) -> "Any":
    """Return a function that draws an effect, and is called as its machine code would be."""
    heap.need(_IMPORT_BYTES)
    loops = __import__("bridge.effects.plain_" + module, None, None, ["LOOPS"]).LOOPS
    loop = loops[name]
    loops.clear()  # Otherwise this effect would keep its module's other effects in memory.
    drop_late_modules()
    return lambda frame, i, end, time, amount: run_bytecode(loop, frame, i, end, time, amount)
