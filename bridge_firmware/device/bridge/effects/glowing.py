"""Effects that fill the chain with slowly changing light."""

import micropython

from .tables import NOISE, WAVE


@micropython.viper
def breathe(frame: ptr16, i: int, end: int, time: int, amount: int) -> object:
    """All pixels swell and sink every 4 s; `amount` is how deep."""
    x = (time << 3) & 32767
    x = (32767 - x) << 1 if x > 16383 else x << 1
    sunk = (((x * x) >> 15) * (49152 - x)) >> 14
    value = 32767 - ((sunk * (127 + (amount >> 1))) >> 8)
    while i < end:
        frame[i] = time
        frame[i + 1] = value
        i += 3


@micropython.viper
def colour_loop(frame: ptr16, i: int, end: int, time: int, amount: int) -> object:
    """One colour goes round the palette in 16 s. Past half `amount`, the far end lags behind."""
    index = (time & 16383) << 10
    lag = ((amount - 128) << 16) // (end - i) if amount > 128 else 0
    while i < end:
        frame[i] = index >> 8
        frame[i + 1] = 32767
        index -= lag
        i += 3


@micropython.viper
def gradient(frame: ptr16, i: int, end: int, time: int, amount: int) -> object:
    """The palette spans the chain at half `amount`. Less shows its start; more folds it back."""
    step = ((amount + 1) << 17) // ((end - i) // 3 - 1 if end - i > 3 else 1)
    place = 0
    while i < end:
        index = place >> 8
        frame[i] = index if index < 65536 else (131071 - index if index < 131072 else 0)
        frame[i + 1] = 32767
        place += step
        i += 3


@micropython.viper
def sunrise(frame: ptr16, i: int, end: int, time: int, amount: int) -> object:
    """Day spreads from the middle in 4 minutes, and stays; `amount` is how far the ends lag."""
    day = time >> 2 if time < 262144 else 65535
    lag = ((65535 - day) * amount) >> 8
    pixels = (end - i) // 3
    step = (lag << 8) // pixels
    offset = 0 - ((step * (pixels - 1)) >> 1)
    while i < end:
        height = day - ((offset if offset > 0 else 0 - offset) >> 8)
        frame[i] = height if height > 0 else 0
        frame[i + 1] = ((height + 8192 if height > -8192 else 0) * 7) >> 4
        offset += step
        i += 3


@micropython.viper
def candle(frame: ptr16, i: int, end: int, time: int, amount: int) -> object:
    """A flame every 16 pixels or so flickers in a draught that all share; `amount` is how much."""
    noise = ptr8(NOISE)
    at = (time >> 9) & 255
    draught = ((noise[at] << 9) + (noise[at + 1] - noise[at]) * (time & 511)) >> 1
    moment = time >> 7
    mix = time & 127
    place = right = left = 0
    while i < end:
        if not place & 15:
            # Every 16 pixels, take the next flame's strength at this moment.
            left = right
            at = (moment + place * 5) & 255
            right = (noise[at] << 7) + (noise[at + 1] - noise[at]) * mix
            if not place:
                left = right
        dip = (draught >> 1) + left + (((right - left) * (place & 15)) >> 4)
        dip = (dip * (amount + 32)) >> 9
        frame[i] = 65535 - ((dip * 7) >> 2)
        frame[i + 1] = 32767 - ((dip * 3) >> 2)
        place += 1
        i += 3


@micropython.viper
def fire(frame: ptr16, i: int, end: int, time: int, amount: int) -> object:
    """Two layers of noise rise from the first pixel and cool; `amount` is the flames' height."""
    noise = ptr8(NOISE)
    pixels = (end - i) // 3
    step = 600000 // pixels + 256
    cooling = ((420 - amount) << 15) // pixels
    warmth = 36000 << 8
    risen = ((time * 7) >> 3) & 65535
    slow = (0 - risen) << 8
    risen = (time * 3) & 65535
    fast = (0 - risen) << 8
    while i < end:
        at = (slow >> 16) & 255
        heat = ((noise[at] << 8) + (noise[at + 1] - noise[at]) * ((slow >> 8) & 255)) >> 1
        at = (fast >> 16) & 255
        heat += ((noise[at] << 8) + (noise[at + 1] - noise[at]) * ((fast >> 8) & 255)) >> 2
        heat += (warmth >> 8) - 14000
        heat = 0 if heat < 0 else (heat if heat < 65535 else 65535)
        frame[i] = heat
        frame[i + 1] = heat if heat < 32767 else 32767
        warmth -= cooling
        slow += step
        fast += step << 1
        i += 3


@micropython.viper
def lava(frame: ptr16, i: int, end: int, time: int, amount: int) -> object:
    """Hot blobs drift both ways through dim ground, and merge; `amount` is how many."""
    wave = ptr16(WAVE)
    step = 300 + amount * 8
    up = (time * 3) & 65535
    down = 0 - ((time << 1) & 65535)
    while i < end:
        heat = (wave[(up >> 8) & 255] + wave[(down >> 8) & 255]) >> 1
        heat = (heat * heat) >> 14
        frame[i] = heat
        frame[i + 1] = 22000 + (heat >> 3)
        up += step
        down += (step * 5) >> 3
        i += 3


@micropython.viper
def aurora(frame: ptr16, i: int, end: int, time: int, amount: int) -> object:
    """Curtains sway over the dark, with colours that drift through them; `amount` is how many."""
    wave = ptr16(WAVE)
    step = 500 + amount * 7
    curtain = (time * 3) & 65535
    sway = (time * 7) & 65535
    hue = (time << 1) & 65535
    while i < end:
        fold = wave[(sway >> 8) & 255]
        glow = wave[((curtain + (fold >> 1)) >> 8) & 255]
        tone = wave[(hue >> 8) & 255]
        frame[i] = (tone * tone) >> 14
        frame[i + 1] = 4000 + ((glow * (28000 - (fold >> 2))) >> 15)
        curtain += step
        sway -= step + 333
        hue += 410
        i += 3


@micropython.viper
def ocean(frame: ptr16, i: int, end: int, time: int, amount: int) -> object:
    """A swell and two smaller waves cross, and foam where they meet; `amount` is how rough."""
    wave = ptr16(WAVE)
    swell = 0 - ((time * 9) & 65535)
    chop = (time * 13) & 65535
    ripple = 0 - ((time * 23) & 65535)
    rough = 200 + (amount >> 1)
    while i < end:
        height = wave[(swell >> 8) & 255] + (wave[(chop >> 8) & 255] >> 1)
        height += wave[(ripple >> 8) & 255] >> 2
        frame[i] = ((((height >> 1) * (height >> 1)) >> 14) * rough) >> 8
        frame[i + 1] = 18000 + (height >> 2)
        swell += 1300
        chop += 2900
        ripple += 6100
        i += 3


@micropython.viper
def plasma(frame: ptr16, i: int, end: int, time: int, amount: int) -> object:
    """Two waves bend a third, which sweeps the whole palette; `amount` is how fine."""
    wave = ptr16(WAVE)
    step = 200 + amount * 5
    first = (time * 6) & 65535
    second = (time * 11) & 65535
    shift = (time << 2) & 65535
    while i < end:
        place = (wave[(first >> 8) & 255] + wave[(second >> 8) & 255] + shift) & 65535
        frame[i] = place << 1 if place < 32768 else (65535 - place) << 1
        frame[i + 1] = 32767
        first += step
        second -= step + (step >> 1)
        i += 3
