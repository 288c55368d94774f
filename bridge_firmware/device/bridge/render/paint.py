"""Loops that write light into a frame.

A frame is red, green and blue for each pixel, as 16-bit linear light. Every loop works on the
words from `i` up to `end`, both multiples of three and inside the frame. Viper keeps only the first
two variables in registers, which decides the order of the arguments. (It also cannot
spell `-> None`.)
"""

import micropython

# At i, the rounded square root of 256 × i, with room to add one.
_ROOTS = bytearray(256)
for _i in range(1, 256):
    _ROOTS[_i] = _ROOTS[_i - 1]
    while _ROOTS[_i] < 254 and _ROOTS[_i] * (_ROOTS[_i] + 1) < 256 * _i:
        _ROOTS[_i] += 1


@micropython.viper
def fill(frame: ptr16, i: int, end: int, step: int, red: int, green: int, blue: int) -> object:
    """Set one pixel in every `step` words."""
    while i < end:
        frame[i] = red
        frame[i + 1] = green
        frame[i + 2] = blue
        i += step


@micropython.viper
def snapshot(frame: ptr16, i: int, before: ptr8, end: int) -> object:
    """Keep each word's square root in a byte of `before`: half the memory, and as good to see.

    The root is rounded, and 255 at most. A word is scaled by a power of four until `_ROOTS` gives
    its root or one less: one less if (root + 1) × root - word is negative.
    """
    roots = ptr8(_ROOTS)
    while i < end:
        word = frame[i]
        if word & 0xF000:
            root = roots[word >> 8] if word & 0xC000 else roots[word >> 6] >> 1
        else:
            root = roots[word >> 4] >> 2 if word & 0xF00 else roots[word] >> 4
        before[i] = root - (((root + 1) * root - word) >> 31)
        i += 1


@micropython.viper
def blend(frame: ptr16, i: int, before: ptr8, end: int, old: int, new: int) -> object:
    """Mix a snapshot and the frame, by weights that add up to 32768 at most."""
    while i < end:
        frame[i] = (before[i] * before[i] * old + frame[i] * new) >> 15
        i += 1
        frame[i] = (before[i] * before[i] * old + frame[i] * new) >> 15
        i += 1
        frame[i] = (before[i] * before[i] * old + frame[i] * new) >> 15
        i += 1


# The last step of drawing a layer is one of the next four. `light` is its brightness, 0 to 32768,
# and then its red, green and blue, both as linear light; `source` is unused by two of them.


@micropython.viper
def solid(frame: ptr16, i: int, source: object, end: int, light: ptr32) -> object:
    """Set every pixel to the colour."""
    red = light[1]
    green = light[2]
    blue = light[3]
    while i < end:
        frame[i] = red
        frame[i + 1] = green
        frame[i + 2] = blue
        i += 3


@micropython.viper
def copy(frame: ptr16, i: int, source: ptr16, end: int, light: ptr32) -> object:
    """Dim `source`, another frame, to the brightness."""
    gain = light[0]
    while i < end:
        frame[i] = (source[i] * gain) >> 15
        i += 1


@micropython.viper
def tint(frame: ptr16, i: int, source: object, end: int, light: ptr32) -> object:
    """Turn an effect's output into the colour × (value / 32768)²."""
    red = light[1]
    green = light[2]
    blue = light[3]
    while i < end:
        gain = frame[i + 1]
        gain = (gain * gain) >> 15
        frame[i] = (red * gain) >> 15
        frame[i + 1] = (green * gain) >> 15
        frame[i + 2] = (blue * gain) >> 15
        i += 3


@micropython.viper
def shade(frame: ptr16, i: int, source: ptr16, end: int, light: ptr32) -> object:
    """Turn an effect's output into `source` at the index × (value / 32768)² × the brightness.

    `source` is a palette of 17 colours. The index's top four bits pick a pair; the rest mix it.
    """
    level = light[0]
    while i < end:
        gain = frame[i + 1]
        gain = (((gain * gain) >> 15) * level) >> 15
        mix = frame[i]
        at = (mix >> 12) * 3
        upper = (gain * (mix & 4095)) >> 12
        lower = gain - upper
        frame[i] = (source[at] * lower + source[at + 3] * upper) >> 15
        frame[i + 1] = (source[at + 1] * lower + source[at + 4] * upper) >> 15
        frame[i + 2] = (source[at + 2] * lower + source[at + 5] * upper) >> 15
        i += 3
