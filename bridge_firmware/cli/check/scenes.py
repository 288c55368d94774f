"""What the LEDs are made to show, within a current.

The colour order, and on the 2020 the order of a colour's two bytes, are among the things in doubt.
So a scene either lights few enough pixels that each lit colour could be at full, or is a grey whose
bytes are all alike.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from ...simulator.chips import Chip
from ..usb.board import Board
from . import pieces
from .chains import Chain

SECOND_MS = 1000
_FEW = 8
_RING_MS = 60
UART_PIXELS = 60  # These are enough to refill the UART's FIFO, with a queue that fits any board.

Colour = tuple[int, int, int]  # These are the duties of red, green and blue, up to 65535.


class Scene(NamedTuple):
    # Each span of lit pixels has its first pixel and the one after its last.
    spans: list[tuple[int, int]]
    colours: Sequence[Colour]
    seconds: float  # Each colour shows for this long.
    # With a neighbour, the spans count pairs of pixels, and the second of each has this colour.
    neighbour: Colour | None = None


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


def carry(chain: Chain, spare_ma: float) -> Scene | None:
    """Put 0x0FFF beside 0x1000, if the current allows two pixels with any one colour at full.

    They look alike unless a word's top four bits are a gain, or its low byte comes first.
    """
    colour_ma = max(chain.profile["channel_ua"]) / 1000
    pairs = min(_FEW, chain.pixels, int(spare_ma / colour_ma)) // 2
    return Scene([(0, pairs)], [(0, 0x0FFF, 0)], 4, (0, 0x1000, 0)) if pairs else None


def white(chain: Chain, spare_ma: float) -> tuple[Scene, float]:
    """Return the brightest white that the current allows, and what it draws."""
    lit = min(chain.pixels, int(255 * spare_ma / chain.white_ma))
    level = min(255, int(255 * spare_ma / (lit * chain.white_ma)))
    return Scene([(0, lit)], [(257 * level,) * 3], 10), lit * chain.white_ma * level / 255


def stream_rate(bit_ns: int) -> int:
    """Return I2S's frames a second: each has 64 slots, and an LED's bit takes four."""
    return 62_500_000 // bit_ns


def uart_waveform(chain: Chain, model: Chip) -> tuple[int, int, dict[str, int], int]:
    """Return a chain's pin, a UART, its settings and the reset time.

    The UART is the one whose own pin this is, if there is one, because it connects in another way.
    """
    assert chain.uart
    pin = chain.pins[0]
    return pin, 2 if model.uart_mux_pins[1] == pin else 1, chain.uart, chain.profile["reset_us"]


def _on_wire(chain: Chain, colour: Colour) -> bytes:
    width, order = chain.profile["bits"] // 8, chain.profile["order"]
    return b"".join(colour["RGB".index(channel)].to_bytes(2, "big")[:width] for channel in order)


def _play(
    board: Board, function: str, waveform: object, chain: Chain, pixels: int, scene: Scene
) -> None:
    neighbour = _on_wire(chain, scene.neighbour) if scene.neighbour else b""
    colours = [_on_wire(chain, colour) + neighbour for colour in scene.colours]
    step_ms = max(1, round(scene.seconds * SECOND_MS))
    size = 3 * chain.profile["bits"] // 8 * pixels
    pieces.call(board, function, waveform, size, scene.spans, colours, step_ms)


def show(board: Board, chain: Chain, scene: Scene) -> None:
    """Play a scene, after which the chain is dark."""
    profile = chain.profile
    waveform: tuple[object, ...]
    if chain.streams:
        rate = stream_rate(profile["bit_ns"])
        gap_bytes = -(-profile["reset_us"] * 125 // profile["bit_ns"])
        waveform = (chain.pins, rate, rate * 8 * _RING_MS // 1000, gap_bytes)
    else:
        waveform = (profile["pin"], tuple(profile["pulses_ns"]), profile["reset_us"])
    function = "show_stream" if chain.streams else "show_pulses"
    _play(board, function, waveform, chain, chain.pixels, scene)


def show_by_uart(board: Board, chain: Chain, scene: Scene, model: Chip) -> None:
    """Play a scene of the first few pixels through a UART, after which they are dark."""
    _play(board, "show_characters", uart_waveform(chain, model), chain, UART_PIXELS, scene)
