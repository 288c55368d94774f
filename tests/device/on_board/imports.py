"""Measures what importing the firmware keeps of the heap, and names the chips of some builds."""

import gc
import json
import sys

builds = json.load(sys.stdin)


class Port:
    bdev = bitstream = None
    machine = "Generic ESP32 module with ESP32"

    def __init__(self, *arguments):
        pass

    @staticmethod
    def idf_heap_info(capabilities):
        return []


Port.Pin = Port.uname = Port
for name in ("esp32", "flashbdev", "machine", "network", "os"):
    sys.modules[name] = Port
gc.threshold(2048)
gc.collect()
before = gc.mem_alloc()
__import__("bridge.app")
gc.collect()
kept = gc.mem_alloc() - before
render, board = sys.modules["bridge.render"], sys.modules["bridge.board"]
result = {
    "bytes": kept,
    "is_whole": hasattr(render, "Stack") and hasattr(board, "Journal"),
    "chips": [],
}
for Port.machine in builds:
    del sys.modules["bridge.board"]
    result["chips"].append(__import__("bridge.board", None, None, ["NAME"]).NAME)
print(json.dumps(result))
