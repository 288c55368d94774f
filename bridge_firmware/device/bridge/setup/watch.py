"""Watching the console for Improv, and opening the access point when the network stays away.

Like all of this package, it is loaded only for as long as it has something to do.
"""

import sys

from micropython import const

from ..net.wifi import NO_NETWORK_S
from .errands import Errands

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from .improv import Improv

_CTRL_C = const(3)
_IMPROV_START = const(0x49)  # This is the I of "IMPROV".
_BYTES_A_STEP = const(128)


class Watch(Errands):
    improv: "Improv | None" = None
    last_byte = 0

    def _take(self, byte: int) -> None:
        """Pass a byte from the console to Improv, or raise KeyboardInterrupt for a real Ctrl-C.

        Every Improv command contains the byte of Ctrl-C, so the port's own handling of it is off.
        """
        # The start of a command can be missed during the boot. Its Ctrl-C byte then still follows a
        # 1 or a 2, which nobody types.
        interrupts = byte == _CTRL_C and self.last_byte not in (1, 2)
        self.last_byte = byte
        if byte == _IMPROV_START and not self.improv:
            from .improv import Improv

            self.improv = Improv(self)
        if not (self.improv and self.improv.take(byte)) and interrupts:
            raise KeyboardInterrupt

    def step(self, console: "Any") -> bool:
        """Read the console and step the errands. Returns whether there may be more to do.

        `console` is a poll object that watches the standard input.
        """
        count = 0
        while count < _BYTES_A_STEP and any(console.ipoll(0)):
            self._take(sys.stdin.buffer.read(1)[0])
            count += 1
        if self.improv and not self.improv.step():
            self.improv = None
        if self.wifi.no_network_s >= NO_NETWORK_S:
            self.wifi.no_network_s = 0
            from . import portal

            self.running.append(portal.run(self))
        self.step_each()
        return bool(count or self.improv or self.running)
