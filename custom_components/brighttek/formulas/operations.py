"""What the bridge's machine can do, on 32-bit words that hold 16.16 fixed point."""

from enum import IntEnum

ONE = 1 << 16
RANGE = 16_000  # Numbers stay within this of 0, so that the sum of two still fits a word.
LIMIT = RANGE * ONE
NOISE_PERIOD = 512


class Operation(IntEnum):
    """An operation, with up to three operands a, b and c. Bridges store these numbers."""

    X = 0
    Y = 1
    INDEX = 2  # The index is a plain integer, not fixed point.
    ADD = 3  # ADD, SUBTRACT, MULTIPLY and SCALE wrap when they overflow.
    SUBTRACT = 4
    DIM = 5  # This is a × b, where both are from 0 to 1.
    MULTIPLY = 6
    MASK = 7  # This is a & b, where b is a scalar.
    WAVE = 8
    TRIANGLE = 9
    ABS = 10
    LESS = 11
    CHOOSE = 12  # This is b if a is true, and otherwise c.
    MIN = 13
    MAX = 14
    CLAMP = 15  # This holds a between 0 and 1.
    RANDOM = 16  # This is a hash of a, with the seed b.
    NOISE_1 = 17
    NOISE_2 = 18
    NOISE_3 = 19
    DIVIDE = 20  # This operation and the next stop at the limit instead of wrapping.
    LIMITED_PRODUCT = 21
    ROOT = 22
    MODULO = 23
    # This is the milliseconds × (a + b / 2³²), cut to a word. Unless c is 0, that word is then
    # taken as a fraction of 2³², and multiplied by c.
    CLOCK = 24
    PALETTE = 25
    RGB = 26
    HSV = 27
    # This is (a × b >> shift) + c, where b is a scalar. The shift, up to 31, is added to the
    # operation's number.
    SCALE = 28


# These are the Xtensa instructions for each pixel, as the firmware reckons them. The cost of a
# colour includes all the rest of a frame.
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
