"""Accepts clients, and shares the time and the sockets among them."""

import socket
import sys
from time import ticks_diff, ticks_ms

from micropython import const

from ..board import memory
from .connection import KEYED
from .session import Session

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..app import Bridge

PORT = const(6053)
# Of the ten sockets, four are the listener, mDNS, DDP and E1.31. Two stay open to newcomers.
_MAX_SOCKETS = const(6)
_MAX_KEYED = const(4)
_GRACE_MS = const(250)  # a newcomer's time to show that it has the key
_SLICE_MS = const(8)
_CLIENT_BYTES = const(3000)  # while it shakes hands


class Server:
    def __init__(self, bridge: "Bridge") -> None:
        self.bridge = bridge
        self.sessions: list[Session] = []
        self.ready = False
        self.sock = socket.socket()
        self.sock.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        self.sock.bind(("0.0.0.0", PORT))
        self.sock.listen(4)
        bridge.poller.add(self.sock, self)

    def _accept(self, now: int) -> None:
        self.ready = False
        self._make_room(now)
        if len(self.sessions) == _MAX_SOCKETS:
            # The list is in order of arrival, and min() takes the first among equals.
            weakest = min(self.sessions, key=lambda session: session.stage)
            if ticks_diff(now, weakest.opened) < _GRACE_MS:
                return
            weakest.close()
            self.sessions.remove(weakest)
        try:
            sock = self.sock.accept()[0]
        except OSError:
            return
        try:
            memory.need(_CLIENT_BYTES)
            sock.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            self.sessions.append(Session(self.bridge, sock, now))
        except (OSError, MemoryError):
            sock.close()

    def _run(self, session: Session) -> bool:
        """Give a session its slice of time. Returns whether it has more to do."""
        started = now = ticks_ms()
        try:
            while session.step(now):
                now = ticks_ms()
                if self.bridge.show_news(now) or ticks_diff(now, started) >= _SLICE_MS:
                    return True
        except Exception as error:
            # Malformed or forged input, a dead socket or a full heap: only this client pays.
            if not isinstance(error, (ValueError, OSError, MemoryError)):
                sys.print_exception(error)
            session.close()
        return False

    def service(self) -> bool:
        """Returns whether any client has more to do right away."""
        busy = False
        closed = None
        for session in self.sessions:
            if session.ready or session.task or session.stale or session.closing:
                busy = self._run(session) or busy
                self.bridge.outputs.fill_rings()
            if session.closed:
                closed = session
            else:
                session.listen()
        if closed:
            self.sessions = [session for session in self.sessions if not session.closed]
        if self.ready:
            self._accept(ticks_ms())
        return busy

    def _make_room(self, now: int) -> None:
        """Drop the client that has been quiet longest, if too many have the key."""
        keyed = [s for s in self.sessions if s.stage == KEYED and not s.closed]
        if len(keyed) > _MAX_KEYED:
            quietest = max(keyed, key=lambda session: ticks_diff(now, session.heard))
            quietest.close()
            self.sessions.remove(quietest)

    def publish(self, key: int) -> None:
        for session in self.sessions:
            if session.subscribed:
                session.stale.add(key)

    def dismiss(self, but: "Session | None" = None) -> None:
        """Make clients connect again, which is how the API says that the entities changed."""
        for session in self.sessions:
            if session is not but:
                session.dismiss()
