"""The command line's options, and which function each command runs."""

from __future__ import annotations

import argparse
import importlib
import re
import sys
from pathlib import Path

from ..build import BuildError
from ..device.bridge import VERSION
from ..simulator.chips import CHIPS
from ..simulator.interpreter import SimulatorError, require_simulator
from .errors import CommandError


def _port(text: str) -> int:
    if not (text.isdecimal() and int(text) < 65536):
        raise argparse.ArgumentTypeError(f"{text!r} is not a port from 0 to 65535")
    return int(text)


def _milliamps(text: str) -> int:
    if not (text.isdecimal() and int(text)):
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number of mA above 0")
    return int(text)


def _three_pins(text: str) -> list[int]:
    pins = [pin.strip() for pin in text.split(",")]
    if len(pins) != 3 or not all(pin.isdecimal() for pin in pins):
        raise argparse.ArgumentTypeError(f"{text!r} is not three GPIO numbers, such as 5,18,19")
    return list(map(int, pins))


def _address(text: str) -> tuple[str, int | None]:
    host, colon, port = text.partition(":")
    if not re.fullmatch(r"[\w-]{1,63}(\.[\w-]{1,63})*", host, re.ASCII):
        raise argparse.ArgumentTypeError(f"{text!r} is not a host, such as 192.168.1.50")
    return host, _port(port) if colon else None


def _folder(text: str) -> Path:
    return Path(text).expanduser().resolve()


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="brighttek", description="Tools for the Brighttek bridge."
    )
    parser.add_argument("--version", action="version", version=VERSION)
    commands = parser.add_subparsers(title="commands", required=True, metavar="COMMAND")

    def command(name: str, function: str, about: str, *shared: str) -> argparse.ArgumentParser:
        """Add a command. Its module is imported only when it runs."""
        sub = commands.add_parser(name, help=about, description=f"{about[0].upper()}{about[1:]}.")
        sub.set_defaults(function=function, simulated="viewer" in shared)
        if "serial" in shared:
            sub.add_argument(
                "--port", help="the serial port (default: the one board that is there)"
            )
        if "wifi" in shared:
            sub.add_argument("--ssid", help="the Wi-Fi network; its password is always asked for")
        if "viewer" in shared:
            sub.add_argument("--state-dir", type=_folder, metavar="DIR", help="where to keep state")
            sub.add_argument(
                "--viewer-port", type=_port, metavar="N", help="0 for any (default: 8124 if free)"
            )
            sub.add_argument("--no-browser", action="store_true", help="open no browser")
        return sub

    sub = command("install", "usb.install:run", "put the firmware on a board", "serial", "wifi")
    sub.add_argument(
        "--micropython", type=Path, metavar="FILE", help="flash this, erasing the board"
    )
    sub.add_argument(
        "--variant", choices=("SPIRAM", "SPIRAM_OCT"), help="flash the build for its PSRAM"
    )
    sub.add_argument("--erase", action="store_true", help="forget the chains, key and Wi-Fi")
    command("wifi", "usb.commands:wifi", "change a bridge's Wi-Fi network", "serial", "wifi")
    sub = command("key", "usb.commands:key", "show or reset a bridge's key", "serial")
    sub.add_argument("action", choices=("show", "reset"))
    command("logs", "usb.commands:logs", "follow a bridge's console", "serial")
    sub = command("check", "check.run:run", "measure a bridge against our assumptions", "serial")
    sub.add_argument(
        "--chain",
        action="append",
        default=[],
        metavar="PIN:PART:PIXELS[:CLOCK:CLOCK]",
        help="LEDs that the stored layout lacks, such as 4:4020:60; may be repeated",
    )
    sub.add_argument(
        "--spare-pins",
        type=_three_pins,
        default=[],
        metavar="A,B,C",
        help="three unconnected GPIOs, to time I2S and a UART without LEDs",
    )
    sub.add_argument(
        "--address",
        type=_address,
        metavar="HOST[:PORT]",
        help="where this computer reaches the bridge (default: the address that it has)",
    )
    leds = sub.add_mutually_exclusive_group()
    leds.add_argument(
        "--budget-ma", type=_milliamps, metavar="MA", help="the most that all LEDs may draw"
    )
    leds.add_argument("--no-leds", action="store_true", help="only measure, and ask nothing")
    sub.add_argument(
        "--report",
        type=Path,
        default=Path("brighttek-check.md"),
        metavar="FILE",
        help="where to write it (default: %(default)s)",
    )
    sub = command("integration", "package:run", "put the integration into Home Assistant")
    sub.add_argument(
        "config", type=_folder, metavar="CONFIG", help="the folder that has configuration.yaml"
    )
    sub = command("parts", "parts:run", "list the parts and the timing that they get")
    sub.add_argument("part", nargs="?", help="a part number or a package, such as 4020")

    sub = command("simulate", "simulate:run", "run the firmware with virtual LEDs", "viewer")
    sub.add_argument("--chip", type=str.lower, choices=CHIPS, default="esp32s3-psram")
    sub.add_argument(
        "--solder",
        action="append",
        metavar="PIN:PART:PIXELS[:ORDER]",
        help="LEDs on a pin, such as 4:N0M67S19ICSV:60; may be repeated",
    )
    sub.add_argument("--port", type=_port, default=6053, metavar="N", help="of the API; 0 for any")
    sub.add_argument("--micropython", metavar="PROGRAM", help="another MicroPython to run on")
    sub.add_argument("--brownout-ma", type=float, metavar="MA", help="the supply fails above this")
    sub.add_argument(
        "--faults", action="store_true", help="read faults to inject from the keyboard"
    )
    sub = command("demo", "demo.run:run", "run Home Assistant with a virtual bridge", "viewer")
    sub.add_argument("--ha-port", type=_port, default=8123, metavar="N", help="0 for any")
    sub = command("bench", "bench:run", "count the instructions that a frame takes")
    sub.add_argument("--check", action="store_true", help="fail if a target is missed")
    return parser


def main(arguments: list[str] | None = None) -> int:
    options = _parser().parse_args(arguments)
    module, function = options.function.split(":")
    try:
        if options.simulated:
            require_simulator(getattr(options, "micropython", None))
        getattr(importlib.import_module(f".{module}", __package__), function)(options)
    except (BuildError, CommandError, SimulatorError, OSError) as error:
        print(f"brighttek: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print(file=sys.stderr)
        return 130
    return 0
