"""ChaCha20-Poly1305 (RFC 8439), in place."""

import struct

import micropython

# The four state words of each of the eight quarter rounds in a double round.
_QUARTERS = b"\0\4\10\14\1\5\11\15\2\6\12\16\3\7\13\17\0\5\12\17\1\6\13\14\2\7\10\15\3\4\11\16"
_PRIME = (1 << 130) - 5
_CLAMP = 0x0FFFFFFC0FFFFFFC0FFFFFFC0FFFFFFF
_state = bytearray(b"expand 32-byte k" + bytes(48))
_block = bytearray(64)


@micropython.viper
def _xor_stream(data: ptr8, size: int, counter: int) -> object:
    """XOR `size` bytes with the key stream of `_state`, from block `counter` on.

    Sums go through `x` before they are rotated: storing cuts them to 32 bits on any machine.
    """
    x = ptr32(_block)
    state = ptr32(_state)
    stream = ptr8(_block)
    quarters = ptr8(_QUARTERS)
    done = 0
    while done < size:
        state[12] = counter
        for i in range(16):
            x[i] = state[i]
        for step in range(80):
            i = (step & 7) << 2
            a = quarters[i]
            b = quarters[i + 1]
            c = quarters[i + 2]
            d = quarters[i + 3]
            for half in range(2):
                x[a] = x[a] + x[b]
                v = uint(x[d] ^ x[a])
                turn = 16 - (half << 3)
                x[d] = (v << turn) | (v >> (32 - turn))
                x[c] = x[c] + x[d]
                v = uint(x[b] ^ x[c])
                turn = 12 - half * 5
                x[b] = (v << turn) | (v >> (32 - turn))
        for i in range(16):
            x[i] = x[i] + state[i]
        i = 0
        while i < 64 and done < size:
            data[done] = data[done] ^ stream[i]
            i += 1
            done += 1
        counter += 1


def _load(key: bytes, nonce: bytes) -> None:
    _state[16:48] = key
    _state[52:] = nonce


def _tag(associated: bytes, text: memoryview) -> bytes:
    """Authenticate a ciphertext under the loaded key and nonce."""
    secret = bytearray(32)
    _xor_stream(secret, 32, 0)
    r = int.from_bytes(secret[:16], "little") & _CLAMP
    top = 1 << 128
    total = 0
    for part in (associated, text, struct.pack("<QQ", len(associated), len(text))):
        for at in range(0, len(part), 16):
            total = (total + int.from_bytes(part[at : at + 16], "little") + top) * r % _PRIME
    return ((total + int.from_bytes(secret[16:], "little")) % top).to_bytes(16, "little")


def seal(key: bytes, nonce: bytes, associated: bytes, message: memoryview) -> None:
    """Encrypt all but the last 16 bytes of `message`, and put the tag there."""
    _load(key, nonce)
    _xor_stream(message, len(message) - 16, 1)
    message[-16:] = _tag(associated, message[:-16])


def unseal(key: bytes, nonce: bytes, associated: bytes, message: memoryview) -> memoryview:
    """Check the tag that ends `message`, and decrypt the rest. Raises ValueError."""
    if len(message) < 16:
        raise ValueError
    _load(key, nonce)
    text = message[:-16]
    difference = 0
    for ours, theirs in zip(_tag(associated, text), message[-16:]):
        difference |= ours ^ theirs
    if difference:
        raise ValueError
    _xor_stream(text, len(text), 1)
    return text
