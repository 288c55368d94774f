"""Following one board from port to port.

On a chip's own USB, the boot ROM and MicroPython are different devices, and each reset unplugs
them. The system may give the next one another name, and list the last one for a moment longer.
"""

from __future__ import annotations

import os
import re
import sys
import time
from typing import NamedTuple

import serial
from serial.tools import list_ports

from ..errors import CommandError

# pyserial lets termios.error through when a port vanishes while it is being set up.
if sys.platform == "win32":
    PORT_ERRORS: tuple[type[Exception], ...] = (OSError,)
else:
    import termios

    PORT_ERRORS = (OSError, termios.error)

ESPRESSIF = 0x303A
RETRY_S = 0.2


class Device(NamedTuple):
    name: str
    vendor: int
    product: int | None
    serial_number: str | None
    location: str | None

    @property
    def socket(self) -> str:
        """Return the place on the USB tree, without the interface, if the system tells it."""
        return (self.location or "").partition(":")[0]

    @property
    def mac(self) -> str:
        """Return the chip's MAC, with which its own USB starts the serial number."""
        digits = (self.serial_number or "").replace(":", "").lower()
        return digits[:12] if self.vendor == ESPRESSIF and re.match("[0-9a-f]{12}", digits) else ""


def _devices() -> list[Device]:
    return [
        Device(port.device, port.vid, port.pid, port.serial_number, port.location)
        for port in list_ports.comports()
        if port.vid is not None
    ]


def _plain(name: str) -> str:
    """Return one spelling of a port's name, whatever links, prefix or case it was given with."""
    return os.path.normcase(os.path.realpath(name)).replace("/dev/tty.", "/dev/cu.")


class Port:
    """The port of one board, whatever it is called at the moment."""

    def __init__(self, name: str) -> None:
        self.name = name
        present = _devices()
        self._first = next((each for each in present if _plain(each.name) == _plain(name)), None)
        self._others = [each for each in present if each != self._first]
        # These are the ports that the board has had, the oldest first.
        self._listed = [self._first] if self._first else []

    def __str__(self) -> str:
        return self.name

    @property
    def own_usb(self) -> bool:
        """Return whether the chip itself is the USB device, so that a reset takes the port away."""
        return bool(self._first and self._first.vendor == ESPRESSIF)

    def _is_ours(self, device: Device, first: Device) -> bool:
        if device in self._others:
            return False
        if device.mac and first.mac:
            return device.mac == first.mac
        if device.socket and first.socket:
            return device.socket == first.socket
        # If nothing identifies the port, it is the board's only if it is unlike all that were there
        # before.
        if device != first and any(
            device.name == other.name or device[1:] == other[1:] for other in self._others
        ):
            return False
        return device.name == first.name or (self.own_usb and device.vendor == ESPRESSIF)

    def find(self) -> bool:
        """Take the board's newest name, and return whether it has one."""
        if not self._first:
            return True  # The port is not on USB, so only its name is known.
        ours = [each for each in _devices() if self._is_ours(each, self._first)]
        stayed = [each for each in self._listed if each in ours]
        self._listed = stayed + [each for each in ours if each not in stayed]
        if ours:
            self.name = self._listed[-1].name
        return bool(ours)

    def moved(self) -> bool:
        """Return whether the board has come up under another name."""
        before = self.name
        return self.find() and self.name != before

    def gone(self) -> CommandError:
        return CommandError(
            f"{self} did not come back. Check the cable, press the board's reset button,"
            " and run this again."
        )

    def open(self, timeout_s: float = 10) -> serial.Serial:
        """Open the port, waiting while it is away."""
        deadline = time.monotonic() + timeout_s
        while True:
            try:
                if self.find():
                    return serial.Serial(self.name, 115200, timeout=0.5, exclusive=True)
            except PORT_ERRORS:
                pass
            if time.monotonic() > deadline:
                raise self.gone()
            time.sleep(RETRY_S)
