"""Finding a board's serial port, and saying why it cannot be opened."""

from __future__ import annotations

import errno
import time

import serial
from serial.tools import list_ports

from ..errors import CommandError
from . import asking

# Espressif, and the makers of the USB adapters on its boards: Silicon Labs, WCH and FTDI.
_VENDORS = (0x303A, 0x10C4, 0x1A86, 0x0403)


def candidates() -> dict[str, str]:
    """Return the description of each port that may be a board, by its name."""
    usb = [port for port in list_ports.comports() if port.vid is not None]
    likely = [port for port in usb if port.vid in _VENDORS] or usb
    return {port.device: port.description for port in likely}


def choose(wanted: str | None) -> str:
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
    return port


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


def reopen(port: str, timeout_s: float) -> serial.Serial:
    """Open a port that may be gone for a moment, as a chip's own USB is during a reset."""
    deadline = time.monotonic() + timeout_s
    while True:
        try:
            return serial.Serial(port, 115200, timeout=0.5, exclusive=True)
        except OSError:
            if time.monotonic() > deadline:
                raise CommandError(
                    f"{port} did not come back. Check the cable, press the board's reset button,"
                    " and run this again."
                ) from None
            time.sleep(0.2)
