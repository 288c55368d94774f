"""Picking every so many LEDs out of the bytes that were last sent, for the preview."""

import micropython


@micropython.viper
def sample(out: ptr8, wire: ptr8, at: int, size: int, stride: int, end: int) -> int:
    """Copy `size` of every `stride` bytes of `wire` to `out`, from `out[at]` on.

    It reads up to `end`, and returns the place in `out` after the last byte.
    """
    first = 0
    while first < end:
        for i in range(size):
            out[at] = wire[first + i]
            at += 1
        first += stride
    return at
