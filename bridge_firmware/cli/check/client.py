"""As much of a client as the check needs. Numbers are api.proto's.

It does without aioesphomeapi, which would add many packages to every installation.
"""

from __future__ import annotations

import base64
import socket
import struct
from collections.abc import Iterator

from cryptography.exceptions import InvalidTag
from noise.connection import NoiseConnection
from noise.exceptions import NoiseInvalidMessage

SILENCE_S = 20.0  # Home Assistant waits this long for a handshake.

_HELLO, _GOODBYE, _PING, _PING_ANSWER, _DEVICE_INFO, _DEVICE_INFO_ANSWER = 1, 5, 7, 8, 9, 10
_LIST_ENTITIES, _LIST_DONE, _SUBSCRIBE = 11, 19, 20
_ACTION, _CALL, _CALL_ANSWER = 41, 42, 131
_NUMBER_STATE, _NUMBER_COMMAND = 50, 51
_API_1_14 = b"\x10\x01\x18\x0e"  # These are fields 2 and 3 of a hello.
_SYNC = b"\x0a\x04sync\x15"  # The listing of `sync` starts with these bytes, and its key follows.
_CALL_ID = b"\x18\x01"  # A call without an id gets no answer.


class ClientError(Exception):
    """The bridge did not go on. The message has no address and no key."""


class Client:
    """It sends each message in a packet of its own, as Home Assistant does."""

    def __init__(self, sock: socket.socket) -> None:
        self._sock = sock
        self._noise = NoiseConnection.from_name(b"Noise_NNpsk0_25519_ChaChaPoly_SHA256")
        self._sync_key = b""
        sock.settimeout(SILENCE_S)
        sock.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)

    def _write(self, body: bytes) -> None:
        try:
            self._sock.sendall(struct.pack(">BH", 1, len(body)) + body)
        except OSError:
            raise ClientError("it hung up") from None

    def _read_exactly(self, size: int) -> bytes:
        data = b""
        while len(data) < size:
            try:
                more = self._sock.recv(size - len(data))
            except TimeoutError:
                raise ClientError("it fell silent") from None
            except OSError:
                more = b""
            if not more:
                raise ClientError("it hung up")
            data += more
        return data

    def _read(self) -> bytes:
        return self._read_exactly(int.from_bytes(self._read_exactly(3)[1:]))

    def _send(self, kind: int, payload: bytes = b"") -> None:
        self._write(self._noise.encrypt(struct.pack(">HH", kind, len(payload)) + payload))

    def _until(self, last: int) -> Iterator[tuple[int, bytes]]:
        """Yield the type and payload of each message that comes before one of the `last` type."""
        while True:
            try:
                plain = self._noise.decrypt(self._read())
            except NoiseInvalidMessage:
                raise ClientError("a message was damaged") from None
            kind = int.from_bytes(plain[:2])
            if kind == last:
                return
            if kind == _PING:
                self._send(_PING_ANSWER)
            yield kind, plain[4:]

    def greet(self, key: str) -> None:
        self._noise.set_as_initiator()
        self._noise.set_psks(base64.b64decode(key))
        self._noise.set_prologue(b"NoiseAPIInit\0\0")
        self._noise.start_handshake()
        self._write(b"")
        self._write(b"\0" + self._noise.write_message())
        self._read()  # This skips the bridge's name.
        answer = self._read()
        if answer[:1] != b"\0":
            raise ClientError("it refused its key")
        try:
            self._noise.read_message(answer[1:])
        except (InvalidTag, ValueError):
            raise ClientError("its handshake was wrong") from None
        self._send(_HELLO, _API_1_14)
        self._send(_DEVICE_INFO)
        list(self._until(_DEVICE_INFO_ANSWER))

    def list_entities(self) -> int:
        """List the entities, and return how many there are."""
        self._send(_LIST_ENTITIES)
        count = 0
        for kind, payload in self._until(_LIST_DONE):
            count += kind not in (_ACTION, _PING)
            if kind == _ACTION and payload.startswith(_SYNC):
                self._sync_key = payload[len(_SYNC) :][:4]
        if not self._sync_key:
            raise ClientError("it has no sync action")
        return count

    def _sync(self) -> None:
        self._send(_CALL, b"\x0d" + self._sync_key + _CALL_ID)

    def subscribe(self) -> list[bytes]:
        """Take every state, and return those of the numbers."""
        self._send(_SUBSCRIBE)
        self._sync()
        return [state for kind, state in self._until(_CALL_ANSWER) if kind == _NUMBER_STATE]

    def burst(self, numbers: list[bytes], count: int) -> None:
        """Send `count` commands that each need an answer, and only then read the answers.

        A number's state has the same fields as its command, and so sets it to what it is already.
        """
        for index in range(count):
            if numbers:
                self._send(_NUMBER_COMMAND, numbers[index % len(numbers)])
            self._sync()
        for _ in range(count):
            list(self._until(_CALL_ANSWER))

    def leave(self) -> None:
        self._send(_GOODBYE)
