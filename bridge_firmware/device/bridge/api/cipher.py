"""Encrypting a session's messages."""

import struct

from ..crypto import aead


class Cipher:
    """It encrypts one direction of a session. Counting messages defeats replay and reordering."""

    def __init__(self, key: bytes) -> None:
        self.key = key
        self.count = -1

    def _nonce(self) -> bytes:
        self.count += 1
        return struct.pack("<IQ", 0, self.count)

    def seal(self, message: memoryview, associated: bytes = b"") -> None:
        aead.seal(self.key, self._nonce(), associated, message)

    def unseal(self, message: memoryview, associated: bytes = b"") -> memoryview:
        return aead.unseal(self.key, self._nonce(), associated, message)
