"""From the colours and brightnesses that people set to duties and lightness."""

from array import array

from ..render.layer import COOLEST, FULL, WARMEST, luminance

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Any

    from ..render.layer import Colour


def lightness(brightness: int, depth: int = 255) -> int:
    """Return the lightness of a brightness, for a colour whose largest channel is `depth`.

    The lowest is the lightness of one 8-bit step, so that every pixel of a dimmed chain is lit.
    """
    if not (brightness and depth):
        return 0
    return 1162 + (FULL - 1162) * depth // 255 * (brightness - 1) // 254


def white(kelvin: int) -> "Colour":
    """Return a colour temperature. The layer looks up its duties."""
    return 0, 0, 0, min(max(64_000_000 // kelvin, COOLEST), WARMEST)


class Calibration:
    def __init__(self, profile: "dict[str, Any]") -> None:
        self.gains = profile["gains"]  # the duties of D65 white; None for raw output
        self.whites = array("H", profile["whites"] + [0, 0, 0])

    def colour(self, rgb: "Sequence[int]") -> "tuple[Colour, int]":
        """Split an sRGB colour into its hue at full duty, and its depth from 0 to 255."""
        depth = max(rgb)
        if not (self.gains and depth):
            return (rgb[0] * 257, rgb[1] * 257, rgb[2] * 257, 0), 255 if depth else 0
        duties = []
        for i in range(3):
            value = rgb[i] / depth
            value = value / 12.92 if value <= 0.04045 else ((value + 0.055) / 1.055) ** 2.4
            duties.append(value * self.gains[i])
        scale = 65535 / max(duties)
        red, green, blue = duties
        return (round(red * scale), round(green * scale), round(blue * scale), 0), depth

    def pixel(self, rgb: "Sequence[int]") -> "list[int]":
        """Return the light that a lamp of this colour gives at full brightness."""
        colour, depth = self.colour(rgb)
        light = luminance(lightness(255, depth))
        return [colour[i] * light >> 16 for i in range(3)]
