"""The responder's side of Noise_NNpsk0_25519_ChaChaPoly_SHA256."""

import os
from hashlib import sha256

from .cipher import Cipher

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Generator, Iterator
    from typing import Any


def _hmac(key: bytes, message: bytes) -> bytes:
    for pad in (0x36, 0x5C):
        block = bytearray([pad] * 64)
        for i in range(32):
            block[i] ^= key[i]
        message = sha256(block + message).digest()
    return message


class Handshake:
    def __init__(self, key: bytes, prologue: bytes, message: memoryview) -> None:
        """Take the client's message. Raises ValueError, cheaply, unless it was made with `key`."""
        self.chain = self.hash = sha256(b"Noise_NNpsk0_25519_ChaChaPoly_SHA256").digest()
        self._mix_hash(prologue)
        self._mix_hash(self._mix_key(key))
        self.their_point = bytes(message[:32])
        self._mix_hash(self.their_point)
        sealed = bytes(message[32:])
        Cipher(self._mix_key(self.their_point)).unseal(message[32:], self.hash)
        self._mix_hash(sealed)

    def _mix_hash(self, data: bytes) -> None:
        self.hash = sha256(self.hash + data).digest()

    def _mix_key(self, material: bytes) -> bytes:
        """Run HKDF: its first output is the next chaining key, and its second is returned."""
        secret = _hmac(self.chain, material)
        self.chain = _hmac(secret, b"\1")
        return _hmac(secret, self.chain + b"\2")

    def answer(self) -> "Generator[None, None, tuple[bytes, Cipher, Cipher]]":
        """Return our message, and the ciphers for what comes in and what goes out."""
        yield  # Two imports in one step would hold up an effect for too long.
        from ..crypto import x25519

        scalar = os.urandom(32)
        point = yield from x25519.multiply(scalar, x25519.BASE_POINT)
        self._mix_hash(point)
        self._mix_key(point)
        shared = yield from x25519.multiply(scalar, self.their_point)
        tag = bytearray(16)
        Cipher(self._mix_key(shared)).seal(memoryview(tag), self.hash)
        outgoing = Cipher(self._mix_key(b""))
        return point + tag, Cipher(self.chain), outgoing


def _answer(client: "Any", handshake: Handshake) -> "Iterator[None]":
    message, client.incoming, client.outgoing = yield from handshake.answer()
    client.write_plain(b"\0" + message)


def begin(client: "Any", frame: memoryview) -> bool:
    """Start answering a client's handshake. Returns False if it was not made with the key."""
    key = client.identity.key.value
    if len(frame) < 49 or frame[0]:
        return False
    try:
        handshake = Handshake(key or bytes(32), client.prologue, frame[1:])
    except ValueError:
        return False
    client.tasks.append(_answer(client, handshake))
    return True
