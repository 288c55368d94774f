"""Puts the stand-ins in place, sizes the heap, and runs main.py as the board would."""

import builtins
import gc
import os
import sys

from board import clock, flash, link, machine, network, polling, sockets, system

_ballast = []


def _boot() -> None:
    for name, module in (
        ("esp32", system),
        ("gc", system),
        ("machine", machine),
        ("network", network),
        ("os", flash),
        ("select", polling),
        ("socket", sockets),
        ("time", clock),
    ):
        sys.modules[name] = module
    os.chdir(link.config["flash"])
    sys.path[:] = [""]
    # Whatever the stand-ins did not need is used up, so the firmware gets exactly its heap.
    gc.collect()
    _ballast.append(bytearray(gc.mem_free() - link.config["heap_bytes"]))
    with open("main.py") as file:
        main = compile(file.read(), "main.py", "exec")
    builtins.open = flash.open  # type: ignore[assignment]
    clock.take_allocated()
    exec(main, {"__name__": "__main__"})
    while clock.watchdog_ms:  # at the prompt, where nothing feeds it
        clock.stall(1_000_000)
    clock.reset("ended")


_boot()
