"""Putting single, numbered pixels into a chain's frame."""

import micropython


@micropython.viper
def scatter(frame: ptr16, packet: ptr8, size: int, first: int, pixels: int, writes: int) -> int:
    """Count the entries for the `pixels` from number `first` on, and store them if it `writes`.

    After two bytes of header, each entry is a pixel's number and its 8-bit red, green and blue.
    """
    found = 0
    at = 2
    while at + 4 <= size:
        pixel = packet[at] - first
        if pixel >= 0 and pixel < pixels:
            found += 1
            if writes:
                i = 3 * pixel
                frame[i] = packet[at + 1] * 257
                frame[i + 1] = packet[at + 2] * 257
                frame[i + 2] = packet[at + 3] * 257
        at += 4
    return found
