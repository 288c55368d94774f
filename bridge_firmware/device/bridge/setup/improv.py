"""Answering Improv's commands on the console, which is how a browser sets the network."""

import sys
from time import ticks_diff, ticks_ms

from micropython import const

from .. import VERSION
from ..board import chip
from ..refusal import Refusal
from . import joining
from .improv_packets import ERROR, JOIN, STATE, Reader, packet, result

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .errands import Errands

# These are Improv's commands, apart from JOIN.
_GET_STATE = const(2)
_GET_INFO = const(3)
_SCAN = const(4)
# These are the states that a device reports.
_READY = const(2)
_JOINING = const(3)
_JOINED = const(4)
# These are its error codes.
_NO_ERROR = const(0)
_BAD_PACKET = const(1)
_UNKNOWN_COMMAND = const(2)
_CANNOT_JOIN = const(3)

_JOIN_S = const(30)  # ESP Web Tools gives up after 45 s.
_GAP_MS = const(1000)  # After this long, an unfinished packet is forgotten, and Ctrl-C works again.
_IDLE_MS = const(60_000)
_MOST_NETWORKS = const(20)


def _send(data: bytes) -> None:
    sys.stdout.buffer.write(data)  # `print` would put a carriage return before each byte 10.


def _report(kind: int, value: int) -> None:
    _send(packet(kind, bytes((value,))))


class Improv:
    def __init__(self, errands: "Errands") -> None:
        self.errands = errands
        self.reader = Reader()
        self.heard = ticks_ms()

    def step(self) -> bool:
        """Return whether a client may still be there."""
        quiet_ms = ticks_diff(ticks_ms(), self.heard)
        if quiet_ms > _GAP_MS:
            self.reader.held = b""
        return quiet_ms < _IDLE_MS

    def take(self, byte: int) -> bool:
        """Take a byte from the console, and return whether it belonged to an Improv packet."""
        taken = self.reader.take(byte)
        try:
            if command := self.reader.command():
                _report(ERROR, _NO_ERROR)
                self._obey(*command)
        except ValueError:
            _report(ERROR, _BAD_PACKET)
        except Refusal:
            _report(ERROR, _CANNOT_JOIN)
        self.heard = ticks_ms()
        return taken

    def _obey(self, command: int, strings: "list[bytes]") -> None:
        errands = self.errands
        if command == JOIN:
            ssid, password = strings
            settings = joining.settings_for(ssid, password)
            joining.try_network(errands, settings, _JOIN_S, lambda: True, self._on_end)
            _report(STATE, _JOINING)
        elif command == _GET_STATE:
            self._report_state(command)
        elif command == _GET_INFO:
            family = chip.NAME.replace("ESP32", "ESP32-").rstrip("-")
            _send(result(command, "Brighttek bridge", VERSION, family, errands.wifi.name))
        # A scan blocks for seconds, which would freeze running chains.
        elif command == _SCAN and not errands.layout.chains:
            self._scan()
        else:
            _report(ERROR, _UNKNOWN_COMMAND)

    def _report_state(self, command: int) -> None:
        if self.errands.attempt_is_running:
            _report(STATE, _JOINING)
        elif self.errands.wifi.address:
            _report(STATE, _JOINED)
            _send(result(command))
        else:
            _report(STATE, _READY)

    def _on_end(self, kept: bool) -> None:
        if kept:
            _report(STATE, _JOINED)
            _send(result(JOIN))
        else:
            _report(ERROR, _CANNOT_JOIN)
            _report(STATE, _READY)

    def _scan(self) -> None:
        named: list[bytes] = []
        # The scan lists the strongest networks first.
        for name, _, _, rssi, security, _ in self.errands.wifi.wlan.scan():
            if name and name not in named and len(named) < _MOST_NETWORKS:
                named.append(name)
                try:
                    _send(result(_SCAN, name.decode(), str(rssi), "YES" if security else "NO"))
                except UnicodeError:
                    pass
        _send(result(_SCAN))
