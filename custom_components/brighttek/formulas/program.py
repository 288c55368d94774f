"""Laying values out as a program. Bridges store programs, so a change needs a new VERSION.

    5 bytes     the version, and the numbers of constants, input terms, scalars and slots
    4 each      the constants, little-endian
    17 each     the input terms: 0 for `a` or 1 for `b`, then a factor and an offset of 64 bits
    5 each      the steps: an operation, and the addresses of its result and three operands

The first addresses are scalars: the time's two words, `n`, `intensity`, the constants, the terms,
and the results of the steps that run once a frame. The slots follow, which each pixel has for
itself. The last step is the colour.
"""

import struct
from dataclasses import dataclass

from .errors import FormulaError, Place
from .operations import COSTS, Operation
from .values import Constant, Given, InputTerm, Value

VERSION = 1
MOST_BYTES = 768
MOST_COST = 4000
_MOST_SCALARS = 192
_MOST_SLOTS = 16
_GIVEN = 4


@dataclass(frozen=True)
class Program:
    """A compiled formula."""

    code: bytes
    cost: int  # This estimates the Xtensa instructions for each pixel of a whole frame.
    inputs: frozenset[str]


def _in_order(last: Value) -> list[Value]:
    """Return all that a value needs, each after its operands."""
    ordered: dict[Value, None] = {}
    waiting = [last]
    while waiting:
        if missing := [each for each in waiting[-1].operands if each not in ordered]:
            waiting.append(missing[0])
        else:
            ordered[waiting.pop()] = None
    return list(ordered)


def _slots(steps: list[Value]) -> dict[Value, int]:
    """Give each step a slot whose value is no longer needed."""
    last_use = {operand: at for at, step in enumerate(steps) for operand in step.operands}
    slots: dict[Value, int] = {}
    for at, step in enumerate(steps):
        taken = {slot for value, slot in slots.items() if last_use[value] > at}
        slots[step] = min(set(range(len(taken) + 1)) - taken)
    return slots


def assemble(colour: Value, inputs: frozenset[str], place: Place) -> Program:
    """Return the program that ends in a colour. Going over a limit is reported at `place`."""
    values = _in_order(colour)
    constants = {v: v.source for v in values if isinstance(v.source, Constant)}
    terms = {v: v.source for v in values if isinstance(v.source, InputTerm)}
    steps = {v: v.source for v in values if isinstance(v.source, Operation)}
    once = [step for step in steps if not step.varies and step is not colour]
    each = [step for step in steps if step.varies or step is colour]
    cost = sum(COSTS[steps[step]] for step in each)
    if cost > MOST_COST:
        raise FormulaError(place, "too_costly", cost=cost, limit=MOST_COST)

    addresses = {v: v.source.address for v in values if isinstance(v.source, Given)}
    addresses |= {value: at for at, value in enumerate([*constants, *terms, *once], _GIVEN)}
    scalars = _GIVEN + len(constants) + len(terms) + len(once)
    slots = _slots(each)
    addresses |= {step: scalars + slot for step, slot in slots.items()}
    slot_count = max(slots.values()) + 1
    if scalars > _MOST_SCALARS or slot_count > _MOST_SLOTS:
        raise FormulaError(place, "too_large")

    code = bytes((VERSION, len(constants), len(terms), scalars, slot_count))
    code += b"".join(struct.pack("<i", *constant) for constant in constants.values())
    code += b"".join(struct.pack("<Bqq", *term) for term in terms.values())
    for step in (*once, *each):
        used = [addresses[value] for value in (step, *step.operands)]
        code += bytes((steps[step] + step.shift, *used)).ljust(5, b"\0")
    if len(code) > MOST_BYTES:
        raise FormulaError(place, "too_large")
    return Program(code, cost, inputs)
