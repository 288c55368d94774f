"""Effects in which a shape travels along the chain.

Most measure the chain as 0 to 2**24, so that a shape takes the same time whatever its length.
"""

import micropython

from .tables import WAVE


@micropython.viper
def rainbow(frame: ptr16, i: int, end: int, time: int, amount: int) -> object:
    """The palette scrolls by every 8 s; it spans the chain once at half `amount`."""
    step = (amount + 129) * (amount + 129) * 768 // (end - i)
    place = (0 - (time & 8191)) << 11
    while i < end:
        frame[i] = place >> 8
        frame[i + 1] = 32767
        place += step
        i += 3


@micropython.viper
def comet(frame: ptr16, i: int, end: int, time: int, amount: int) -> object:
    """A head crosses the chain every 4 s and comes round again; `amount` is its tail's length."""
    step = 0x3000000 // (end - i)
    fall = 30000 // (amount + 40)
    behind = (time & 4095) << 12
    while i < end:
        distance = behind & 0xFFFFFF
        value = 32767 - (((distance >> 8) * fall) >> 7)
        if distance < (step >> 1):
            # The head fades in as it crosses its pixel.
            value = (value * (distance // ((step >> 9) + 1))) >> 8
        frame[i] = distance >> 7
        frame[i + 1] = value if value > 0 else 0
        behind -= step
        i += 3


@micropython.viper
def scanner(frame: ptr16, i: int, end: int, time: int, amount: int) -> object:
    """An eye sweeps to and fro every 4 s, slowing at the ends; `amount` is its width."""
    wave = ptr16(WAVE)
    at = (time >> 4) & 255
    eye = ((wave[at] << 4) + (wave[(at + 1) & 255] - wave[at]) * (time & 15)) << 5
    step = 0x3000000 // (end - i)
    fall = 0x8000000 // ((amount + 24) * 40 + (step >> 9))
    reach = (32767 << 10) // fall
    offset = (step >> 1) - eye
    while i < end:
        distance = (offset if offset > 0 else 0 - offset) >> 10
        frame[i] = eye >> 8
        frame[i + 1] = 0 if distance > reach else 32767 - ((distance * fall) >> 10)
        offset += step
        i += 3


@micropython.viper
def wipe(frame: ptr16, i: int, end: int, time: int, amount: int) -> object:
    """Every 4 s a new colour is drawn over the last; `amount` softens the edge."""
    turn = (time >> 12) & 255
    old = (turn * 25088) & 65535
    new = (turn * 25088 + 25088) & 65535
    step = 0x3000000 // (end - i)
    sharpness = 2304 // (amount + 8)
    behind = (time & 4095) * 5120
    while i < end:
        # The edge is a dip in brightness, so that the colours between the two do not show.
        value = ((behind if behind > 0 else 0 - behind) >> 9) * sharpness
        frame[i] = new if behind > 0 else old
        frame[i + 1] = 16384 + value if value < 16383 else 32767
        behind -= step
        i += 3


@micropython.viper
def chase(frame: ptr16, i: int, end: int, time: int, amount: int) -> object:
    """Evenly spaced dots march along, as round a theatre's sign; `amount` is their spacing."""
    spacing = (3 + (amount >> 5)) << 8
    place = spacing - 1 - (time * 2) % spacing
    index = 0
    while i < end:
        value = 384 - place if place < (spacing >> 1) else 384 - spacing + place
        frame[i] = index
        frame[i + 1] = 0 if value < 0 else (value << 7 if value < 256 else 32767)
        place += 256
        if place >= spacing:
            place -= spacing
        index += 1024
        i += 3


@micropython.viper
def stripes(frame: ptr16, i: int, end: int, time: int, amount: int) -> object:
    """Bands of the palette's two ends slide backwards; `amount` is their width."""
    step = 32768 // (2 + (amount >> 4))
    place = (time << 4) & 65535
    while i < end:
        edge = place & 65535
        edge = ((edge if edge < 32768 else 65535 - edge) - 12288) << 3
        edge = 0 if edge < 0 else (edge if edge < 65535 else 65535)
        frame[i] = edge
        frame[i + 1] = 32767 - (edge >> 3)
        place += step
        i += 3


@micropython.viper
def heartbeat(frame: ptr16, i: int, end: int, time: int, amount: int) -> object:
    """A double beat spreads from the middle about once a second; `amount` is its strength."""
    wave = ptr16(WAVE)
    step = 0x3000000 // (end - i)
    offset = (step >> 1) - 0x800000
    rest = 20000 - amount * 60
    while i < end:
        age = (time - ((offset if offset > 0 else 0 - offset) >> 15)) & 1023
        beat = wave[age & 255] >> (age >> 8) if age < 512 else 0
        frame[i] = beat << 1
        frame[i + 1] = rest + ((beat * (32767 - rest)) >> 15)
        offset += step
        i += 3
