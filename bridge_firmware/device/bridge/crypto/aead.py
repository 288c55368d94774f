"""ChaCha20-Poly1305 (RFC 8439), which encrypts and decrypts a message in its own buffer."""

import struct
from array import array

import micropython
from micropython import const

# This lists the four state words that each of a double round's eight quarter rounds mixes.
_QUARTERS = b"\0\4\10\14\1\5\11\15\2\6\12\16\3\7\13\17\0\5\12\17\1\6\13\14\2\7\10\15\3\4\11\16"
_PRIME = (1 << 130) - 5
_CLAMP = b"\xff\xff\xff\x0f" + b"\xfc\xff\xff\x0f" * 3
_state = bytearray(b"expand 32-byte k" + bytes(48))
_block = bytearray(64)

# Poly1305's numbers are kept as 13 limbs of 10 bits, the lowest first, so that all sums fit 31
# bits. `_limbs` holds the running total, then the product, and then the factors. The factors are
# r's limbs, the highest first, followed by five times each, because 2**130 is 5 modulo the prime.
_LIMBS = const(13)
_PRODUCT = const(13)
_FACTORS = const(26)
_limbs = array("i", bytes(4 * 52))


@micropython.viper
def _xor_stream(data: ptr8, size: int, counter: int) -> object:
    """XOR `size` bytes with the key stream of `_state`, from block `counter` on.

    Each sum is stored in `x` before it is rotated, because that cuts it to 32 bits on any machine.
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


@micropython.viper
def _absorb(v: ptr32, data: ptr8, size: int, multiplies: int) -> object:
    """Add each 16 bytes of `data`, padded with zeros, to the running total in `v`.

    If `multiplies` is 1, the total is multiplied by r after each block, as Poly1305 requires.
    """
    at = 0
    while at < size:
        bits = held = 0
        stop = at + 16
        for i in range(_LIMBS):
            while held < 10:
                if at == stop:
                    bits |= multiplies << held
                elif at < size:
                    bits |= data[at] << held
                at += 1
                held += 8
            v[i] = v[i] + (bits & 1023)
            bits >>= 10
            held -= 10
        at = stop
        if multiplies:
            carry = 0
            for i in range(_LIMBS):
                r = ptr32(uint(v) + 4 * (_FACTORS + _LIMBS - 1 - i))
                carry += v[0] * r[0] + v[1] * r[1] + v[2] * r[2] + v[3] * r[3] + v[4] * r[4]
                carry += v[5] * r[5] + v[6] * r[6] + v[7] * r[7] + v[8] * r[8] + v[9] * r[9]
                carry += v[10] * r[10] + v[11] * r[11] + v[12] * r[12]
                v[_PRODUCT + i] = carry & 1023
                carry >>= 10
            carry *= 5
            for i in range(_LIMBS):
                carry += v[_PRODUCT + i]
                v[i] = carry & 1023
                carry >>= 10
            v[0] = v[0] + 5 * carry


def _load(key: bytes, nonce: bytes) -> None:
    _state[16:48] = key
    _state[52:] = nonce


def _tag(associated: bytes, text: memoryview) -> bytes:
    """Authenticate a ciphertext under the loaded key and nonce."""
    secret = bytearray(32)
    _xor_stream(secret, 32, 0)
    v = _limbs
    for i in range(16):
        secret[i] &= _CLAMP[i]
        v[i] = 0
    _absorb(v, secret, 16, 0)
    for i in range(_LIMBS):
        at = _FACTORS + _LIMBS - 1 - i
        v[at], v[at + _LIMBS], v[i] = v[i], 5 * v[i], 0
    for part in (associated, text, struct.pack("<QQ", len(associated), len(text))):
        _absorb(v, part, len(part), 1)
    total = v[12]
    for i in range(10, -1, -2):
        total = (total << 20) + ((v[i + 1] << 10) + v[i])
    total = total % _PRIME + int.from_bytes(secret[16:], "little")
    return total.to_bytes(17, "little")[:16]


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
