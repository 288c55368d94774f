"""The command on computers where the simulator's packages are not installed."""

import subprocess
import sys

import pytest

from tests.support.rig import ROOT, program

LIBRARIES = ("aiohttp", "littlefs", "numpy")
SIMULATOR = (*LIBRARIES, "micropython_unix")
UNIX = ("fcntl", "grp", "pty", "pwd", "resource", "termios", "tty")


def run_as(system, machine, without, code):
    prelude = f"""
import platform, sys
platform.system, platform.machine = lambda: {system!r}, lambda: {machine!r}
sys.modules.update(dict.fromkeys({without!r}))
"""
    command = [sys.executable, "-c", prelude + code]
    return subprocess.run(command, cwd=ROOT, capture_output=True, text=True, timeout=60)


def test_the_commands_for_a_real_board_import_on_windows():
    # Other people's packages choose their own modules by the real system, so they load first.
    code = f"""
import asyncio, importlib, urllib.request, getpass, esptool, mpremote.transport_serial, mpy_cross
import serial.tools.list_ports
sys.modules.update(dict.fromkeys({UNIX!r}))
sys.platform = "win32"
from bridge_firmware.cli import main
for command in main._parser()._subparsers._group_actions[0].choices.values():
    if not command.get_default("simulated"):
        module = command.get_default("function").partition(":")[0]
        print(importlib.import_module(f"bridge_firmware.cli.{{module}}").__name__)
"""
    done = run_as("Windows", "AMD64", SIMULATOR, code)
    assert done.returncode == 0, done.stderr
    assert {"bridge_firmware.cli.usb.install", "bridge_firmware.cli.check.run"} <= {
        *done.stdout.split()
    }


@pytest.mark.parametrize(
    ("system", "machine", "command", "reason"),
    [
        ("Windows", "AMD64", "simulate", "inside WSL"),
        ("Linux", "aarch64", "demo", "needs an x86-64 processor"),
        ("Darwin", "x86_64", "simulate", "only on Linux. Here, name a MicroPython"),
        ("Linux", "x86_64", "simulate", "Python 3.11 to 3.14"),
        ("Linux", "x86_64", "simulate --micropython micropython32", "'.[simulator]'"),
    ],
)
def test_the_simulator_says_why_it_cannot_run(system, machine, command, reason):
    program("micropython32")
    code = f"from bridge_firmware.cli.main import main; sys.exit(main({command.split()!r}))"
    done = run_as(system, machine, SIMULATOR, code)
    assert (done.returncode, done.stderr.count("\n")) == (1, 1), done.stderr
    assert reason in done.stderr
