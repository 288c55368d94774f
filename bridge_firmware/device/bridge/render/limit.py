"""Turning a frame of linear light into the bytes on the wire, within a current budget.

Currents are in microamps above the idle current, rounded up. At the layout's limits they stay below
2**30.
"""

from array import array

import micropython
from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

# A limiter's state is an array, its vector, so that viper can read it. These are its indices.
WIDE = const(0)  # This says whether the wire has 16 bits for each colour.
UA = const(1)  # Three words give the current of red, green and blue at full duty.
# Three words give the places of the first pixel's red, green and blue on the wire.
PLACE = const(4)
_REVERSED = const(7)
_PHASE = const(8)  # This is the first pixel's threshold for rounding up, out of 2**23.
_PHASE_STEP = const(9)
_MARGIN = const(10)  # This is the current that rounding is likely to add.
WHITE = const(11)  # This is the most that the chain can draw.
_WANTED = const(12)
_DRAWN = const(13)
_LIMITED = const(14)
_FRAMES = const(15)

_ROUNDING_UA = const(8)  # Rounding can make a dimmed frame measure this much higher than it should.


@micropython.viper
def encode(frame: ptr16, wire: ptr8, i: int, v: ptr32, allowed: int, end: int) -> int:
    """Write the frame to the wire, all channels dimmed alike until it draws at most `allowed`.

    The words from `i` up to `end` are the whole frame, unless `allowed` is negative: that just
    measures them. Returns the current. This is one function because each call costs as much as
    several pixels. Its pointers move as in paint.py, and the wire's is at each pixel's red.

    For 8 bits: 65535 × 32640 is just under 255 × 2**23, so with a threshold added the top bits are
    the byte, and 257 × n comes out as n at every threshold.
    """
    frame_start = uint(frame)
    wire_start = uint(wire)
    stop = frame_start + 2 * end
    frame = ptr16(frame_start + 2 * i)
    red = green = blue = 0
    while stop > uint(frame):
        red += frame[0]
        green += frame[1]
        blue += frame[2]
        frame = ptr16(uint(frame) + 6)
    margin = 0
    while True:
        # The current is each colour's sum of duties, times its full current, divided by 65535. It
        # is worked out in parts, so that no product exceeds 31 bits.
        ua = (red >> 16) * v[UA] + (green >> 16) * v[UA + 1] + (blue >> 16) * v[UA + 2]
        ua += ((((red & 65535) + 1) >> 1) * v[UA] + 32767) >> 15
        ua += ((((green & 65535) + 1) >> 1) * v[UA + 1] + 32767) >> 15
        ua += ((((blue & 65535) + 1) >> 1) * v[UA + 2] + 32767) >> 15
        ua += (ua >> 15) + 1 if ua else 0
        if not margin:
            v[_WANTED] = ua
            if allowed < 0:
                return ua
            # Aiming a little low saves most frames a second pass.
            margin = 1 + (v[_MARGIN] if v[_MARGIN] < (allowed >> 3) else allowed >> 3)
        elif ua <= allowed or allowed >= v[WHITE]:
            v[_DRAWN] = ua
            v[_FRAMES] = v[_FRAMES] + 1
            return ua
        else:
            margin += margin + ua - allowed

        target = allowed - margin if allowed > margin else 0
        wanted = v[_WANTED]
        scale = 32768
        if wanted > target and allowed < v[WHITE]:
            while target > 32767:
                target >>= 1
                wanted = (wanted + 1) >> 1
            scale = (target << 15) // wanted
        v[_LIMITED] = 1 if scale < 32768 else 0

        at = v[PLACE]
        to_green = v[PLACE + 1] - at
        to_blue = v[PLACE + 2] - at
        stride = -3 if v[_REVERSED] else 3
        red = green = blue = 0
        frame = ptr16(frame_start)
        if v[WIDE]:
            words = ptr16(wire_start + 2 * at)
            while stop > uint(frame):
                duty = (frame[0] * scale) >> 15
                words[0] = (duty << 8) | (duty >> 8)
                red += duty
                duty = (frame[1] * scale) >> 15
                words[to_green] = (duty << 8) | (duty >> 8)
                green += duty
                duty = (frame[2] * scale) >> 15
                words[to_blue] = (duty << 8) | (duty >> 8)
                blue += duty
                words = ptr16(stride * 2 + uint(words))
                frame = ptr16(uint(frame) + 6)
            continue
        scale = (scale * 255) >> 8
        phase = v[_PHASE]
        step = v[_PHASE_STEP]
        wire = ptr8(wire_start + at)
        while stop > uint(frame):
            threshold = phase | 32767
            duty = (frame[0] * scale + threshold) >> 23
            wire[0] = duty
            red += duty
            duty = (frame[1] * scale + threshold) >> 23
            wire[to_green] = duty
            green += duty
            duty = (frame[2] * scale + threshold) >> 23
            wire[to_blue] = duty
            blue += duty
            phase = (phase + step) & 0x7FFFFF
            wire = ptr8(stride + uint(wire))
            frame = ptr16(uint(frame) + 6)
        red *= 257
        green *= 257
        blue *= 257


def _thresholds(pixels: int) -> "list[int]":
    """Return the first threshold of dithering, and the step to the next pixel's.

    Dithering is in space only, so nothing flickers. The pixels get the thresholds 0, 1/n, 2/n, … in
    golden-ratio order: any run of neighbours averages well, the whole chain averages exactly, and
    during a fade each pixel steps one way only.
    """
    hop = max(1, round(pixels * 0.382))
    while True:
        divisor, rest = pixels, hop
        while rest:
            divisor, rest = rest, divisor % rest
        if divisor == 1:
            return [(1 << 22) // pixels, ((hop << 23) // pixels) & 0x7FFFFF]
        hop += 1


class Limiter:
    def __init__(self, profile: "dict[str, Any]", frame: bytearray, wire: bytearray) -> None:
        self.frame = frame
        self.wire = wire
        pixels = profile["pixels"]
        # This is the end of the frame that it reads, which is in the LEDs' order.
        self.end = 3 * pixels
        self.idle_ua = profile["idle_ua"] * pixels
        self.headroom_ua = profile["budget_ma"] * 1000 - self.idle_ua

        # A Dimmer sets these to the current that the picture wants at full brightness, and to
        # whether that is over the budget.
        self.undimmed_ua = 0
        self.fitted = False

        wide, dither = profile["bits"] == 16, profile["dither"]
        pixel_ua = sum(profile["channel_ua"])
        self.white_ua = pixels * pixel_ua
        first = (pixels - 1) * 3 if profile["reversed"] else 0
        steps = 0 if wide else int(pixels**0.5) + 1 if dither else pixels // 2 + 1
        values = [wide] + profile["channel_ua"]
        values += [first + profile["order"].index(colour) for colour in "RGB"]
        values += [profile["reversed"]] + (_thresholds(pixels) if dither else [1 << 22, 0])
        values += [8 + steps * pixel_ua // 255, self.white_ua, 0, 0, 0, 0]
        self.vector = array("i", values)

    def encode(self, allowed_ua: int) -> None:
        encode(self.frame, self.wire, 0, self.vector, allowed_ua, self.end)

    def measure_ua(self, first: int, end: int) -> int:
        """Return the current that the frame's words from `first` up to `end` would draw."""
        return encode(self.frame, self.wire, first, self.vector, -1, end)

    def aim_ua(self, allowed_ua: int) -> int:
        """Return the current for a Dimmer to aim at, so that the limit need not dim further."""
        if allowed_ua >= self.white_ua:
            return 2 * self.white_ua - _ROUNDING_UA
        return max(0, allowed_ua - 1 - min(self.vector[_MARGIN], allowed_ua >> 3) - _ROUNDING_UA)

    def drawn_ua(self) -> int:
        return self.vector[_DRAWN]

    def inherit(self, drawn_ua: int) -> None:
        """Take over the current that the LEDs still draw for an earlier chain's last frame."""
        self.vector[_DRAWN] = drawn_ua

    def limited(self) -> bool:
        return self.fitted or bool(self.vector[_LIMITED])

    def take_frames(self) -> int:
        """Return the number of frames since the last call."""
        frames, self.vector[_FRAMES] = self.vector[_FRAMES], 0
        return frames
