"""Draws every built-in effect as machine code and as bytecode, and prints how they compare."""

import gc
import json
import sys

cases = json.load(sys.stdin)


class Port:
    bdev = None
    machine = "Generic ESP32 module with ESP32"

    def __init__(self, *arguments):
        pass

    @staticmethod
    def idf_heap_info(capabilities):
        return []


Port.Pin = Port.uname = Port
for name in ("esp32", "flashbdev", "machine", "os"):
    sys.modules[name] = Port

from bridge.board import memory  # noqa: E402
from bridge.effects import ALL, glowing, moving, sparkling  # noqa: E402
from bridge.effects.loops import loop_of  # noqa: E402

MODULES = {"glowing": glowing, "moving": moving, "sparkling": sparkling}
results = {}
memory.HEAP_BYTES = 1 << 29  # This interpreter has no second heap to spare.
for effect in ALL:
    fast = getattr(MODULES[effect.module], effect.name.lower().replace(" ", "_"))
    plain = loop_of(effect)
    same, most_bytes = plain is not fast, 0
    for pixels, time, amount in cases:
        expected, drawn = bytearray(6 * pixels + 12), bytearray(6 * pixels + 12)
        fast(expected, 3, 3 * pixels + 3, time, amount)
        gc.collect()
        before = gc.mem_alloc()
        plain(drawn, 3, 3 * pixels + 3, time, amount)
        most_bytes = max(most_bytes, gc.mem_alloc() - before)
        same = same and drawn == expected
    results[effect.name] = [same, most_bytes]
print(json.dumps(results))
