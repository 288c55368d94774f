"""Look-up tables that the effects share."""

from array import array
from hashlib import sha256

# The wave rises smoothly from 0 to 32767 and falls back, in 256 steps.
WAVE = array("H", range(256))
for _i in range(256):
    _x = 128 - abs(128 - _i)
    WAVE[_i] = min(32767, (_x * _x * (384 - 2 * _x)) >> 6)

# The noise is 256 arbitrary bytes. The first is repeated at the end, so that any entry can be
# blended with the next.
NOISE = b"".join(sha256(bytes([n])).digest() for n in range(8))
NOISE += NOISE[:1]
