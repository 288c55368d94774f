"""Turning the colours and brightnesses that people set into duties and lightness."""

from array import array

import micropython
from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Any

    # A colour is five numbers. The first three are the red, green and blue duty of its hue. The
    # fourth is its mireds × 64, or 0 if it is not a white. The fifth is its depth, from 0 for black
    # to FULL.
    Colour = array[int]

FULL = const(32768)
# This is the lightness of one 8-bit step. Starting there keeps every pixel of a dim chain lit.
DIMMEST = const(1162)
_COOLEST = const(9846)  # This is 6500 K, in mireds × 64.
_WARMEST = const(33685)  # This is 1900 K.
_MIREDS = const(3)
_DEPTH = const(4)


@micropython.viper
def luminance(lightness: int) -> int:
    """Turn CIE lightness, 0 to FULL, into linear light, 0 to 65536."""
    if lightness >= FULL:
        return 65536
    if lightness < 2621:
        return (lightness * 7255) >> 15
    root = ((lightness + 5243) * 28248) >> 15
    return (((root * root) >> 14) * root) >> 15


@micropython.viper
def look_up(v: ptr32, colour: int, whites: ptr16) -> object:
    """Set the duties of the Colour at `v[colour]` from its mireds.

    `whites` has 16 colours at even steps of mireds from _COOLEST to _WARMEST, and a spare one.
    """
    place = (v[colour + _MIREDS] - _COOLEST) * 61440 // (_WARMEST - _COOLEST)
    at = (place >> 12) * 3
    for i in range(3):
        cooler = whites[at + i]
        v[colour + i] = cooler + (((whites[at + 3 + i] - cooler) * (place & 4095)) >> 12)


def lightness(brightness: int) -> int:
    return DIMMEST + (FULL - DIMMEST) * (brightness - 1) // 254 if brightness else 0


class Calibration:
    def __init__(self, profile: "dict[str, Any]") -> None:
        # The gains are the duties of D65 white, or None for raw output.
        self.gains = profile["gains"]
        self.whites = array("H", profile["whites"] + [0, 0, 0])

    def white(self, kelvin: int) -> "Colour":
        mireds = min(max(64_000_000 // kelvin, _COOLEST), _WARMEST)
        colour = array("i", (0, 0, 0, mireds, FULL))
        look_up(colour, 0, self.whites)
        return colour

    def colour(self, rgb: "Sequence[int]") -> "Colour":
        """Split an sRGB colour into its hue at full duty, and its depth."""
        depth = max(rgb)
        if not (self.gains and depth):
            return array("i", (rgb[0] * 257, rgb[1] * 257, rgb[2] * 257, 0, FULL))
        duties = []
        for i in range(3):
            value = rgb[i] / depth
            value = value / 12.92 if value <= 0.04045 else ((value + 0.055) / 1.055) ** 2.4
            duties.append(value * self.gains[i])
        scale = 65535 / max(duties)
        return array("i", [round(duty * scale) for duty in duties] + [0, depth * FULL // 255])

    def pixel(self, rgb: "Sequence[int]") -> "list[int]":
        return at_full_brightness(self.colour(rgb))


def at_full_brightness(colour: "Colour") -> "list[int]":
    """Return a pixel's red, green and blue as linear light."""
    light = luminance(DIMMEST + (((FULL - DIMMEST) * colour[_DEPTH]) >> 15))
    return [(colour[i] * light) >> 16 for i in range(3)]
