"""Puts the stand-ins in place, mounts the flash, and runs main.py as the board would."""

import sys

import vfs
from board import clock, flash, machine, network, polling, python_heap, sockets, system


def _boot() -> None:
    for name, module in (
        ("esp32", system),
        ("flashbdev", flash),
        ("gc", python_heap),
        ("machine", machine),
        ("network", network),
        ("os", system),
        ("select", polling),
        ("socket", sockets),
        ("time", clock),
    ):
        sys.modules[name] = module
    sys.path[:] = [""]
    vfs.umount("/")
    python_heap.start()
    vfs.mount(vfs.VfsLfs2(flash.bdev), "/")
    with open("main.py") as file:
        main = compile(file.read(), "main.py", "exec")
    clock.take_allocated()
    exec(main, {"__name__": "__main__"})
    while clock.watchdog_ms:  # at the prompt, where nothing feeds it
        clock.stall(1_000_000)
    clock.reset("ended")


_boot()
