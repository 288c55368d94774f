"""A formula's program: checking it, following its two inputs, and drawing it.

The integration's `formulas/program.py` describes the format.
"""

from array import array
from struct import unpack_from

import micropython
from micropython import const

from ..refusal import Refusal
from .formula_machine import MEMORY, run
from .layer import AMOUNT, LAPS, LAST, TIME, WIDTH
from .paint import shade, tint

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .colour import Calibration

_VERSION = const(1)
_MOST_BYTES = const(768)
_MOST_SCALARS = const(192)
_MOST_SLOTS = const(16)
_MOST_COST = const(1000)
_GIVEN = const(4)  # Every program starts with this many scalars already set.
_HEAD_BYTES = const(5)
_TERM_BYTES = const(17)
_STEP_BYTES = const(5)
_CLOCK = const(24)
_PALETTE = const(25)
_HSV = const(27)
_SCALE = const(28)
_LAST_SCALE = const(59)
# This is what each operation costs for one pixel, in units of four Xtensa instructions. The cost of
# the three colour operations includes turning their result into light.
_COSTS = (
    b"\x0a\x0a\x0a\x08\x08\x0b\x14\x07\x10\x0a\x09\x0b\x0a\x0b\x0b\x09"
    b"\x11\x1a\x30\x50\x2a\x28\x2c\x12\x3f\x69\x9b\xa0\x0a"
)
_LIMIT = const(16000 << 16)
_GLIDE_MS = const(1024)
_TICKS = const(0x3FFFFFFF)

# A term is an input times a factor, plus an offset. Each has these four words, which follow the
# constants in a formula's `words`. The gap is how far from the target the glide began. _GAP holds
# it in units of 1024, with _NO_GAP added to keep it positive, and _GAP_REST holds the remainder.
_TARGET = const(0)
_GAP = const(1)
_GAP_REST = const(2)
_STARTED = const(3)
_TERM_WORDS = const(4)
_NO_GAP = const(0x200000)


@micropython.viper
def _prepare(memory: ptr32, words: ptr32, constants: int, terms: int, v: ptr32, n: int) -> object:
    """Set the scalars that a program starts from: the given ones, its constants and its terms."""
    memory[0] = v[TIME] + (v[LAPS] << 27)
    memory[1] = (v[LAPS] + (v[TIME] >> 27)) >> 5
    memory[2] = n << 16
    memory[3] = v[AMOUNT] * 257 + (v[AMOUNT] >> 7)
    for at in range(constants):
        memory[_GIVEN + at] = words[at]
    for term in range(terms):
        at = constants + _TERM_WORDS * term
        # A frame's tick may be a little older than the glide.
        left = 2 * _GLIDE_MS - ((v[LAST] - words[at + _STARTED] + _GLIDE_MS) & _TICKS)
        if left > _GLIDE_MS:
            left = _GLIDE_MS
        if left <= 0:
            words[at + _GAP] = _NO_GAP
            words[at + _GAP_REST] = 0
        gap = (words[at + _GAP] - _NO_GAP) * left + ((words[at + _GAP_REST] * left) >> 10)
        memory[_GIVEN + constants + term] = words[at + _TARGET] + gap


def _is_sound(code: bytes) -> bool:
    """Return whether a program stays inside the machine's memory and the cost limit."""
    if not _HEAD_BYTES < len(code) <= _MOST_BYTES or code[0] != _VERSION:
        return False
    _, constants, terms, scalars, slots = code[:_HEAD_BYTES]
    first = _HEAD_BYTES + 4 * constants + _TERM_BYTES * terms
    last = len(code) - _STEP_BYTES
    if last < first or (last - first) % _STEP_BYTES or code[last + 1] < scalars:
        return False
    if not (_GIVEN + constants + terms <= scalars <= _MOST_SCALARS and 0 < slots <= _MOST_SLOTS):
        return False
    cost = 0
    for at in range(first, len(code), _STEP_BYTES):
        operation = code[at]
        if operation > _LAST_SCALE or (_PALETTE <= operation <= _HSV) != (at == last):
            return False
        if max(code[at + 1 : at + _STEP_BYTES]) >= scalars + slots:
            return False
        if code[at + 1] >= scalars:
            cost += _COSTS[min(operation, _SCALE)]
    return cost <= _MOST_COST


class Formula:
    """A loaded formula. Only its inputs last from frame to frame, so layers can share it."""

    def __init__(self, code: bytes) -> None:
        if not _is_sound(code):
            raise Refusal("invalid", "the formula's program is damaged, or of another version")
        self.code = code
        self.targets = [0, 0]
        _, self.constants, self.terms = code[:3]
        end = _HEAD_BYTES + 4 * self.constants
        self.words = array("i", code[_HEAD_BYTES:end] + bytes(4 * _TERM_WORDS * self.terms))
        self.first = end + _TERM_BYTES * self.terms
        self.is_rgb = code[-_STEP_BYTES] != _PALETTE
        if self.is_rgb:
            from . import formula_colour

            self.colouring = formula_colour
        self.moves = self.terms > 0
        for at in range(self.first, len(code), _STEP_BYTES):
            self.moves |= code[at] == _CLOCK
        for index in (0, 1):
            self.set_input(index, 0, 0, True)

    def set_input(self, index: int, value: int, now: int, at_once: bool) -> None:
        """Start gliding the input `a` or `b` to a value, which is in 65536ths.

        The value can have any size, because only the terms that are made of it are limited.
        """
        self.targets[index] = value
        words = self.words
        for term in range(self.terms):
            at = self.first - _TERM_BYTES * (self.terms - term)
            follows, factor, offset = unpack_from("<Bqq", self.code, at)
            if follows & 1 == index:
                target = min(max(((value * factor + (1 << 31)) >> 32) + offset, -_LIMIT), _LIMIT)
                at = self.constants + _TERM_WORDS * term
                left = max(0, _GLIDE_MS - ((now - words[at + _STARTED]) & _TICKS))
                gap = ((words[at + _GAP] - _NO_GAP) << 10) + words[at + _GAP_REST]
                gap = 0 if at_once else words[at + _TARGET] + ((gap * left) >> 10) - target
                words[at : at + _TERM_WORDS] = array(
                    "i", (target, (gap >> 10) + _NO_GAP, gap & 1023, now)
                )

    def colours(self, calibration: "Calibration") -> "array[int]":
        return self.colouring.curves(calibration.gains)

    def draw(
        self, frame: bytearray, source: object, first: int, end: int, vector: "array[int]"
    ) -> None:
        code, pixels = self.code, (end - first) // 3
        _prepare(MEMORY, self.words, self.constants, self.terms, vector, pixels)
        run(MEMORY, self.first, code, len(code), frame, first, pixels, vector[WIDTH] or pixels)
        if self.is_rgb:
            is_hsv = int(code[-_STEP_BYTES] == _HSV)
            self.colouring.expose(frame, source, first, end, vector, is_hsv)
        else:
            (shade if source else tint)(frame, source, first, end, vector)
