"""What the bridge's machine can do, on 32-bit words that hold 16.16 fixed point."""

from enum import IntEnum

ONE = 1 << 16
RANGE = 16_000  # of a number, either way; twice this still fits a word
LIMIT = RANGE * ONE
NOISE_PERIOD = 512


class Operation(IntEnum):
    """Each has up to three operands: a, b and c. The numbers are part of the stored format."""

    X = 0
    Y = 1
    INDEX = 2  # a plain integer
    ADD = 3  # this, SUBTRACT, MULTIPLY and SCALE wrap
    SUBTRACT = 4
    DIM = 5  # a × b, for both from 0 to 1
    MULTIPLY = 6
    MASK = 7  # a & b, for a scalar b
    WAVE = 8
    TRIANGLE = 9
    ABS = 10
    LESS = 11
    CHOOSE = 12  # b if a else c
    MIN = 13
    MAX = 14
    CLAMP = 15  # to 0 and 1
    RANDOM = 16  # of a, with the seed b
    NOISE_1 = 17
    NOISE_2 = 18
    NOISE_3 = 19
    DIVIDE = 20  # this and the next stop at the limit
    LIMITED_PRODUCT = 21
    ROOT = 22
    MODULO = 23
    CLOCK = 24  # milliseconds × (a + b / 2³²), as a word; unless c is 0, that many 2³²nds of c
    PALETTE = 25
    RGB = 26
    HSV = 27
    SCALE = 28  # (a × b >> shift) + c, for a scalar b. The shift, up to 31, is added to this


# Xtensa instructions a pixel, as the firmware reckons them. A colour's include the rest of a frame.
COSTS = {
    Operation.X: 40,
    Operation.Y: 40,
    Operation.INDEX: 40,
    Operation.ADD: 32,
    Operation.SUBTRACT: 32,
    Operation.DIM: 44,
    Operation.MULTIPLY: 80,
    Operation.MASK: 28,
    Operation.WAVE: 64,
    Operation.TRIANGLE: 40,
    Operation.ABS: 36,
    Operation.LESS: 44,
    Operation.CHOOSE: 40,
    Operation.MIN: 44,
    Operation.MAX: 44,
    Operation.CLAMP: 36,
    Operation.RANDOM: 68,
    Operation.NOISE_1: 104,
    Operation.NOISE_2: 192,
    Operation.NOISE_3: 320,
    Operation.DIVIDE: 168,
    Operation.LIMITED_PRODUCT: 160,
    Operation.ROOT: 176,
    Operation.MODULO: 72,
    Operation.CLOCK: 252,
    Operation.PALETTE: 420,
    Operation.RGB: 620,
    Operation.HSV: 640,
    Operation.SCALE: 40,
}
