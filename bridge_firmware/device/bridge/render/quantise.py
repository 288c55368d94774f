"""From a frame of linear light to the bytes on the wire, and the current that they draw.

The loops share one vector of settings. Currents are in microamps, rounded up, without the idle
current; at the layout's limits they stay below 2**30.
"""

from array import array

import micropython
from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_END = const(0)  # words in the frame
_UA = const(1)  # red, green and blue at full duty
_PLACE = const(4)  # where the first pixel's red, green and blue go on the wire
_STRIDE = const(7)  # bytes from one pixel to the next, plus 6: a reversed chain's is negative
_PHASE = const(8)  # the first pixel's rounding threshold, out of 2**23
_PHASE_STEP = const(9)


def settings(profile: "dict[str, Any]") -> "array[int]":
    """Return the vector for a chain.

    Dithering is in space only, so nothing flickers. The pixels get the thresholds 0, 1/n, 2/n, …
    in golden-ratio order: any run of neighbours averages well, the whole chain averages exactly,
    and during a fade each pixel steps one way only.
    """
    pixels = profile["pixels"]
    size = profile["bits"] >> 3
    start, stride = ((pixels - 1) * 3 * size, -3) if profile["reversed"] else (0, 3)
    places = [start + profile["order"].index(colour) * size for colour in "RGB"]
    phase = [1 << 22, 0]
    if profile["dither"]:
        hop = max(1, round(pixels * 0.382))
        while any(hop % n == 0 == pixels % n for n in range(2, hop + 1)):
            hop += 1
        phase = [(1 << 22) // pixels, (hop << 23) // pixels & 0x7FFFFF]
    return array("i", [pixels * 3] + profile["channel_ua"] + places + [stride * size + 6] + phase)


@micropython.viper
def _weigh(v: ptr32, red: int, green: int, blue: int) -> int:
    """Return the current for three sums of 16-bit duties: Σ sum × full current / 65535."""
    ua = (red >> 16) * v[_UA] + (green >> 16) * v[_UA + 1] + (blue >> 16) * v[_UA + 2]
    ua += ((red & 65535) + 1 >> 1) * v[_UA] + 32767 >> 15
    ua += ((green & 65535) + 1 >> 1) * v[_UA + 1] + 32767 >> 15
    ua += ((blue & 65535) + 1 >> 1) * v[_UA + 2] + 32767 >> 15
    return ua + (ua // 65535 + 1 if ua else 0)


@micropython.viper
def bytes_ua(data: ptr8, count: int, size: int, vector: object) -> int:
    """Return the current of the first `count` bytes, read as wire data of `size` bytes a colour."""
    v = ptr32(vector)
    red = green = blue = 0
    for at in range(count):
        duty = data[at] * (257 if size == 1 else 1 if at & 1 else 256)
        slot = at // size % 3
        if slot == v[_PLACE] // size % 3:
            red += duty
        elif slot == v[_PLACE + 1] // size % 3:
            green += duty
        else:
            blue += duty
    return int(_weigh(vector, red, green, blue))


@micropython.viper
def demand(frame: ptr16, vector: object) -> int:
    """Return the current that the frame would draw."""
    i = ptr32(vector)[_END]
    red = green = blue = 0
    while i:
        i -= 3
        red += frame[i]
        green += frame[i + 1]
        blue += frame[i + 2]
    return int(_weigh(vector, red, green, blue))


@micropython.viper
def to_8_bits(frame: ptr16, wire: ptr8, vector: object, scale: int) -> int:
    """Write frame × scale / 32768 as 3 bytes a pixel, and return the current that they draw.

    65535 × 32640 is just under 255 × 2**23, so with a threshold added the top bits are the byte,
    and 257 × n comes out as n at every threshold.
    """
    v = ptr32(vector)
    i = 0
    end = v[_END]
    scale = scale * 255 >> 8
    at = v[_PLACE]
    to_green = v[_PLACE + 1] - at
    to_blue = v[_PLACE + 2] - at
    stride = v[_STRIDE] - 6
    phase = v[_PHASE]
    step = v[_PHASE_STEP]
    red = green = blue = 0
    while i < end:
        threshold = phase | 32767
        byte = frame[i] * scale + threshold >> 23
        wire[at] = byte
        red += byte
        byte = frame[i + 1] * scale + threshold >> 23
        wire[at + to_green] = byte
        green += byte
        byte = frame[i + 2] * scale + threshold >> 23
        wire[at + to_blue] = byte
        blue += byte
        phase = phase + step & 0x7FFFFF
        at += stride
        i += 3
    return int(_weigh(vector, red * 257, green * 257, blue * 257))


@micropython.viper
def to_16_bits(frame: ptr16, wire: ptr16, vector: object, scale: int) -> int:
    """Write frame × scale / 32768 as 6 bytes a pixel, high byte first, and return their current."""
    v = ptr32(vector)
    i = 0
    end = v[_END]
    at = v[_PLACE] >> 1
    to_green = (v[_PLACE + 1] >> 1) - at
    to_blue = (v[_PLACE + 2] >> 1) - at
    stride = v[_STRIDE] - 6 >> 1
    red = green = blue = 0
    while i < end:
        word = frame[i] * scale >> 15
        wire[at] = word << 8 | word >> 8
        red += word
        word = frame[i + 1] * scale >> 15
        wire[at + to_green] = word << 8 | word >> 8
        green += word
        word = frame[i + 2] * scale >> 15
        wire[at + to_blue] = word << 8 | word >> 8
        blue += word
        at += stride
        i += 3
    return int(_weigh(vector, red, green, blue))
