"""Drawing gradients and progress bars, and packing a picture for the bridge."""

import itertools
import struct
from collections.abc import Sequence

from ..text.colours import Rgb
from ..text.pixels import Picture


def _between(start: Rgb, end: Rgb, share: float) -> Rgb:
    """Mix two colours as light, so that the middle is no dimmer than the ends."""
    red, green, blue = (
        round((a**2.2 + (b**2.2 - a**2.2) * share) ** (1 / 2.2))
        for a, b in zip(start, end, strict=True)
    )
    return red, green, blue


def gradient(stops: Sequence[Rgb], count: int) -> Picture:
    """Spread colours evenly from the first pixel to the last."""
    picture = {}
    for index in range(count):
        place = index * (len(stops) - 1) / max(count - 1, 1)
        stop = min(int(place), len(stops) - 2)
        picture[index] = _between(stops[stop], stops[stop + 1], place - stop)
    return picture


def progress(percent: float, bar: Rgb, background: Rgb, count: int) -> Picture:
    """Fill a share of the pixels. The one at the tip is partly lit."""
    filled = percent * count / 100
    return {i: _between(background, bar, min(max(filled - i, 0), 1)) for i in range(count)}


def runs(picture: Picture) -> list[bytes]:
    """Return the protocol's runs: a first pixel, a count and a colour each."""
    result = []
    ordered = enumerate(sorted(picture.items()))
    # Neighbours keep the same distance between their index and their place in the order.
    for (_, rgb), run in itertools.groupby(ordered, lambda e: (e[1][0] - e[0], e[1][1])):
        places = [index for _, (index, _) in run]
        result.append(struct.pack(">HH3B", places[0], len(places), *rgb))
    return result
