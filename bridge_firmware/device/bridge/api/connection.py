"""One client's socket: framing, the handshake, and writing without ever waiting.

Every write holds 1.5 kB of ESP-IDF's heap until the client acknowledges it, however short it is.
So messages are gathered into few writes, and only a few writes may be on their way at a time.
While a client is owed a write's worth, nothing more is prepared for it. So a client that stalls
or never reads holds up only itself.
"""

import select
import struct
from collections import namedtuple
from time import ticks_diff

from micropython import const

from ..board import chip
from ..small import heap
from .cipher import Cipher

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Any

# These stages say how far a client has come. When the sockets run out, the client at the lowest
# stage is dropped first.
SILENT = const(0)
GREETED = const(1)
SHAKING = const(2)  # This lasts until the first message, because a handshake can be a recording.
UNKEYED = const(3)  # The client uses the all-zero key of a new bridge.
KEYED = const(4)

_MAX_FRAME = const(4200)
_MAX_HANDSHAKE_FRAME = const(256)
_HANDSHAKE_BYTES = const(4000)  # A handshake takes this much for its code and its numbers.
_GOODBYE = const(5)
_PING = const(7)
_PING_ANSWER = const(8)
_WRITES_AT_ONCE = const(4)
# A client that asks for more than this without taking any of it is dropped.
_MOST_OWED_BYTES = const(3000)
_MOST_TASKS = const(24)
# This much is gathered before it is written. One more message then still fits into a packet, and on
# a small board into the gaps of its heap.
_WRITE_BYTES = 1000 if chip.HAS_PSRAM else 500

# This says who the bridge is to its clients, and where their sockets are watched.
Identity = namedtuple("Identity", ("name", "mac", "key", "poller"))


class Connection:
    """It moves a client's messages. Its subclass `Session` gives them their meaning."""

    # MicroPython does not tell when a write has been acknowledged. Where memory is short, each
    # write therefore ends in a ping, and the next one waits for the client's answer.
    confirms_writes = True

    ready = 0  # The poller puts the socket's events here.
    closing = closed = pinged = subscribed = False
    # These are the chains of a layout that the client is sending.
    staged: "list[str] | None" = None
    waits_for_job = False  # Nothing more is read until the client's job has ended.
    stage = next_stage = SILENT
    body: "memoryview | None" = None
    bytes_read = 0  # This counts the bytes read of the header, or of the body once there is one.
    prologue = b""
    # After these, the socket or the client must say that there is room.
    writes_left = _WRITES_AT_ONCE
    is_unconfirmed = False  # The ping at the end of the last write has not been answered yet.
    is_cut_short = False  # The socket took only part of the last write.
    incoming: Cipher
    outgoing: Cipher

    def __init__(self, identity: Identity, sock: "Any", now: int) -> None:
        self.identity = identity
        self.sock = sock
        self.opened = self.heard = now
        self.header = memoryview(bytearray(3))
        # The client has yet to be sent the states of the entities with these keys.
        self.stale: set[int] = set()
        # These answers take several steps, and go out in order.
        self.tasks: list[Iterator[None]] = []
        self.owed = bytearray()  # These messages are encrypted, but not yet written.
        identity.poller.add(sock, self)

    def on_message(self, kind: int, payload: memoryview) -> None:
        raise NotImplementedError

    def send_state(self) -> None:
        raise NotImplementedError

    def close(self) -> None:
        if not self.closed:
            self.closed = True
            self.identity.poller.close(self.sock)

    def dismiss(self) -> None:
        """Say goodbye to the client, and close the connection afterwards."""
        if self.stage >= UNKEYED and not self.closing:
            self.send(_GOODBYE)
        self.closing = True
        self._write()

    def _write(self) -> None:
        if self.closed or not self.owed:
            return
        wants_ping = self.confirms_writes and self.stage >= UNKEYED
        if wants_ping and not (self.is_unconfirmed or self.closing):
            self.is_unconfirmed = True
            self.send(_PING)
        try:
            self.owed = self.owed[self.sock.write(self.owed) or 0 :]
        except OSError:
            self.close()
        self.is_cut_short = bool(self.owed)
        self.writes_left = 0 if self.owed or self.is_unconfirmed else self.writes_left - 1

    def flush(self) -> None:
        """Write what is owed now, unless too much is on its way already."""
        if self.writes_left:
            self._write()

    def write_plain(self, body: bytes) -> None:
        self.owed += struct.pack(">BH", 1, len(body)) + body

    def send(self, kind: int, *parts: "bytes | bytearray") -> None:
        """Add a message to what is owed. Its payload is the parts, one after the other."""
        if not self.closed:
            size, at = sum(map(len, parts)), 7
            frame = bytearray(size + 23)
            struct.pack_into(">BHHH", frame, 0, 1, size + 20, kind, size)
            for part in parts:
                frame[at : at + len(part)] = part
                at += len(part)
            self.outgoing.seal(memoryview(frame)[3:])
            if self.owed:
                self.owed += frame
            else:
                self.owed = frame

    def _reject(self, reason: bytes) -> None:
        if self.stage < SHAKING:
            self.write_plain(b"\1" + reason)
        self.closing = True

    def _read(self, now: int) -> None:
        target = self.header if self.body is None else self.body
        if self.bytes_read < len(target):
            count = self.sock.readinto(target[self.bytes_read :])
            if not count:
                self.ready = 0
                if count == 0:
                    self.close()
                return
            self.bytes_read += count
        if self.header[0] != 1:
            self._reject(b"Bad indicator byte")
        elif self.bytes_read == len(target):
            self.bytes_read = 0
            if self.body is not None:
                self.body = None
                self.heard = now
                self.pinged = False
                self._on_frame(target)
            else:
                size = (target[1] << 8) | target[2]
                if size > (_MAX_FRAME if self.stage == KEYED else _MAX_HANDSHAKE_FRAME):
                    self._reject(b"Frame too long")
                else:
                    is_long = size > _MAX_HANDSHAKE_FRAME
                    if is_long:
                        # It is held three times: as it came, as text, and parsed.
                        heap.need(3 * size)
                    self.body = memoryview(heap.buffer(size) if is_long else bytearray(size))

    def _on_frame(self, body: memoryview) -> None:
        if self.stage == SILENT:
            self.prologue = b"NoiseAPIInit" + struct.pack(">H", len(body)) + bytes(body)
            self.stage = GREETED
            self.write_plain(("\1%s\0%s\0" % (self.identity.name, self.identity.mac)).encode())
        elif self.stage == GREETED:
            heap.need(_HANDSHAKE_BYTES)
            from .handshake import begin

            if begin(self, body):
                self.stage = SHAKING
                self.next_stage = KEYED if self.identity.key.value else UNKEYED
            else:
                self._reject(b"Handshake MAC failure")
        else:
            plain = self.incoming.unseal(body)
            if len(plain) < 4 or ((plain[2] << 8) | plain[3]) != len(plain) - 4:
                raise ValueError
            self.stage = self.next_stage
            kind = (plain[0] << 8) | plain[1]
            if kind == _PING_ANSWER and self.is_unconfirmed:
                self.is_unconfirmed, self.writes_left = False, _WRITES_AT_ONCE
            self.on_message(kind, plain[4:])

    def has_work(self) -> bool:
        return bool(self.ready or self.tasks or self.stale or self.owed or self.closing)

    def step(self, now: int) -> bool:
        """Do one small piece of work. Returns False if there was none."""
        if self.closed:
            return False
        if self.ready & select.POLLOUT:
            self.ready &= ~select.POLLOUT
            self.writes_left = _WRITES_AT_ONCE
        has_room = len(self.owed) < _WRITE_BYTES
        if self.closing:
            self._write()
            self.close()
        elif self.tasks and has_room:
            try:
                next(self.tasks[0])
            except StopIteration:
                self.tasks.pop(0)
        elif self.ready and not self.waits_for_job and (has_room or self.is_unconfirmed):
            # The answer to a ping may lie behind other messages, so those must be taken first.
            if len(self.owed) > _MOST_OWED_BYTES or len(self.tasks) > _MOST_TASKS:
                raise ValueError
            self._read(now)
        elif self.stale and has_room:
            self.send_state()
        elif self.owed and self.writes_left:
            self._write()
        else:
            return False
        return True

    def listen(self) -> None:
        """Tell the poller what this connection is waiting for."""
        wants_room = not self.writes_left and (self.is_cut_short or not self.is_unconfirmed)
        may_read = len(self.owed) < _WRITE_BYTES or self.is_unconfirmed
        events = select.POLLOUT * wants_room | select.POLLIN * may_read
        self.identity.poller.poll.modify(self.sock, events)

    def check_alive(self, now: int) -> None:
        quiet_ms = ticks_diff(now, self.heard)
        if self.stage < KEYED:
            if ticks_diff(now, self.opened) > (5000 if self.stage < SHAKING else 30_000):
                self.close()
        elif quiet_ms > 90_000:
            self.close()
        elif quiet_ms > 45_000 and not self.pinged:
            self.pinged = True
            self.send(_PING)
