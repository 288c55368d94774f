"""Taking some LEDs out of the bytes that were last sent."""

import micropython


@micropython.viper
def sample(out: ptr8, wire: ptr8, at: int, size: int, stride: int, end: int) -> int:
    """From `out[at]` on, write `size` of every `stride` bytes before `end`. Returns its end."""
    first = 0
    while first < end:
        for i in range(size):
            out[at] = wire[first + i]
            at += 1
        first += stride
    return at
