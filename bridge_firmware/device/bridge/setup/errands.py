"""Listening to the console, and running the rest of this package when it is called for.

An errand is a generator that the loop steps about five times a second. Unlike a job it may last for
minutes, beside other errands, so it leaves the flash to a job.
"""

import select
import sys

from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterator

    from ..board.key import Key
    from ..board.storage import Store
    from ..layout.running import Layout
    from ..net.wifi import Wifi
    from .improv import Improv

CTRL_C = const(3)
_IMPROV_START = const(0x49)  # I
_BYTES_A_STEP = const(128)
_PORTAL_AFTER_S = const(600)


class Errands:
    improv: "Improv | None" = None
    trying = False  # a network that is not the stored one
    kept = False  # the one that was tried last
    reached = False  # by a client with the key, since the bridge last changed networks
    last_byte = 0

    def __init__(
        self,
        wifi: "Wifi",
        store: "Store",
        key: "Key",
        layout: "Layout",
        jobs: "list[Iterator[None]]",
        drop: "Callable[[], None]",
    ) -> None:
        self.wifi = wifi
        self.store = store
        self.key = key
        self.layout = layout
        self.jobs = jobs
        self.drop = drop  # all clients
        self.running: list[Iterator[None]] = []
        self.poll = select.poll()
        self.poll.register(sys.stdin, select.POLLIN)

    def _read_console(self) -> None:
        """Every Improv command has a Ctrl-C in it, so the port's own interrupt is off."""
        for _ in range(_BYTES_A_STEP):
            if not any(self.poll.ipoll(0)):
                return
            byte = sys.stdin.buffer.read(1)[0]
            # In a command whose start went by during the boot, Ctrl-C follows a 1 or a 2.
            interrupts = byte == CTRL_C and self.last_byte not in (1, 2)
            self.last_byte = byte
            if byte == _IMPROV_START and not self.improv:
                from .improv import Improv

                self.improv = Improv(self)
            if not (self.improv and self.improv.take(byte)) and interrupts:
                raise KeyboardInterrupt

    def step(self) -> None:
        self._read_console()
        if self.wifi.gone_s >= _PORTAL_AFTER_S:
            self.wifi.gone_s = 0
            from . import portal

            self.running.append(portal.run(self))
        for i in range(len(self.running) - 1, -1, -1):
            try:
                next(self.running[i])
            except Exception as error:
                self.running.pop(i)
                if not isinstance(error, StopIteration):
                    sys.print_exception(error)
