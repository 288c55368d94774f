"""Finding a built-in effect's function.

As machine code the effects take 14 kB of ESP-IDF's heap for good, which an ESP32 or C3 without
PSRAM cannot spare. Those run the same arithmetic as bytecode, which the build makes of each module
of effects. That is several times slower, but takes memory only while a light shows the effect.
"""

import uctypes
from micropython import const

from ..board import chip, memory
from ..board.late import drop_late_modules

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from . import Effect

_IMPORT_BYTES = const(2000)
_MACHINE_CODE: "dict[str, Any]" = {}  # This holds the effects' modules by name.
if chip.HAS_PSRAM or chip.NAME == "ESP32S3":
    from . import glowing, moving, sparkling

    _MACHINE_CODE.update({"glowing": glowing, "moving": moving, "sparkling": sparkling})


def run_bytecode(loop: "Any", frame: bytearray, i: int, end: int, time: int, amount: int) -> None:
    """Only viper can take a bytearray for 16-bit words, so bytecode gets a view that does."""
    words: Any = {"words": (uctypes.ARRAY, uctypes.UINT16 | len(frame) // 2)}
    view: Any = uctypes.struct(uctypes.addressof(frame), words)
    loop(view.words, i, end, time, amount)


def loop_of(effect: "Effect") -> "Any":
    name = effect.name.lower().replace(" ", "_")
    if _MACHINE_CODE:
        return getattr(_MACHINE_CODE[effect.module], name)
    memory.need(_IMPORT_BYTES)
    loops = __import__("bridge.effects.plain_" + effect.module, None, None, ["LOOPS"]).LOOPS
    loop = loops[name]
    loops.clear()  # Otherwise this effect would keep its module's other effects in memory.
    drop_late_modules()
    return lambda frame, i, end, time, amount: run_bytecode(loop, frame, i, end, time, amount)
