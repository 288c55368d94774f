"""Effects made of many small lights.

They keep no state. Each pixel, or stretch of pixels, works out a random-looking number, its `luck`,
from its place and the time.
"""

import micropython

from .tables import NOISE, WAVE


@micropython.viper
def twinkle(frame: ptr16, i: int, end: int, time: int, amount: int) -> object:
    """Stars swell and fade, each at its own pace; `amount` is how many are out."""
    wave = ptr16(WAVE)
    noise = ptr8(NOISE)
    seed = 1
    while i < end:
        seed = ((seed - 32768) * 25173 + 46617) & 65535
        clock = ((time >> 2) * (2 + (seed >> 14)) + (seed << 3)) >> 3
        luck = noise[((clock >> 8) + (seed >> 5)) & 255]
        frame[i] = luck * 9001
        frame[i + 1] = wave[clock & 255] if luck < 40 + ((amount * 3) >> 2) else 0
        i += 3


@micropython.viper
def sparkle(frame: ptr16, i: int, end: int, time: int, amount: int) -> object:
    """Glints flare on a dim ground and die within a quarter second; `amount` is how often."""
    noise = ptr8(NOISE)
    chance = 4 + (amount >> 3)
    seed = 1
    while i < end:
        seed = ((seed - 32768) * 25173 + 46617) & 65535
        clock = time + seed
        luck = noise[((clock >> 8) + noise[((clock >> 13) + (seed >> 3)) & 255]) & 255]
        frame[i] = seed
        frame[i + 1] = 32767 - (clock & 255) * 84 if luck < chance else 11264
        i += 3


@micropython.viper
def fairy_lights(frame: ptr16, i: int, end: int, time: int, amount: int) -> object:
    """Bulbs in five colours, with dark wire between, glow in turn; `amount` is their spacing."""
    wave = ptr16(WAVE)
    spacing = 1 + (amount >> 6)
    until_bulb = colour = 0
    while i < end:
        if until_bulb:
            frame[i] = 0
            frame[i + 1] = 0
            until_bulb -= 1
        else:
            frame[i] = colour * 16383
            frame[i + 1] = 12287 + ((wave[((time >> 4) + colour * 102) & 255] * 5) >> 3)
            colour = colour + 1 if colour < 4 else 0
            until_bulb = spacing
        i += 3


@micropython.viper
def fireflies(frame: ptr16, i: int, end: int, time: int, amount: int) -> object:
    """One fly in every 12 pixels wanders about and glows now and then; `amount` is its size."""
    wave = ptr16(WAVE)
    noise = ptr8(NOISE)
    fall = 16000 // (amount + 160)
    fly = left = offset = glow = luck = 0
    while i < end:
        if not left:
            left = 12
            luck = noise[fly & 255]
            at = (((time >> 5) * (4 + (luck & 3)) + (luck << 4)) >> 2) & 255
            offset = 0 - ((wave[at] * 9) >> 7) - 128
            glow = wave[(((time >> 4) * (5 + (luck >> 6)) + luck * 29) >> 3) & 255]
            fly += 1
        value = 32767 - (offset if offset > 0 else 0 - offset) * fall
        frame[i] = luck << 8
        frame[i + 1] = (value * glow) >> 15 if value > 0 else 0
        offset += 256
        left -= 1
        i += 3


@micropython.viper
def rain(frame: ptr16, i: int, end: int, time: int, amount: int) -> object:
    """Drops run towards the first pixel in a slow and a fast layer; `amount` is how many."""
    noise = ptr8(NOISE)
    chance = 50 + (amount >> 1)
    slow = (time * 3) & 0xFFFFF
    fast = ((time << 3) + 77777) & 0xFFFFF
    while i < end:
        value = 0
        if noise[(slow >> 11) & 255] < chance:
            place = slow & 2047
            value = place * 70 if place < 256 else (2047 - place) * 10
        if noise[(fast >> 12) & 255] < chance:
            place = fast & 4095
            place = place << 7 if place < 256 else 32767 - ((place - 256) << 4)
            if place > value:
                value = place
        frame[i] = value << 1
        frame[i + 1] = value if value > 3000 else 3000
        slow += 256
        fast += 256
        i += 3


@micropython.viper
def ripple(frame: ptr16, i: int, end: int, time: int, amount: int) -> object:
    """In every 32 pixels a drop lands and its two crests run apart; `amount` is their width."""
    noise = ptr8(NOISE)
    fall = 12000 // (amount + 130)
    pond = left = offset = radius = strength = luck = 0
    while i < end:
        if not left:
            left = 32
            clock = time + (noise[pond & 255] << 3)
            luck = noise[((clock >> 11) + pond * 7) & 255]
            offset = -3072 - (luck << 3)
            radius = ((clock & 2047) * 3) >> 1
            strength = 2047 - (clock & 2047)
            pond += 1
        gap = (offset if offset > 0 else 0 - offset) - radius
        value = 26000 - (gap if gap > 0 else 0 - gap) * fall
        value = (value * strength) >> 11 if value > 0 else 0
        frame[i] = (value * (128 + (luck >> 1)) * 5) >> 9
        frame[i + 1] = 6700 + value
        offset += 256
        left -= 1
        i += 3
