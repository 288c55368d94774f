"""Finding a board's serial port, and saying why it cannot be opened."""

from __future__ import annotations

import errno

import serial
from serial.tools import list_ports

from ..errors import CommandError
from . import asking
from .following import ESPRESSIF, Port

# Espressif, and the makers of the USB adapters on its boards: Silicon Labs, WCH and FTDI.
_VENDORS = (ESPRESSIF, 0x10C4, 0x1A86, 0x0403)


def candidates() -> dict[str, str]:
    """Return the description of each port that may be a board, by its name."""
    usb = [port for port in list_ports.comports() if port.vid is not None]
    likely = [port for port in usb if port.vid in _VENDORS] or usb
    return {port.device: port.description for port in likely}


def choose(wanted: str | None) -> Port:
    """Return the port to use, once it is known to open."""
    found = {wanted: ""} if wanted else candidates()
    if not found:
        raise CommandError(
            "No board found. Plug it in with a cable that carries data, not only power,"
            " or name its port with --port."
        )
    port = next(iter(found))
    if len(found) > 1:
        port = asking.pick("Which board?", found, "Name one with --port.")
    try:
        serial.Serial(port, 115200, exclusive=True).close()
    except OSError as error:
        raise CommandError(_explain(port, error)) from None
    return Port(port)


def _explain(port: str, error: OSError) -> str:
    if error.errno == errno.EACCES:
        return (
            f"You may not use {port}. On Linux, run `sudo usermod -aG dialout $USER`"
            " (the group is uucp on Arch), then log out and in again."
        )
    # Windows reports a port that is in use as a PermissionError without a number.
    if error.errno in (errno.EBUSY, errno.EAGAIN) or "PermissionError" in str(error):
        return f"{port} is busy. Close the program that has it open, such as a serial monitor."
    if error.errno == errno.ENOENT:
        return f"There is no port {port}. Check the cable, or leave --port out to search."
    return f"{port} cannot be opened as a serial port: {error}"
