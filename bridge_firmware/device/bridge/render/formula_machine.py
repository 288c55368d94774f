"""The loops that run a formula's steps, each over a block of pixels.

Numbers are 16.16 fixed point. On a PC, viper has 64-bit words and loads numbers without their sign,
so this code relies only on the low 32 bits. It reads a sign from bit 31, or extends it by shifting
the number left by `up` and back again. `up` is 32 on a PC and 0 on a chip.
"""

from array import array
from hashlib import sha256
from math import pi, sin

import micropython
from micropython import const

# The memory holds the scalars, followed by one record of slots for each pixel of a block. All
# formulas share it.
_WORDS = const(448)
MEMORY = bytearray(4 * _WORDS)

_SINE = array("H", range(257))
for _i in range(257):
    _SINE[_i] = min(65535, round(32768 + 32768 * sin(_i * pi / 128)))

# The noise has a random byte at each corner of a grid, and repeats after 512. The first bytes are
# appended again, so that a cell's corners can be read without wrapping.
_NEXT_Y = const(37)
_NEXT_Z = const(163)
_CORNERS = b"".join(sha256(bytes([_i])).digest() for _i in range(16))
_CORNERS += _CORNERS[: _NEXT_Z + _NEXT_Y + 1]

_ONE = const(65536)
_LIMIT = const(16000 << 16)
_LOW_BITS = const(0x3FFFFFFF)

# The integration's `formulas/operations.py` says what each operation does. An operation that has no
# name here is handled by the `else` of its group in `run`.
_X = const(0)
_Y = const(1)
_INDEX = const(2)
_ADD = const(3)
_SUBTRACT = const(4)
_DIM = const(5)
_MULTIPLY = const(6)
_MASK = const(7)
_WAVE = const(8)
_TRIANGLE = const(9)
_ABS = const(10)
_LESS = const(11)
_CHOOSE = const(12)
_MIN = const(13)
_CLAMP = const(15)
_RANDOM = const(16)
_NOISE_1 = const(17)
_NOISE_3 = const(19)
_LIMITED_PRODUCT = const(21)
_ROOT = const(22)
_MODULO = const(23)
_CLOCK = const(24)
_PALETTE = const(25)
_HSV = const(27)
_SCALE = const(28)


@micropython.viper
def run(
    to: ptr32, v: int, code: ptr8, size: int, frame: ptr16, first: int, pixels: int, width: int
) -> object:
    """Run a checked program's steps, from byte `v`, for the pixels from the word `first` on.

    `to` is MEMORY. A step is an operation, where its result goes, and its operands `a`, `b` and
    `c`. A step whose result is a scalar runs once. It is all one function because a call costs
    as much as a step. `to` and `v` are the first arguments because viper keeps those in registers.
    """
    # The busiest variables are set first, because the first ones are reached by the shortest
    # instructions.
    stride = 4 * code[4]
    a = ptr32(uint(to) + 0)
    a_stride = w = 0
    b = ptr32(uint(to) + 0)
    memory = uint(to)
    sines = ptr16(_SINE)
    corners = ptr8(_CORNERS)
    sign = 1
    sign <<= 31
    up = 32 if sign + sign else 0
    scalars = code[3]
    block = (_WORDS - scalars) // code[4]
    frame = ptr16(uint(frame) + 2 * first)
    again = v
    done = 0
    while done < pixels:
        if block > pixels - done:
            block = pixels - done
        at = again
        while at < size:
            step = ptr8(uint(code) + at)
            at += 5
            operation = step[0]
            to = ptr32(memory + 4 * step[1])
            stop = uint(to) + block * stride
            if step[1] < scalars:
                stop = uint(to) + 4
                again = at
            a = ptr32(memory + 4 * step[2])
            b = ptr32(memory + 4 * step[3])
            c = ptr32(memory + 4 * step[4])
            a_stride = ((scalars - 1 - step[2]) >> 8) & stride
            b_stride = ((scalars - 1 - step[3]) >> 8) & stride
            c_stride = ((scalars - 1 - step[4]) >> 8) & stride

            if operation >= _SCALE:
                w = b[0] << up
                down = operation - _SCALE + up
                while stop > uint(to):
                    to[0] = ((a[0] * w) >> down) + c[0]
                    to = ptr32(uint(to) + stride)
                    a = ptr32(uint(a) + a_stride)
                    c = ptr32(uint(c) + c_stride)
            elif operation <= _MASK:
                if operation <= _INDEX:
                    # The value counts up along a row. At the row's end, x starts again and y moves
                    # on.
                    row = done // width
                    left = width - done + row * width
                    down = 14
                    along = onward = 0
                    if operation == _X:
                        along = _LOW_BITS // (width - 1) + 1 if width > 1 else 0
                        onward = 0 - along * width
                        v = along * (width - left)
                    elif operation == _Y:
                        if pixels > width:
                            onward = _LOW_BITS // ((pixels - 1) // width) + 1
                        v = onward * row
                    else:
                        v = done
                        along = 1
                        down = 0
                    while stop > uint(to):
                        to[0] = v >> down
                        v += along
                        left -= 1
                        if not left:
                            left = width
                            v += onward
                        to = ptr32(uint(to) + stride)
                elif operation == _ADD:
                    while stop > uint(to):
                        to[0] = a[0] + b[0]
                        to = ptr32(uint(to) + stride)
                        a = ptr32(uint(a) + a_stride)
                        b = ptr32(uint(b) + b_stride)
                elif operation == _SUBTRACT:
                    while stop > uint(to):
                        to[0] = a[0] - b[0]
                        to = ptr32(uint(to) + stride)
                        a = ptr32(uint(a) + a_stride)
                        b = ptr32(uint(b) + b_stride)
                elif operation == _DIM:
                    while stop > uint(to):
                        v = b[0] >> 1
                        to[0] = ((a[0] >> 1) * v) >> 14
                        to = ptr32(uint(to) + stride)
                        a = ptr32(uint(a) + a_stride)
                        b = ptr32(uint(b) + b_stride)
                elif operation == _MULTIPLY:
                    down = up + 16
                    while stop > uint(to):
                        w = b[0]
                        low = a[0] & 65535
                        v = (((w & 65535) * low) >> 16) & 65535
                        v = ((w << up) >> down) * low + v
                        to[0] = ((a[0] << up) >> down) * w + v
                        to = ptr32(uint(to) + stride)
                        a = ptr32(uint(a) + a_stride)
                        b = ptr32(uint(b) + b_stride)
                else:
                    v = b[0]
                    while stop > uint(to):
                        to[0] = a[0] & v
                        to = ptr32(uint(to) + stride)
                        a = ptr32(uint(a) + a_stride)
            elif operation <= _CLAMP:
                if operation == _WAVE:
                    while stop > uint(to):
                        pair = ptr16(((a[0] >> 7) & 510) + uint(sines))
                        v = pair[0]
                        w = a[0] & 255
                        to[0] = (((pair[1] - v) * w) >> 8) + v
                        to = ptr32(uint(to) + stride)
                        a = ptr32(uint(a) + a_stride)
                elif operation == _TRIANGLE:
                    while stop > uint(to):
                        v = a[0] & 65535
                        if v & 32768:
                            v = _ONE - v
                        to[0] = v + v
                        to = ptr32(uint(to) + stride)
                        a = ptr32(uint(a) + a_stride)
                elif operation == _ABS:
                    while stop > uint(to):
                        v = a[0]
                        if v & sign:
                            v = 0 - v
                        to[0] = v
                        to = ptr32(uint(to) + stride)
                        a = ptr32(uint(a) + a_stride)
                elif operation == _LESS:
                    while stop > uint(to):
                        to[0] = ((a[0] - b[0]) >> 15) & _ONE
                        to = ptr32(uint(to) + stride)
                        a = ptr32(uint(a) + a_stride)
                        b = ptr32(uint(b) + b_stride)
                elif operation == _CHOOSE:
                    while stop > uint(to):
                        to[0] = b[0] if a[0] else c[0]
                        to = ptr32(uint(to) + stride)
                        a = ptr32(uint(a) + a_stride)
                        b = ptr32(uint(b) + b_stride)
                        c = ptr32(uint(c) + c_stride)
                elif operation == _CLAMP:
                    while stop > uint(to):
                        v = a[0]
                        if v >> 16:
                            v = 0 if v & sign else _ONE
                        to[0] = v
                        to = ptr32(uint(to) + stride)
                        a = ptr32(uint(a) + a_stride)
                else:
                    w = 0 if operation == _MIN else sign
                    while stop > uint(to):
                        v = b[0]
                        if ((a[0] - v) ^ w) & sign:
                            v = a[0]
                        to[0] = v
                        to = ptr32(uint(to) + stride)
                        a = ptr32(uint(a) + a_stride)
                        b = ptr32(uint(b) + b_stride)
            elif operation == _RANDOM:
                while stop > uint(to):
                    v = b[0] * 0x2C9277B5 + a[0]
                    v = (((v >> 16) & 65535) ^ v) * 0x21F0AAAD
                    v = (((v >> 15) & 131071) ^ v) * 0x335A2D97
                    to[0] = (v >> 16) & 65535
                    to = ptr32(uint(to) + stride)
                    a = ptr32(uint(a) + a_stride)
                    b = ptr32(uint(b) + b_stride)
            elif operation <= _NOISE_3:
                # A share is the place within a cell, eased by 3v² - 2v³, and has 14 bits. A blend
                # of corners has 22.
                has_y = operation - _NOISE_1
                has_z = has_y >> 1
                y_share = z_share = 0
                while stop > uint(to):
                    v = (a[0] >> 2) & 16383
                    share = (((v * v) >> 12) * (24576 - v)) >> 15
                    w = a[0] >> 16
                    if has_y:
                        v = (b[0] >> 2) & 16383
                        y_share = (((v * v) >> 12) * (24576 - v)) >> 15
                        w = (b[0] >> 16) * _NEXT_Y + w
                        b = ptr32(uint(b) + b_stride)
                        if has_z:
                            v = (c[0] >> 2) & 16383
                            z_share = (((v * v) >> 12) * (24576 - v)) >> 15
                            w = (c[0] >> 16) * _NEXT_Z + w
                            c = ptr32(uint(c) + c_stride)
                    cell = ptr8((w & 511) + uint(corners))
                    rest = 16384 - share
                    v = cell[0] * rest
                    v = cell[1] * share + v
                    if has_y:
                        w = cell[_NEXT_Y] * rest + cell[_NEXT_Y + 1] * share
                        v = ((((w - v) >> 6) * y_share) >> 8) + v
                        if has_z:
                            low = cell[_NEXT_Z] * rest + cell[_NEXT_Z + 1] * share
                            w = cell[_NEXT_Z + _NEXT_Y] * rest + cell[_NEXT_Z + _NEXT_Y + 1] * share
                            w = ((((w - low) >> 6) * y_share) >> 8) + low
                            v = ((((w - v) >> 6) * z_share) >> 8) + v
                    to[0] = (v * 257 + 16383) >> 14
                    to = ptr32(uint(to) + stride)
                    a = ptr32(uint(a) + a_stride)
            elif operation <= _LIMITED_PRODUCT:
                while stop > uint(to):
                    v = a[0]
                    w = b[0]
                    is_negative = (v ^ w) & sign
                    v = (0 - v if v & sign else v) & _LOW_BITS
                    w = (0 - w if w & sign else w) & _LOW_BITS
                    if operation == _LIMITED_PRODUCT:
                        if (v >> 16) * (w >> 16) >= 16000:
                            v = _LIMIT
                        else:
                            low = v & 65535
                            v = (v >> 16) * w + (w >> 16) * low + (((w & 65535) * (low >> 1)) >> 15)
                    elif w:
                        low = v // w
                        if low >= 16000:
                            v = _LIMIT
                        else:
                            # This is long division, one byte at a time.
                            v -= low * w
                            if w >> 23:
                                v >>= 7
                                w >>= 7
                            v <<= 8
                            rest = v // w
                            v = ((v - rest * w) << 8) // w + (((low << 8) + rest) << 8)
                    else:
                        v = 0
                    if v > _LIMIT:
                        v = _LIMIT
                    to[0] = 0 - v if is_negative else v
                    to = ptr32(uint(to) + stride)
                    a = ptr32(uint(a) + a_stride)
                    b = ptr32(uint(b) + b_stride)
            elif operation == _ROOT:
                # The number is scaled by powers of four until it has 29 or 30 bits. A straight line
                # gives a first guess at the root, and two of Newton's steps refine it.
                while stop > uint(to):
                    v = a[0]
                    if v >> 30:
                        v = 0
                    if v:
                        down = 0
                        while not v >> 22:
                            v <<= 8
                            down += 4
                        if not v >> 26:
                            v <<= 4
                            down += 2
                        if not v >> 28:
                            v <<= 2
                            down += 1
                        w = (v >> 18) * 5 + 12000
                        w = (v // w + w) >> 1
                        v = ((v // w + w) << 7) >> down
                    to[0] = v
                    to = ptr32(uint(to) + stride)
                    a = ptr32(uint(a) + a_stride)
            elif operation == _MODULO:
                while stop > uint(to):
                    v = (b[0] << up) >> up
                    # Dividing the lowest number by -1 would trap on some processors, so -1 gives 0,
                    # as 0 does.
                    to[0] = ((a[0] << up) >> up) % v if (v + 1) >> 1 else 0
                    to = ptr32(uint(to) + stride)
                    a = ptr32(uint(a) + a_stride)
                    b = ptr32(uint(b) + b_stride)
            elif operation == _CLOCK:
                # The first pass multiplies the 64-bit milliseconds by the 64-bit rate in a and b,
                # and keeps bits 32 to 63. If c is not 0, a second pass takes that fraction of c.
                ms = ptr32(memory + 0)
                v = ms[0]
                w = b[0]
                onward = v * a[0] + ms[1] * w
                left = c[0]
                while True:
                    rest = (w >> 16) & 65535
                    row = (v >> 16) & 65535
                    v &= 65535
                    w &= 65535
                    low = (((v * w) >> 16) & 65535) + row * w
                    v = v * rest + (low & 65535)
                    v = ((v >> 16) & 65535) + ((low >> 16) & 65535) + row * rest + onward
                    if not left:
                        break
                    v += 1  # Rounding up keeps it from lagging behind a clock that wraps.
                    w = left
                    left = onward = 0
                to[0] = v
            else:
                # The last step writes the colour. Values are clamped, except for a hue, which
                # wraps. A palette's value has only 15 bits.
                w = 0 if operation == _HSV else -1
                down = 1 if operation == _PALETTE else 0
                stop_frame = uint(frame) + 6 * block
                while stop_frame > uint(frame):
                    v = a[0]
                    if (v >> 16) & w:
                        v = 0 if v & sign else 65535
                    frame[0] = v
                    v = b[0]
                    if v >> 16:
                        v = 0 if v & sign else 65535
                    frame[1] = v >> down
                    if not down:
                        v = c[0]
                        if v >> 16:
                            v = 0 if v & sign else 65535
                        frame[2] = v
                        c = ptr32(uint(c) + c_stride)
                    frame = ptr16(uint(frame) + 6)
                    a = ptr32(uint(a) + a_stride)
                    b = ptr32(uint(b) + b_stride)
        done += block
