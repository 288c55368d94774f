"""Waiting for sockets."""

import select
from time import sleep_ms

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


class Poller:
    """Waits for all sockets, and adds each one's events to the `ready` of the object that owns it.

    The owner clears `ready` when it has dealt with them.
    """

    def __init__(self) -> None:
        self.poll = select.poll()
        self.owners: dict[Any, Any] = {}

    def add(self, sock: "Any", owner: "Any") -> None:
        sock.setblocking(False)
        owner.ready = 0
        self.owners[sock] = owner
        self.poll.register(sock, select.POLLIN)

    def close(self, sock: "Any") -> None:
        self.poll.unregister(sock)
        del self.owners[sock]
        sock.close()

    def wait(self, wait_ms: int) -> None:
        """Return when a socket is ready, and no later than `wait_ms` from now.

        A poll sleeps in ticks of 10 ms and can overshoot by one, so the last 10 ms are slept here.
        """
        news = False
        for event in self.poll.ipoll(max(0, wait_ms - 10)):
            news = True
            self.owners[event[0]].ready |= event[1]
        if not news and 0 < wait_ms <= 10:
            sleep_ms(min(wait_ms, 2))
