"""Noticing what calls for an errand: input on the console, or a network that stays away."""

import select
import sys

from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .errands import Errands
    from .improv import Improv

CTRL_C = const(3)
_IMPROV_START = const(0x49)  # I
_BYTES_A_STEP = const(128)
_PORTAL_AFTER_S = const(600)


class Watch:
    improv: "Improv | None" = None
    last_byte = 0

    def __init__(self, errands: "Errands") -> None:
        self.errands = errands
        self.poll = select.poll()
        self.poll.register(sys.stdin, select.POLLIN)

    def _take(self, byte: int) -> None:
        """Every Improv command has a Ctrl-C in it, so the port's own interrupt is off."""
        # In a command whose start went by during the boot, Ctrl-C follows a 1 or a 2.
        interrupts = byte == CTRL_C and self.last_byte not in (1, 2)
        self.last_byte = byte
        if byte == _IMPROV_START and not self.improv:
            from .improv import Improv

            self.improv = Improv(self.errands)
        if not (self.improv and self.improv.take(byte)) and interrupts:
            raise KeyboardInterrupt

    def step(self) -> None:
        errands = self.errands
        for _ in range(_BYTES_A_STEP):
            if not any(self.poll.ipoll(0)):
                break
            self._take(sys.stdin.buffer.read(1)[0])
        if self.improv and not self.improv.step():
            self.improv = None
        if errands.wifi.gone_s >= _PORTAL_AFTER_S:
            errands.wifi.gone_s = 0
            from . import portal

            errands.running.append(portal.run(errands))
        errands.step()
