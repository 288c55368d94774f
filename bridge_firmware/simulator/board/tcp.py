"""What lwIP keeps of a connection's outgoing data until the other side acknowledges it.

Each segment holds a whole packet's memory, however short it is. The whole round trip is spent on
the way out: a segment reaches the host at the moment when its acknowledgement would be back.
"""

import sys

from . import clock, idf_heap, link

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

_SEGMENT_SIZE = 1440
_SEGMENT_BYTES = 1560  # A segment takes this much of ESP-IDF's heap.
_BUFFER_SIZE = 4 * _SEGMENT_SIZE
_MOST_SEGMENTS = 16
_UNSENT = -1
_RETRY_MS = 10
_LINGER_MS = 120_000  # A closed connection still tries to deliver for this long.
_ROUND_TRIP_MS = link.config["round_trip_ms"]


class Sender:
    """One connection's outgoing data.

    All senders are made before Python's heap is sized, because on the chip they are outside it.
    """

    def __init__(self) -> None:
        self.ring = bytearray(_BUFFER_SIZE)
        self.sizes = [0] * _MOST_SEGMENTS
        self.due_ms = [0] * _MOST_SEGMENTS
        self.start = self.held = self.count = 0
        self.real: Any = None  # A sender that is in use has the host's socket here.
        self.can_talk: Callable[[], bool] = bool
        self.is_prompt = False  # TCP_NODELAY makes a sender prompt.
        self.has_failed = False
        self.gives_up_ms = 0  # This is set once the firmware has closed its socket.

    def is_writable(self) -> bool:
        """Return what a poll says: lwIP wants half of its buffer and of its queue to be free."""
        return self.held < _BUFFER_SIZE // 2 and self.count < _MOST_SEGMENTS // 2

    def _room_in_last(self) -> int:
        """Return how much the last segment still takes, after starting a new one if need be."""
        last = self.count - 1
        if self.count and self.due_ms[last] == _UNSENT and self.sizes[last] < _SEGMENT_SIZE:
            return _SEGMENT_SIZE - self.sizes[last]
        if self.count == _MOST_SEGMENTS or not idf_heap.take(_SEGMENT_BYTES):
            return 0
        self.sizes[self.count], self.due_ms[self.count] = 0, _UNSENT
        self.count += 1
        return _SEGMENT_SIZE

    def write(self, data: "Any") -> "int | None":
        if self.has_failed:
            raise OSError(104)
        view, taken = memoryview(data), 0
        while taken < len(view) and self.held < _BUFFER_SIZE and (room := self._room_in_last()):
            at = (self.start + self.held) % _BUFFER_SIZE
            size = min(room, len(view) - taken, _BUFFER_SIZE - max(at, self.held))
            self.ring[at : at + size] = view[taken : taken + size]
            self.sizes[self.count - 1] += size
            self.held += size
            taken += size
        self._send()
        clock.take_allocated()
        return taken or None

    def _send(self) -> None:
        """Without TCP_NODELAY, a short segment waits until all before it are acknowledged."""
        for i in range(self.count):
            may_go = self.is_prompt or not i or self.sizes[i] == _SEGMENT_SIZE
            if self.due_ms[i] == _UNSENT and may_go:
                self.due_ms[i] = clock.ms + _ROUND_TRIP_MS
        if self.count:
            clock.alarm_ms = min(clock.alarm_ms, self.due_ms[0])

    def _drop_first(self) -> None:
        self.start = (self.start + self.sizes[0]) % _BUFFER_SIZE
        self.held -= self.sizes[0]
        self.count -= 1
        for i in range(self.count):
            self.sizes[i], self.due_ms[i] = self.sizes[i + 1], self.due_ms[i + 1]
        idf_heap.give_back(_SEGMENT_BYTES)

    def _hand_over_first(self) -> bool:
        """Return whether the host took the whole segment, which needs a client that reads."""
        while self.sizes[0] and not self.has_failed:
            try:
                size = min(self.sizes[0], _BUFFER_SIZE - self.start)
                taken = self.real.write(self.ring, self.start, size)
            except OSError:
                self.has_failed = True
                break
            if not taken:
                return False
            self.start = (self.start + taken) % _BUFFER_SIZE
            self.sizes[0] -= taken
            self.held -= taken
        return True

    def deliver(self) -> None:
        while self.count and self.due_ms[0] <= clock.ms:
            if self.can_talk() and self._hand_over_first():
                self._drop_first()
                self._send()
            else:
                self.due_ms[0] = clock.ms + _RETRY_MS
        self._send()
        # Even giving up takes a packet's memory, so an empty heap stays empty.
        has_given_up = 0 < self.gives_up_ms < clock.ms and idf_heap.network_has_room()
        if has_given_up or (self.gives_up_ms and not self.count):
            self._end()

    def close(self) -> None:
        """With unread data lwIP resets the connection, and otherwise delivers what is left."""
        self.gives_up_ms = clock.ms + _LINGER_MS
        try:
            is_reset = self.can_talk() and self.real.readinto(_unread)
        except OSError:
            is_reset = True
        if is_reset:
            while self.count and self._hand_over_first():
                self._drop_first()
            self._end()
        else:
            self.deliver()

    def _end(self) -> None:
        while self.count:
            self._drop_first()
        self.real.close()
        self.real = None


_senders = [Sender() for _ in range(16)]
_unread = bytearray(1)


def open_sender(real: "Any", can_talk: "Callable[[], bool]") -> Sender:
    """Like lwIP, make room for a new connection by ending the one that was closed first."""
    sender = min(_senders, key=lambda each: (each.gives_up_ms or sys.maxsize) if each.real else 0)
    if sender.real:
        sender._end()
    sender.real, sender.can_talk = real, can_talk
    sender.is_prompt, sender.has_failed, sender.gives_up_ms = False, False, 0
    return sender


def _deliver_all() -> None:
    for sender in _senders:
        if sender.count:
            sender.deliver()


clock.on_alarm = _deliver_all
