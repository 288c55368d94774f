"""The X25519 key exchange (RFC 7748), in steps that are short enough to run between frames.

Big integers do not run in constant time. That is tolerable only because every scalar here is used
for one handshake and then thrown away.
"""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Generator

BASE_POINT = b"\x09" + bytes(31)
_P = (1 << 255) - 19


def multiply(scalar: bytes, point: bytes) -> "Generator[None, None, bytes]":
    """Return scalar × point, yielding after every bit of work so that frames can go on."""
    bits = bytearray(scalar)
    bits[0] &= 248
    bits[31] = (bits[31] & 127) | 64
    u = int.from_bytes(point, "little") % (1 << 255)

    # This is Montgomery's ladder, in which (x, z) and (next_x, next_z) always lie one `point`
    # apart.
    x, z, next_x, next_z = 1, 0, u, 1
    for position in range(254, -1, -1):
        swap = (bits[position >> 3] >> (position & 7)) & 1
        if swap:
            x, z, next_x, next_z = next_x, next_z, x, z
        plus, minus = x + z, x - z
        left = (next_x - next_z) * plus % _P
        right = (next_x + next_z) * minus % _P
        next_x, next_z = left + right, left - right
        next_x = next_x * next_x % _P
        next_z = next_z * next_z % _P * u % _P
        plus = plus * plus % _P
        minus = minus * minus % _P
        x = plus * minus % _P
        z = plus - minus
        z = z * (plus + 121665 * z) % _P
        if swap:
            x, z, next_x, next_z = next_x, next_z, x, z
        yield

    # 1/z is z ** (P - 2), and P - 2 is (2**250 - 1) * 32 + 11. pow() would do it in one long stall.
    power = z
    for ones in (1, 3, 7, 15, 31, 62, 125):
        # This step takes z ** (2**ones - 1) to an exponent with twice as many one bits, and adds
        # another bit where the next count is odd.
        doubled = power
        for _ in range(ones):
            doubled = doubled * doubled % _P
            yield
        power = doubled * power % _P
        if ones not in (31, 125):
            power = power * power % _P * z % _P
    return (x * pow(power, 32, _P) * pow(z, 11, _P) % _P).to_bytes(32, "little")
