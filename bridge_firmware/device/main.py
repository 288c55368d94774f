"""Start the firmware in slot a or b. Updates never replace this file.

`slot.json` names the slot to run. An update writes `trial.json`, which puts new firmware on
probation for one boot. That firmware renames it to `slot.json` once a client has reached it, and
any reset before that brings the old firmware back.
"""

import micropython

# A browser's Improv commands have Ctrl-C in them, and start coming during the boot. Most of the
# imports below search the flash first, which takes long enough for one to arrive.
micropython.kbd_intr(-1)

# ruff: noqa: E402
import gc
import json
import os
import sys
import time

import machine


def _slot(path: str) -> str:
    try:
        with open(path) as file:
            return str(json.load(file)["slot"])
    except (OSError, ValueError, KeyError, TypeError):
        return "a" if "a" in os.listdir() else "b"


def _start() -> None:
    on_probation = "trial.json" in os.listdir()
    if on_probation:
        os.rename("trial.json", "trying.json")
    slot = _slot("trying.json" if on_probation else "slot.json")
    watchdog = machine.WDT(timeout=15_000)
    sys.path.insert(0, slot)
    # Collecting often packs the code tightly, and leaves the rest of the heap in one piece.
    gc.threshold(2048)
    from bridge.app import Bridge

    bridge = Bridge(slot, on_probation)
    micropython.kbd_intr(3)  # Firmware 1.0 needs this, as it does not read the console.
    bridge.run(watchdog)


try:
    _start()
except KeyboardInterrupt:
    # Someone wants the console. The watchdog cannot be stopped, but it can be told to wait.
    machine.WDT(timeout=3_600_000)
except Exception as error:
    micropython.kbd_intr(3)
    sys.print_exception(error)
    # The pause lets Ctrl-C get in between the resets of a broken installation.
    time.sleep(2)
    machine.reset()
