"""Small pictures of what users have made. Drawing takes too long for the event loop."""

import base64
import functools
import io
import itertools
import math
import struct
from collections.abc import Iterable, Sequence

from PIL import Image

from ..formulas.sketch import Sketch
from ..leds.catalogue import Part
from ..leds.colour import on_screen

# These repeat the firmware's palettes, as evenly spaced colours.
PALETTES = {
    "Aurora": "00ff70 00e0b0 0080ff 9040ff ff50c0",
    "Candlelight": "ff7408 ff9420 ffb448",
    "Candy": "ff0020 ffffff",
    "Dawn": "ff1000 ff4800 ff8a28 ffc07a ffe8d0",
    "Festive": "ff0010 ffa000 00ff30 0060ff ff30c0",
    "Fire": "ff0800 ff3000 ff7000 ffb020 ffe490",
    "Forest": "00b030 60e000 d0ff20",
    "Ice": "2050ff 60b8ff ffffff",
    "Lava": "500050 a00030 ff1800 ff6000 ffa010",
    "Neon": "ff0090 8000ff 0060ff 00ffe0 ffe000",
    "Ocean": "0018d0 0058ff 00a8ff 00e8e0 d0fff8",
    "Pastel": "ff90b0 ffd090 a0ffb0 90d0ff d0a0ff",
    "Rainbow": "ff0000 ff9000 ffff00 00ff00 00ffff 0060ff 7000ff ff00c0 ff0000",
    "Starlight": "ffa040 ffe0b0 c8dcff",
    "Sunset": "ffb020 ff5010 ff1060 9010c0 3020e0",
}
_WARM_WHITE = "ffa757 ffa757"  # This stands in for a light's own colour.
_PIXELS, _MOMENTS, _SECONDS, _SIDE = 60, 32, 8, 16


def _address(colours: Iterable[Sequence[float]], width: int) -> str:
    values = bytes(round(255 * value) for colour in colours for value in colour)
    height = -(-len(values) // (3 * width))
    file = io.BytesIO()
    Image.frombytes("RGB", (width, height), values.ljust(3 * width * height, b"\0")).save(
        file, "PNG"
    )
    return f"data:image/png;base64,{base64.b64encode(file.getvalue()).decode()}"


def _shade(stops: list[bytes], place: float, value: float) -> list[float]:
    at = min(int(place * (len(stops) - 1)), len(stops) - 2)
    share = place * (len(stops) - 1) - at
    pairs = zip(stops[at], stops[at + 1], strict=True)
    return [(low + (high - low) * share) * value / 255 for low, high in pairs]


def _film() -> list[dict[str, float]]:
    return [
        {"x": i / (_PIXELS - 1), "y": 0, "i": i, "n": _PIXELS, "t": _SECONDS * row / _MOMENTS}
        for row, i in itertools.product(range(_MOMENTS), range(_PIXELS))
    ]


def _stills() -> list[dict[str, float]]:
    last = _SIDE - 1
    return [
        {"x": x / last, "y": y / last, "i": y * _SIDE + x, "n": _SIDE**2, "t": t}
        for y, t, x in itertools.product(range(_SIDE), (0, 1.25), range(_SIDE))
    ]


@functools.lru_cache(maxsize=256)
def of_formula(formula: str, palette: str, a: float, b: float) -> str:
    """Return a line from left to right as time runs down, or two moments of a matrix."""
    sketch = Sketch(formula)
    points, width = (_stills(), 2 * _SIDE) if "y" in sketch.inputs else (_film(), _PIXELS)
    colours = sketch.at([point | {"intensity": 0.5, "a": a, "b": b} for point in points])
    if not sketch.has_palette:
        return _address(colours, width)
    stops = [bytes.fromhex(stop) for stop in PALETTES.get(palette, _WARM_WHITE).split()]
    return _address((_shade(stops, *colour) for colour in colours), width)


def of_painting(words: bytes, part: Part, width: int) -> str:
    """Return a canvas's pixels as a screen shows their light."""
    primaries = list(zip(*on_screen(part), strict=True))

    def seen(duties: tuple[int, ...]) -> list[float]:
        light = [max(math.sumprod(duties, each) / 65535, 0) for each in primaries]
        return [(value / max(1, *light)) ** (1 / 2.2) for value in light]

    return _address(map(seen, struct.iter_unpack("<3H", words)), width)
