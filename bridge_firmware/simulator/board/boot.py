"""Puts the stand-ins in place, mounts the flash, and runs boot.py and main.py like a board."""

import os
import sys

import vfs
from board import clock, flash, link, machine, network, polling, python_heap, sockets, system

_HAS_CONSOLE = link.config["notices_fd"] is not None
if _HAS_CONSOLE:
    from board import console


def _run(path: str, scope: "dict[str, object]") -> None:
    if path in os.listdir():
        with open(path) as file:
            code = compile(file.read(), path, "exec")
        clock.take_allocated()
        exec(code, scope)


def _start(scope: "dict[str, object]") -> None:
    _run("boot.py", scope)
    if not link.config["raw_repl"]:
        _run("main.py", scope)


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
    if _HAS_CONSOLE:
        console.connect()
    sys.path[:] = [""]
    vfs.umount("/")
    python_heap.start()
    vfs.mount(vfs.VfsLfs2(flash.bdev), "/")
    scope = __import__("__main__").__dict__
    del scope["gc"]  # The command line imported the interpreter's own gc here.
    if _HAS_CONSOLE:
        try:
            _start(scope)
        except BaseException as error:
            sys.print_exception(error)
        console.open_prompt()
        return  # The interpreter now opens its REPL.
    _start(scope)
    while clock.watchdog_ms:  # The board is at the prompt, where nothing feeds the watchdog.
        clock.stall(1_000_000)
    clock.reset("ended")


_boot()
