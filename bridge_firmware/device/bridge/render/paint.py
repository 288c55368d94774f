"""Loops that write light into a frame.

A frame is red, green and blue for each pixel, as 16-bit linear light. Every loop works on the
words from `i` up to `end`, both multiples of three and inside the frame. Viper keeps only the first
two variables in registers, which decides the order of the arguments. (It also cannot
spell `-> None`.)

On Xtensa `frame[1]` is one instruction and `frame[i + 1]` six, so the loops that run in every frame
move their pointers along, up to the address `stop`. Addresses count bytes: six to a pixel.
"""

import micropython

# Entry i is the rounded square root of 256 × i. It stops at 254, so that adding one still fits a
# byte.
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
def duplicate(shown: ptr16, frame: ptr16, end: int) -> object:
    """Copy the first `end` words of a frame."""
    stop = uint(frame) + 2 * end
    while stop > uint(frame):
        shown[0] = frame[0]
        shown[1] = frame[1]
        shown[2] = frame[2]
        shown = ptr16(uint(shown) + 6)
        frame = ptr16(uint(frame) + 6)


@micropython.viper
def snapshot(frame: ptr16, i: int, before: ptr8, end: int) -> object:
    """Copy the frame to `before`, with each word's square root in one byte.

    That takes half the memory, and looks the same. The root is rounded, and is 255 at most. The
    word is scaled by a power of four to look it up in `_ROOTS`, which gives the root or one less.
    It is one less if (root + 1) × root - word is negative.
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


# One of the next four functions is the last step of drawing a layer, so they take the same
# arguments. `light` holds the layer's brightness, from 0 to 32768, and then its red, green and
# blue, all as linear light.


@micropython.viper
def solid(frame: ptr16, source: object, i: int, end: int, light: ptr32) -> object:
    """Set every pixel to the colour."""
    red = light[1]
    green = light[2]
    blue = light[3]
    stop = uint(frame) + 2 * end
    frame = ptr16(uint(frame) + 2 * i)
    while stop > uint(frame):
        frame[0] = red
        frame[1] = green
        frame[2] = blue
        frame = ptr16(uint(frame) + 6)


@micropython.viper
def copy(frame: ptr16, source: ptr16, i: int, end: int, light: ptr32) -> object:
    """Dim `source`, another frame, to the brightness."""
    gain = light[0]
    stop = uint(frame) + 2 * end
    frame = ptr16(uint(frame) + 2 * i)
    source = ptr16(uint(source) + 2 * i)
    while stop > uint(frame):
        frame[0] = (source[0] * gain) >> 15
        frame[1] = (source[1] * gain) >> 15
        frame[2] = (source[2] * gain) >> 15
        frame = ptr16(uint(frame) + 6)
        source = ptr16(uint(source) + 6)


@micropython.viper
def tint(frame: ptr16, source: object, i: int, end: int, light: ptr32) -> object:
    """Turn an effect's output into the colour × (value / 32768)²."""
    red = light[1]
    green = light[2]
    blue = light[3]
    stop = uint(frame) + 2 * end
    frame = ptr16(uint(frame) + 2 * i)
    while stop > uint(frame):
        gain = (frame[1] * frame[1]) >> 15
        frame[0] = (red * gain) >> 15
        frame[1] = (green * gain) >> 15
        frame[2] = (blue * gain) >> 15
        frame = ptr16(uint(frame) + 6)


@micropython.viper
def shade(frame: ptr16, source: ptr16, i: int, end: int, light: ptr32) -> object:
    """Turn an effect's output into `source` at the index × (value / 32768)² × the brightness.

    `source` is a palette of 17 colours. The index's top four bits pick a pair; the rest mix it.
    """
    level = light[0]
    palette = uint(source)
    stop = uint(frame) + 2 * end
    frame = ptr16(uint(frame) + 2 * i)
    while stop > uint(frame):
        gain = (((frame[1] * frame[1]) >> 15) * level) >> 15
        upper = ((frame[0] & 4095) * gain) >> 12
        lower = gain - upper
        source = ptr16((frame[0] >> 12) * 6 + palette)
        frame[0] = (source[0] * lower + source[3] * upper) >> 15
        frame[1] = (source[1] * lower + source[4] * upper) >> 15
        frame[2] = (source[2] * lower + source[5] * upper) >> 15
        frame = ptr16(uint(frame) + 6)
