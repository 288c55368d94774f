"""main.py, which starts the firmware."""

import subprocess

from bridge_firmware import build
from bridge_firmware.simulator import interpreter

# This runs main.py until it reaches the chip's own module, and prints what it does on the way.
WATCHED = """
import builtins, sys

class Micropython:
    def kbd_intr(character):
        print("kbd_intr", character)

def watched_import(name, *rest):
    print("import", name)
    if name == "machine":
        sys.exit()
    return Micropython if name == "micropython" else None

builtins.__import__ = watched_import
exec(sys.stdin.read())
"""


def test_ctrl_c_is_off_before_any_import_that_searches_the_flash():
    command = [*interpreter.find().command, "-c", WATCHED]
    done = subprocess.check_output(command, input=build.loader()).decode().splitlines()
    assert done[:2] == ["import micropython", "kbd_intr -1"]
    assert {"import json", "import os", "import machine"} <= set(done[2:])
