"""`brighttek install`."""

from __future__ import annotations

import json
import sys
from argparse import Namespace

from ... import build
from ...device.bridge import VERSION
from ..errors import CommandError
from . import asking, console, flashing, ports
from .board import Board, NoPromptError, stopped
from .commands import store_wifi


def _running_slot(board: Board) -> str | None:
    try:
        return str(json.loads(board.read("slot.json") or "")["slot"])
    except (ValueError, KeyError, TypeError):
        return None


def _copy_firmware(board: Board, architecture: str) -> None:
    """Fill the slot that is not in use, and switch to it last."""
    running = _running_slot(board)
    slot = "b" if running == "a" else "a"
    files = build.firmware(architecture)
    board.remove("trial.json", "trying.json", slot)
    for done, (name, content) in enumerate(files.items(), 1):
        board.write(f"{slot}/{name}", content)
        if sys.stdout.isatty() or done % 10 == 0 or done == len(files):
            print(f"\rCopying the firmware: {100 * done // len(files)}%", end="", flush=True)
    print()
    theirs = board.read("main.py")
    if theirs and not running and theirs != build.loader():
        board.write("main_before_brighttek.py", theirs)
        print("The board's main.py is now main_before_brighttek.py.")
    board.replace("slot.json", build.slot_file(slot))
    board.replace("main.py", build.loader())


def _install(port: str, options: Namespace) -> str | None:
    """Install on a board whose MicroPython will do. Otherwise, return why it will not."""
    try:
        with stopped(port) as board:
            about = board.about()
            flashing.target_of(about.chip)
            version = ".".join(map(str, about.version))
            if about.version < flashing.OLDEST or not about.architecture:
                return f"The board has MicroPython {version}, which cannot run this firmware."
            print(f"Found an {about.chip} with MicroPython {version} on {port}.")
            if options.erase:
                asking.confirm("Forget the bridge's chains, light states, key and Wi-Fi?")
            keep_wifi = board.has("data/wifi") and not options.erase and options.ssid is None
            wifi = None if keep_wifi else asking.wifi(options.ssid)
            _copy_firmware(board, about.architecture)
            board.remove(*(["data"] if options.erase else ["data/boots.old", "data/boots"]))
            if wifi:
                store_wifi(board, wifi)
    except NoPromptError:
        return f"No MicroPython answers on {port}."
    return None


def run(options: Namespace) -> None:
    port = ports.choose(options.port)
    obstacle = (
        "You asked for another MicroPython." if options.micropython else _install(port, options)
    )
    if obstacle:
        print(obstacle)
        flashing.flash(port, options.micropython, options.variant)
        ports.reopen(port, 15).close()
        if obstacle := _install(port, options):
            raise CommandError(f"{obstacle} Press the board's reset button, and run this again.")
    print(f"Firmware {VERSION} is installed.")
    console.report_address(port)
