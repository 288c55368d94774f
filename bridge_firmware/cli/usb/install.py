"""`brighttek install`."""

from __future__ import annotations

import sys
from argparse import Namespace

from ... import build
from ...device.bridge import VERSION
from ..errors import CommandError
from . import asking, chips, console, flashing, ports, stored
from .board import About, Board, NoPromptError, stopped
from .commands import store_wifi
from .following import Port

# From this release on, an S2's build finds any PSRAM and lists it with ESP-IDF's heaps.
_SHOWS_PSRAM = (1, 22)


def _copy_firmware(board: Board, architecture: str, psram: bool) -> None:
    """Fill the slot that is not in use, and switch to it last."""
    running = stored.slot(board)
    slot = "b" if running == "a" else "a"
    files = build.firmware(architecture, psram)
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


def _obstacle(about: About, variant: str | None) -> str | None:
    """Return why a board needs another MicroPython. Raises if none would make it a bridge."""
    chips.target_of(about.chip)
    if about.version >= _SHOWS_PSRAM:
        chips.require_wifi_memory(about.chip, about.psram)
    if about.version < flashing.OLDEST or not about.architecture:
        return f"The board has MicroPython {about.release}, which cannot run this firmware."
    if variant and not about.psram and "SPIRAM" not in about.machine:
        return f"The board's MicroPython uses no PSRAM, and you asked for the {variant} build."
    return None


def _install(port: Port, options: Namespace, flashed: bool = False) -> str | None:
    """Install on a board whose MicroPython will do. Otherwise, return why it will not."""
    try:
        with stopped(port, booting=flashed) as board:
            about = board.about()
            if obstacle := _obstacle(about, None if flashed else options.variant):
                return obstacle
            assert about.architecture
            board.put_off_watchdog()
            print(f"Found an {about.chip} with MicroPython {about.release} on {port}.")
            print(chips.abilities(about.chip, about.psram))
            if not about.psram and (advice := chips.variant_advice(about.chip, about.machine)):
                print(advice)
            if options.erase:
                asking.confirm("Forget the bridge's chains, light states, key and Wi-Fi?")
            keep_wifi = board.has("data/wifi") and not options.erase and options.ssid is None
            wifi = None if keep_wifi else asking.wifi(options.ssid)
            _copy_firmware(board, about.architecture, about.psram)
            if options.erase:
                board.remove("data")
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
        print("Waiting for MicroPython. If you held BOOT, press reset now.", flush=True)
        if obstacle := _install(port, options, flashed=True):
            raise CommandError(f"{obstacle} Press the board's reset button, and run this again.")
    print(f"Firmware {VERSION} is installed.")
    console.report_address(port)
