"""The inputs that each loop is compared and counted on, across all that the firmware can give it.

To add a loop, write a function that draws its arguments for a size, under `@case_of("its_name")`.
An effect needs nothing: it is known by its parameters.
"""

from __future__ import annotations

import struct
from collections.abc import Callable, Iterable
from functools import partial
from typing import NamedTuple

from ..machine_code.loops import Call, Loop, Value, firmware
from .luck import Luck

# These are a loop's arguments. A dictionary among them replaces globals instead.
Inputs = tuple[Value | dict[str, Value], ...]
Draw = Callable[..., Inputs]

_FULL = 32768
LAST_TICK = 2**30 - 1
_EFFECT_PARAMETERS = ("frame", "i", "end", "time", "amount")


class Case(NamedTuple):
    """One way to call a loop."""

    loop: Loop
    variant: str
    unit: str  # A size counts this: "pixel", "byte", or "call" for a loop that takes no size.
    draw: Draw

    def __str__(self) -> str:
        return ", ".join(filter(None, (self.loop.name, self.variant)))

    def calls(self, sizes: Iterable[int]) -> list[Call]:
        """Return a call for each size, the same at every run."""
        luck = Luck(str(self))
        calls = []
        for size in sizes:
            inputs = self.draw(luck, size)
            arguments = tuple(each for each in inputs if not isinstance(each, dict))
            replaced = next((each for each in inputs if isinstance(each, dict)), {})
            calls.append(Call(self.loop, arguments, replaced))
        return calls


ALL: list[Case] = []


def case_of(
    name: str, variant: str = "", unit: str = "pixel", **fixed: object
) -> Callable[[Draw], Draw]:
    def register(draw: Draw) -> Draw:
        ALL.append(Case(firmware().find(name), variant, unit, partial(draw, **fixed)))
        return draw

    return register


def vector_of(name: str, **fields: int | Iterable[int]) -> bytes:
    """Return a loop's vector of 32-bit words. Its module's constants say where each field is."""
    words = [0] * 64
    for field, value in fields.items():
        values = [value] if isinstance(value, int) else list(value)
        at = firmware().find(name).constants[field]
        words[at : at + len(values)] = values
    return struct.pack(f"<{len(words)}i", *words)


def _effect(luck: Luck, pixels: int) -> Inputs:
    first, end, words = luck.span(pixels)
    return luck.randbytes(2 * words), first, end, luck.number(0, 2**28 - 1), luck.number(0, 255)


ALL += [
    Case(x, "", "pixel", _effect) for x in firmware().loops if x.parameters == _EFFECT_PARAMETERS
]


def any_colour(luck: Luck) -> list[int]:
    return [luck.number(0, 65535) for _ in range(3)]


def _light(luck: Luck) -> bytes:
    return struct.pack("<4i", luck.number(0, _FULL), *any_colour(luck))


@case_of("fill")
def _fill(luck: Luck, pixels: int) -> Inputs:
    first, end, words = luck.span(pixels)
    return luck.words(words), first, end, 3 * luck.number(1, 10), *any_colour(luck)


@case_of("snapshot")
def _snapshot(luck: Luck, pixels: int) -> Inputs:
    first, end, words = luck.span(pixels)
    return luck.words(words), first, luck.randbytes(words), end


@case_of("copy")
def _copy(luck: Luck, pixels: int) -> Inputs:
    first, end, words = luck.span(pixels)
    return luck.words(words), luck.words(words), first, end, _light(luck)


@case_of("shade", palette=True)
@case_of("tint")
@case_of("solid")
def _finish(luck: Luck, pixels: int, palette: bool = False) -> Inputs:
    first, end, words = luck.span(pixels)
    frame = memoryview(bytearray(luck.words(words))).cast("H")
    # An effect's values have 15 bits.
    frame[1::3] = memoryview(luck.words(words // 3, 32767)).cast("H")
    return frame.tobytes(), luck.words(17 * 3) if palette else None, first, end, _light(luck)


@case_of("encode", "measuring only", wide=False, limit="measure")
@case_of("encode", "16 bits, limited", wide=True, limit="bites")
@case_of("encode", "16 bits", wide=True, limit="clear")
@case_of("encode", "8 bits, limited", wide=False, limit="bites")
@case_of("encode", "8 bits", wide=False, limit="clear")
def _encode(luck: Luck, pixels: int, wide: bool, limit: str) -> Inputs:
    frame = luck.words(3 * pixels)
    channel_ua = [luck.number(100, 60_000) for _ in range(3)]
    duties = memoryview(frame).cast("H")
    wanted_ua = sum(sum(duties[i::3]) * channel_ua[i] for i in range(3)) // 65535
    white_ua = pixels * sum(channel_ua)
    backwards = luck.getrandbits(1)
    vector = vector_of(
        "encode",
        WIDE=wide,
        UA=channel_ua,
        PLACE=[backwards * 3 * (pixels - 1) + place for place in luck.sample(range(3), 3)],
        _REVERSED=backwards,
        _PHASE=luck.number(0, 2**22),
        _PHASE_STEP=luck.number(0, 2**23 - 1),
        _MARGIN=8 + luck.number(0, pixels // 2 + 1) * sum(channel_ua) // 255,
        WHITE=white_ua,
    )
    allowed_ua = {
        "measure": -1,
        "bites": luck.number(0, max(0, wanted_ua - 1)),
        "clear": luck.number(min(2 * wanted_ua, white_ua), white_ua),
    }
    return frame, luck.randbytes(3 * pixels << wide), 0, vector, allowed_ua[limit], 3 * pixels


@case_of("dim")
def _dim(luck: Luck, pixels: int) -> Inputs:
    first, end, words = luck.span(pixels)
    return luck.words(words), luck.number(0, 65536), first, end


@case_of("_gain", "fitting", unit="call", fitting=True)
@case_of("_gain", unit="call", fitting=False)
def _gain(luck: Luck, size: int, fitting: bool) -> Inputs:
    allowed_ua = luck.number(0, 100_000_000)
    wanted_ua = allowed_ua * luck.randint(2, 3) if fitting else luck.number(0, 2048 * 180_000)
    return luck.number(0, _FULL), luck.number(0, _FULL), allowed_ua, wanted_ua


def _mireds(luck: Luck) -> int:
    constants = firmware().find("look_up").constants
    return luck.number(constants["_COOLEST"], constants["_WARMEST"])


@case_of("luminance", unit="call")
def _luminance(luck: Luck, size: int) -> Inputs:
    return (luck.choice((luck.number(0, _FULL), luck.number(2619, 2622))),)


@case_of("look_up", unit="call")
def _look_up(luck: Luck, size: int) -> Inputs:
    return struct.pack("<6i", 0, _FULL, *any_colour(luck), _mireds(luck)), 2, luck.words(17 * 3)


def _clock(luck: Luck, now: int, running: bool = False) -> list[int]:
    duration_ms = luck.number(0, 6_553_000)
    started = now - luck.number(0, duration_ms + 1) & LAST_TICK
    return [started, duration_ms + 1 if running or luck.random() < 0.8 else 0]


@case_of("blend")
def _blend(luck: Luck, pixels: int) -> Inputs:
    first, end, words = luck.span(pixels)
    now = luck.number(0, LAST_TICK)
    clock, peak = _clock(luck, now, True), luck.number(0, _FULL)
    clock[1] -= 1  # A cross-fade's clock holds its bare length, so some of these are over.
    vector = vector_of("blend", _STARTED=clock, _PEAK=peak, _FIRST_WORD=[first, end])
    layer = vector_of("_advance", LIT=luck.number(0, _FULL))
    return luck.words(words), luck.words(words, 255)[::2], vector, layer, now


@case_of("_advance", "between whites", unit="call", white=True)
@case_of("_advance", unit="call", white=False)
def _advance(luck: Luck, size: int, white: bool) -> Inputs:
    def colour() -> list[int]:
        mireds = _mireds(luck) if white or luck.random() < 0.3 else 0
        return [*any_colour(luck), mireds, luck.number(0, _FULL)]

    now = luck.number(0, LAST_TICK)
    vector = vector_of(
        "_advance",
        _LEVEL_CLOCK=_clock(luck, now),
        _COLOUR_CLOCK=_clock(luck, now),
        _LEVEL_FROM=[luck.number(0, _FULL) for _ in range(3)],
        _COLOUR_FROM=colour(),
        _COLOUR_TO=colour(),
        _COLOUR=colour(),
        UNDIMMED=luck.getrandbits(1),
        HOLDS=luck.getrandbits(1),
        _MOVES=luck.getrandbits(1),
        TIME=luck.number(0, 2**28 - 1),
        REMAINDER=luck.number(0, 255),
        LAST=now - luck.number(0, 40_000) & LAST_TICK,
        PACE=luck.number(32, 2048),
    )
    return vector, luck.words(17 * 3), now


@case_of("_expand", unit="byte")
def _expand(luck: Luck, words: int) -> Inputs:
    size = luck.number(1, 6 * 2048)
    period = size + luck.number(1, 190)
    at = period - luck.number(1, period)
    return (
        luck.randbytes(4 * words),
        0,
        luck.randbytes(size),
        at,
        size,
        period,
        words,
        luck.words(16),
    )


@case_of("store", "16 bits", wide=1)
@case_of("store", "8 bits", wide=0)
def _store(luck: Luck, pixels: int, wide: int) -> Inputs:
    start, count = luck.choice((10, 14, 126)), 3 * pixels << wide
    overlapping, anywhere = luck.randint(-count, count), luck.number(0, 2**24) - 1_000_000
    at = luck.choice((0, 0, 0, overlapping, overlapping, anywhere, count, -count))
    return luck.words(3 * pixels), at, luck.randbytes(start + count), start, count, wide, pixels


@case_of("_xor_stream", unit="byte")
def _xor_stream(luck: Luck, size: int) -> Inputs:
    return luck.randbytes(size + 3), size, luck.number(0, 1), {"_state": luck.words(32)}


@case_of("_absorb", unit="byte")
def _absorb(luck: Luck, size: int) -> Inputs:
    total, r = ([luck.number(0, 1023) for _ in range(13)] for _ in range(2))
    limbs = struct.pack("<52i", *total, *[0] * 13, *r, *(5 * limb for limb in r))
    return limbs, luck.words(size)[:size], size, int(luck.random() < 0.9)
