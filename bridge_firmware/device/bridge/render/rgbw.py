"""Putting a stream with a white channel into the frame of a chain that has none."""

import micropython


@micropython.viper
def mix_in(
    frame: ptr16, at: int, packet: ptr8, start: int, count: int, wide: int, pixels: int
) -> int:
    """Do as `live.store` does, for four channels a pixel. White is added to the other three.

    It goes byte by byte, since a packet can end anywhere in a pixel. A sum stops at full duty.
    """
    end = at + count if at + count < ((4 * pixels) << wide) else (4 * pixels) << wide
    start -= at
    if at < 0:
        at = 0
    if at >= end:
        return 0
    while at < end:
        is_low = at & wide  # In a 16-bit stream, every second byte is a low byte.
        value = packet[start + at]
        if not is_low:
            value = value << 8 if wide else value * 257
        channel = (at >> wide) & 3
        i = ((at >> wide) >> 2) * 3
        if channel < 3:
            i += channel
            frame[i] = (frame[i] & 0xFF00) | value if is_low else value
        elif value:
            after = i + 3
            while i < after:
                total = frame[i] + value
                frame[i] = total if total < 65535 else 65535
                i += 1
        at += 1
    return end
