"""Loops that write light into a frame.

A frame is red, green and blue for each pixel, as 16-bit linear light. Every loop works on the
words from `i` up to `end`, both multiples of three and inside the frame. Viper keeps only the first
three variables in registers, which decides the order of the arguments. (It also cannot
spell `-> None`.)
"""

import micropython


@micropython.viper
def fill(frame: ptr16, i: int, end: int, step: int, red: int, green: int, blue: int) -> object:
    """Set one pixel in every `step` words."""
    while i < end:
        frame[i] = red
        frame[i + 1] = green
        frame[i + 2] = blue
        i += step


@micropython.viper
def copy(frame: ptr16, i: int, source: ptr16, end: int, gain: int) -> object:
    """frame = source × gain / 32768. Both are the same size."""
    while i < end:
        frame[i] = source[i] * gain >> 15
        i += 1


@micropython.viper
def snapshot(frame: ptr16, i: int, before: ptr8, end: int) -> object:
    """Keep each word's square root in a byte of `before`: half the memory, and as good to the eye."""
    while i < end:
        root = 0
        bit = 128
        while bit:
            if (root + bit) * (root + bit - 1) < frame[i]:
                root += bit
            bit >>= 1
        before[i] = root
        i += 1


@micropython.viper
def blend(frame: ptr16, i: int, before: ptr8, end: int, weight: int) -> object:
    """Move the frame towards a snapshot by weight / 32768."""
    rest = 32768 - weight
    while i < end:
        frame[i] = before[i] * before[i] * weight + frame[i] * rest >> 15
        i += 1
        frame[i] = before[i] * before[i] * weight + frame[i] * rest >> 15
        i += 1
        frame[i] = before[i] * before[i] * weight + frame[i] * rest >> 15
        i += 1


@micropython.viper
def tint(frame: ptr16, i: int, end: int, red: int, green: int, blue: int) -> object:
    """Turn an effect's output into light: the colour × (value / 32768)²."""
    while i < end:
        gain = frame[i + 1]
        gain = gain * gain >> 15
        frame[i] = red * gain >> 15
        frame[i + 1] = green * gain >> 15
        frame[i + 2] = blue * gain >> 15
        i += 3


@micropython.viper
def shade(frame: ptr16, i: int, palette: ptr16, end: int, level: int) -> object:
    """Turn an effect's output into light: the palette at index × (value / 32768)² × level / 32768.

    The palette has 17 colours. The index's top four bits pick a pair, and the rest mixes the two.
    """
    while i < end:
        gain = frame[i + 1]
        gain = (gain * gain >> 15) * level >> 15
        mix = frame[i]
        at = (mix >> 12) * 3
        upper = gain * (mix & 4095) >> 12
        lower = gain - upper
        frame[i] = palette[at] * lower + palette[at + 3] * upper >> 15
        frame[i + 1] = palette[at + 1] * lower + palette[at + 4] * upper >> 15
        frame[i + 2] = palette[at + 2] * lower + palette[at + 5] * upper >> 15
        i += 3
