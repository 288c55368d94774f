"""Putting a stream's bytes straight into a chain's frame."""

import micropython

from .paint import fill

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .stack import Stack


@micropython.viper
def store(
    frame: ptr8, at: int, packet: ptr8, start: int, count: int, wide: int, pixels: int
) -> int:
    """Put `count` bytes from packet[start] at byte `at` of a chain's data, 8 or 16 bits wide.

    What falls outside the chain is left out. Returns the byte after the last one stored, or 0.
    The frame is little-endian and the network is not; an 8-bit value n becomes 257 × n.
    """
    end = at + count if at + count < ((3 * pixels) << wide) else (3 * pixels) << wide
    start -= at
    if at < 0:
        at = 0
    if at >= end:
        return 0
    while at < end:
        if wide:
            frame[at ^ 1] = packet[start + at]
        else:
            frame[at << 1] = packet[start + at]
            frame[(at << 1) + 1] = packet[start + at]
        at += 1
    return end


def begin(stack: "Stack", frame: bytearray) -> None:
    fill(frame, 0, 3 * stack.pixels, 3, 0, 0, 0)
    stack.live = True
    stack.limiter.undimmed_ua, stack.limiter.fitted = 0, False
