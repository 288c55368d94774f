"""What the LEDs are made to show, within a current.

The colour order, and on the 2020 the order of a colour's two bytes, are among the things in doubt.
So a scene either lights few enough pixels that they could all be full white, or is a grey whose
bytes are all alike.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from ..usb.board import Board
from . import pieces
from .chains import Chain

SECOND_MS = 1000
_FEW = 8
_RING_MS = 60

Colour = tuple[int, int, int]  # red, green and blue duty, to 65535


class Scene(NamedTuple):
    spans: list[tuple[int, int]]  # the pixels that are lit, each up to but without its end
    colours: Sequence[Colour]
    seconds: float  # for each colour


DARK = Scene([], [], 0)


def _few(chain: Chain, spare_ma: float) -> list[tuple[int, int]]:
    return [(0, min(_FEW, chain.pixels, int(spare_ma / chain.white_ma)))]


def primaries(chain: Chain, spare_ma: float) -> Scene:
    return Scene(_few(chain, spare_ma), [(0x8080, 0, 0), (0, 0x8080, 0), (0, 0, 0x8080)], 1.5)


def ends(chain: Chain) -> Scene:
    """Light the first and last pixel, which together draw less than one at full white."""
    return Scene([(0, 1), (chain.pixels - 1, chain.pixels)], [(0x4040,) * 3], 4)


def fade(chain: Chain, spare_ma: float) -> Scene:
    """Rise through the dimmest sixteenth, where a low byte that came first would flash."""
    return Scene(_few(chain, spare_ma), [(0, 51 * step, 0) for step in range(80)], 0.05)


def white(chain: Chain, spare_ma: float) -> tuple[Scene, float]:
    """Return the brightest white that the current allows, and what it draws."""
    lit = min(chain.pixels, int(255 * spare_ma / chain.white_ma))
    level = min(255, int(255 * spare_ma / (lit * chain.white_ma)))
    return Scene([(0, lit)], [(257 * level,) * 3], 10), lit * chain.white_ma * level / 255


def stream_rate(bit_ns: int) -> int:
    """Return I2S's frames a second: each has 64 slots, and an LED's bit takes four."""
    return 62_500_000 // bit_ns


def show(board: Board, chain: Chain, scene: Scene) -> None:
    """Play a scene, after which the chain is dark."""
    profile = chain.profile
    width = profile["bits"] // 8
    colours = b"".join(
        colour["RGB".index(channel)].to_bytes(2, "big")[:width]
        for colour in scene.colours
        for channel in profile["order"]
    )
    signal: tuple[object, ...]
    if chain.streams:
        rate = stream_rate(profile["bit_ns"])
        gap_bytes = -(-profile["reset_us"] * 125 // profile["bit_ns"])
        signal = (chain.pins, rate, rate * 8 * _RING_MS // 1000, gap_bytes)
    else:
        signal = (profile["pin"], tuple(profile["pulses_ns"]), profile["reset_us"])
    step_ms = max(1, round(scene.seconds * SECOND_MS))
    function = "show_stream" if chain.streams else "show_pulses"
    pieces.call(board, function, signal, 3 * width * chain.pixels, scene.spans, colours, step_ms)
