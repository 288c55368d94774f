"""Turning a formula's rgb() and hsv() into light, as `Calibration.pixel` does for one colour."""

from array import array

import micropython
from micropython import const

from .colour import DIMMEST, FULL

_CURVE_BYTES = const(66)
_IS_RAW = const(99)
# These have two bits for each sixth of the hue circle. The first names the channel that is at full
# duty there, and the second names the channel that rises or falls.
_FULL_CHANNELS = const(0b00_10_10_01_01_00)
_MOVING_CHANNELS = const(0b10_00_01_10_00_01)


def curves(gains: "list[int] | None") -> "array[int]":
    """Return each channel's 15-bit duty at 33 steps of sRGB, then whether the chain is raw."""
    table = array("H", bytes(2 * _IS_RAW + 2))
    for at in range(_IS_RAW):
        value = at % 33 / 32
        if gains:
            value = value / 12.92 if value <= 0.04045 else ((value + 0.055) / 1.055) ** 2.4
            value *= gains[at // 33] / max(gains)
        table[at] = round(32767 * value)
    table[_IS_RAW] = not gains
    return table


@micropython.viper
def expose(frame: ptr16, source: ptr16, i: int, end: int, light: ptr32, is_hsv: int) -> object:
    """Turn 16-bit sRGB, or HSV, into light at the brightness. `source` is from `curves`.

    The hue is brought to full duty, and the depth, which is the highest channel, is a lightness.
    """
    level = light[0]
    is_raw = source[_IS_RAW]
    table = uint(source)
    stop = uint(frame) + 2 * end
    frame = ptr16(uint(frame) + 2 * i)
    while stop > uint(frame):
        depth = frame[2]
        if is_hsv:
            hue = frame[0] * 6
            least = 65535 - frame[1]
            ramp = (((hue & 65535) >> 1) * frame[1]) >> 15
            frame[0] = least
            frame[1] = least
            frame[2] = least
            sixth = (hue >> 15) & 14
            frame[(_FULL_CHANNELS >> sixth) & 3] = 65535
            frame[(_MOVING_CHANNELS >> sixth) & 3] = 65535 - ramp if sixth & 2 else least + ramp
            scale = 16384
        else:
            if frame[0] > depth:
                depth = frame[0]
            if frame[1] > depth:
                depth = frame[1]
            scale = 0x3FFFFFFF // (depth | 1)
        at = frame[0] * scale
        source = ptr16((at >> 25) * 2 + table)
        red = (((source[1] - source[0]) * ((at >> 14) & 2047)) >> 11) + source[0]
        at = frame[1] * scale
        source = ptr16((at >> 25) * 2 + _CURVE_BYTES + table)
        green = (((source[1] - source[0]) * ((at >> 14) & 2047)) >> 11) + source[0]
        at = frame[2] * scale
        source = ptr16((at >> 25) * 2 + 2 * _CURVE_BYTES + table)
        blue = (((source[1] - source[0]) * ((at >> 14) & 2047)) >> 11) + source[0]
        most = red if red else 1
        if green > most:
            most = green
        if blue > most:
            most = blue
        # This is colour.luminance, but it fades to black below one 8-bit step.
        if not is_raw and depth >> 8:
            at = (((depth + 1) * (FULL - DIMMEST)) >> 16) + DIMMEST
            if at < 2621:
                depth = (at * 7255) >> 15
            else:
                at = ((at + 5243) * 28248) >> 15
                depth = (((at * at) >> 14) * at) >> 15
                if depth > 65520:
                    depth = 65535
        scale = ((((depth * level) >> 15) << 15) + most - 1) // most
        frame[0] = (red * scale) >> 15
        frame[1] = (green * scale) >> 15
        frame[2] = (blue * scale) >> 15
        frame = ptr16(uint(frame) + 6)
