"""Reading what a bridge prints."""

from __future__ import annotations

import re
import time
from collections.abc import Iterator

from ...build.tracebacks import Translator
from ..errors import CommandError
from .following import PORT_ERRORS, Port

JOIN_TIMEOUT_S = 40
_GOT_IP = 1010
ONLINE = b"Wi-Fi status %d" % _GOT_IP
_NO_MEMORY = "Too little memory for Wi-Fi"
# These explain the values of network.WLAN.status().
_REASONS = {
    1000: "It has no Wi-Fi settings.",
    201: "It cannot see the network. Check the name, and that the network is on 2.4 GHz.",
    202: "The network refused its password.",
    210: "The network's security does not match. Check whether it needs a password.",
    211: "The network's security is too weak for it. Use WPA2 or WPA3.",
    212: "The network's signal is too weak.",
}
_UNFINISHED = "It got no address. Usually the password is wrong; else the router gave no lease."


def _printed_lines(port: Port, until: float) -> Iterator[str]:
    """Yield lines, through resets that take the port away, without control characters."""
    pending = b""
    while time.monotonic() < until:
        with port.open() as connection:
            while time.monotonic() < until:
                try:
                    heard = connection.readline()
                except PORT_ERRORS:
                    break
                if not heard and port.moved():
                    break
                pending += heard
                if pending.endswith(b"\n"):
                    yield re.sub(
                        r"[\x00-\x08\x0a-\x1f\x7f-\x9f]", "", pending.decode(errors="replace")
                    )
                    pending = b""


def lines(port: Port, until: float = float("inf")) -> Iterator[str]:
    """Yield what a bridge prints, with real names in its tracebacks."""
    translator = Translator()
    for line in _printed_lines(port, until):
        yield from translator.translate(line)


def report_address(port: Port) -> None:
    """Wait for a restarted bridge to join its network, and print where it is or why it is not."""
    print("Waiting for the bridge to join Wi-Fi…", flush=True)
    seen: list[str] = []
    status = None
    for line in lines(port, time.monotonic() + JOIN_TIMEOUT_S):
        seen.append(line)
        if _NO_MEMORY in line:
            raise CommandError(
                f"The firmware is on the board, but cannot start Wi-Fi. It said: {line}\n"
                "An ESP32-S2 needs PSRAM. If an ESP32 or ESP32-S3 has PSRAM that its MicroPython"
                " does not use, run `brighttek install --variant` with SPIRAM or SPIRAM_OCT."
                " Otherwise remove whatever the board's boot.py starts."
            )
        if found := re.search(r"Wi-Fi status (\d+) (\S+) ?(\S*)", line):
            # Between two attempts the board only says that it is connecting, so the last real
            # reason is kept.
            status = int(found[1]) if status not in _REASONS or found[1] != "1001" else status
            if status == _GOT_IP and found[3]:
                print(f"The bridge is at {found[3]} ({found[2]}.local).")
                print("Home Assistant will offer it under Settings → Devices & services.")
                return
    if status is None:
        said = "\n".join(seen[-15:]) or "nothing"
        raise CommandError(
            f"The firmware did not start. Press reset and run `brighttek logs`. It said: {said}"
        )
    reason = _REASONS.get(status, _UNFINISHED)
    raise CommandError(
        f"The bridge could not join Wi-Fi. {reason} Correct it with `brighttek wifi`."
    )
