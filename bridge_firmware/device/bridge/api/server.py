"""Accepts clients, and shares the time and the sockets among them."""

import socket
import sys
from time import ticks_diff, ticks_ms

from micropython import const

from ..small import heap
from .connection import KEYED
from .session import Session

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from .connection import Connection, Identity
    from .context import Context

PORT = const(6053)
# Of the ten sockets, clients get those that the listener, mDNS and the streams leave, up to six.
_SOCKETS = const(10)
_MAX_CLIENTS = const(6)
_FOR_NEWCOMERS = const(2)
_GRACE_MS = const(250)  # A new client has this long to show that it has the key.
_SLICE_MS = const(8)
_CLIENT_BYTES = const(3000)  # A client takes this much while it shakes hands.


class Server:
    """It calls `send_fresh_frame` after each step of a client, whose turn ends if one was sent."""

    ready = False

    def __init__(
        self,
        identity: "Identity",
        context: "Context",
        send_fresh_frame: "Callable[[int], bool]",
        between: "Callable[[], None]",
    ) -> None:
        self.identity = identity
        self.context = context
        self.connections = context.clients.connections
        self.send_fresh_frame = send_fresh_frame
        self.between = between  # This is called between two clients' turns.
        self.sock = socket.socket()
        self.sock.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        self.sock.bind(("0.0.0.0", PORT))
        self.sock.listen(4)
        identity.poller.add(self.sock, self)

    def _remove(self, connection: "Connection") -> None:
        connection.close()
        self.connections.remove(connection)

    def _accept(self, now: int) -> None:
        self.ready = False
        keyed = [each for each in self.connections if each.stage == KEYED and not each.closed]
        others = sum(
            owner not in self.connections for owner in self.identity.poller.owners.values()
        )
        most = min(_SOCKETS - others, _MAX_CLIENTS)
        if len(keyed) > max(most - _FOR_NEWCOMERS, 1):
            self._remove(max(keyed, key=lambda each: ticks_diff(now, each.heard)))
        if len(self.connections) >= most:
            # The list is in order of arrival, and min() takes the first among equals.
            weakest = min(self.connections, key=lambda each: each.stage)
            if ticks_diff(now, weakest.opened) < _GRACE_MS:
                return
            self._remove(weakest)
        try:
            sock = self.sock.accept()[0]
        except OSError:
            return
        try:
            heap.need(_CLIENT_BYTES)
            sock.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            self.connections.append(Session(self.identity, self.context, sock, now))
        except (OSError, MemoryError):
            sock.close()

    def serve(self, connection: "Connection") -> bool:
        """Give a client its slice of time. Returns whether it has more to do."""
        started = now = ticks_ms()
        try:
            while connection.step(now):
                now = ticks_ms()
                if self.send_fresh_frame(now) or ticks_diff(now, started) >= _SLICE_MS:
                    return True
        except Exception as error:
            # Bad input, a dead socket or a full heap ends only this client's connection.
            if not isinstance(error, (ValueError, OSError, MemoryError)):
                sys.print_exception(error)
            connection.close()
        return False

    def service(self) -> bool:
        """Give each client a turn, and return whether any has more to do right away."""
        busy = False
        closed = None
        for connection in self.connections:
            if connection.has_work():
                busy = self.serve(connection) or busy
                self.between()
            if connection.closed:
                closed = connection
            else:
                connection.listen()
        if closed:
            self.connections[:] = [each for each in self.connections if not each.closed]
        if self.ready:
            self._accept(ticks_ms())
        return busy
