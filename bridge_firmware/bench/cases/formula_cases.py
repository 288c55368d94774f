"""The inputs of the loops that draw formulas."""

from __future__ import annotations

import struct

from ...cli.integration import formulas
from ..machine_code.loops import firmware
from .cases import LAST_TICK, Inputs, case_of
from .luck import Luck

# Together these formulas use every operation, on numbers of both signs and up to the limits.
FORMULAS = {
    "waves": "palette(noise(x * 2, t / 8), wave(x * 3 - t / 4) * triangle(y - t) * intensity)",
    "noise": "hsv(noise(i * a), noise(x * -9, y * b, t * (x + 1)), random(i, floor(t * 3)))",
    "arithmetic": """
        u = x * a - y * b
        w = (i - 40) * (u % (b - y)) + u / (x - 0.5) + (x - 0.5) * (y - 0.3) + (i + t) % 7.3
        rgb(w % 1, sqrt(abs(u)) % 1, (min(u, w) if u < y else max(u, i) + clamp(w)) % 1)
    """,
}
_MEMORY_BYTES = 4 * firmware().find("formula_machine.run").constants["_WORDS"]


def _number(luck: Luck) -> int:
    return luck.choice((-1, 1)) * luck.number(0, 16000 << 16)


def _run(luck: Luck, pixels: int, formula: str) -> Inputs:
    code = formulas.compile_formula(formula).code
    _, constants, terms = code[:3]
    given = luck.getrandbits(32), luck.number(0, 500), pixels << 16, luck.number(0, 65536)
    memory = struct.pack("<4I", *given) + code[5 : 5 + 4 * constants]
    memory += struct.pack(f"<{terms}i", *(_number(luck) for _ in range(terms)))
    first, _, words = luck.span(pixels)
    width = luck.choice((pixels, luck.number(1, 64)))
    steps = 5 + 4 * constants + 17 * terms
    frame = luck.words(words)
    return memory.ljust(_MEMORY_BYTES, b"\0"), steps, code, len(code), frame, first, pixels, width


for _name, _formula in FORMULAS.items():
    case_of("formula_machine.run", f"a formula of {_name}", formula=_formula)(_run)


@case_of("formula._prepare", unit="call")
def _prepare(luck: Luck, pixels: int) -> Inputs:
    constants, terms, now = luck.number(0, 20), luck.number(0, 4), luck.number(0, LAST_TICK)
    words = [_number(luck) for _ in range(constants)]
    for _ in range(terms):
        start, target = _number(luck), _number(luck)
        gap, rest = divmod(start - target, 1024)
        words += [target, gap + 0x200000, rest, now - luck.number(0, 2000) + 20 & LAST_TICK]
    vector = [0] * 41
    for name, value in (
        ("TIME", luck.number(0, 2**28 - 1)),
        ("LAPS", luck.number(0, 20_000)),
        ("LAST", now),
        ("AMOUNT", luck.number(0, 255)),
    ):
        vector[firmware().find("_advance").constants[name]] = value
    packed = struct.pack(f"<{len(words) + 1}i", *words, 0)
    return bytes(128), packed, constants, terms, struct.pack("<41i", *vector), pixels


@case_of("expose", "hsv", is_hsv=True)
@case_of("expose", "rgb", is_hsv=False)
def _expose(luck: Luck, pixels: int, is_hsv: bool) -> Inputs:
    first, end, words = luck.span(pixels)
    is_raw = luck.random() < 0.2
    gains = [32767 if is_raw else luck.number(1000, 32767) for _ in range(3)]
    curves = [
        round(gain * (at / 32) ** (1 if is_raw else 2.2)) for gain in gains for at in range(33)
    ]
    light = struct.pack("<i", luck.number(0, 32768))
    return luck.words(words), struct.pack("<100H", *curves, is_raw), first, end, light, int(is_hsv)
