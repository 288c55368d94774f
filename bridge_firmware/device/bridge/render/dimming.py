"""Brightness as a step of its own, for a chain that has zones or fits its slider to the budget.

Its layers draw at full brightness, and each span is dimmed afterwards. What the picture wants is
measured in between, so no light's brightness has a say in what another one gets.
"""

import micropython
from micropython import const

from .colour import DIMMEST, FULL, luminance
from .layer import COLOUR_DEPTH, LEVEL, UNDIMMED

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .crossfade import Span
    from .layer import Layer
    from .limit import Limiter
    from .supply import Share

_ROUNDING_UA = const(8)  # by which measuring the dimmed frame can come out higher


@micropython.viper
def _gain(level: int, depth: int, allowed: int, wanted: int) -> int:
    """Return the gain, out of 65536, for a lightness of something with a colour's depth.

    The top of the slider goes to the lightness at which `wanted` becomes `allowed`. Its bottom
    stays as it is, if that leaves the others room.
    """
    dimmest = bottom = int(DIMMEST)
    top = dimmest + (((32768 - dimmest) * depth) >> 15)
    full = int(luminance(top))
    if wanted > allowed:
        while allowed > 32767:
            allowed >>= 1
            wanted = (wanted + 1) >> 1
        most = allowed * full // wanted
        # The inverse of luminance(), by halving.
        top = 0
        bit = 16384
        while bit:
            guess = top + bit
            root = ((guess + 5243) * 28248) >> 15
            light = (guess * 7255) >> 15 if guess < 2621 else (((root * root) >> 14) * root) >> 15
            if light <= most:
                top = guess
            bit >>= 1
        if bottom > (top >> 1):
            bottom = top >> 1
    if level > dimmest:
        level = bottom + (level - dimmest) * (top - bottom) // (32768 - dimmest)
    else:
        level = level * bottom // dimmest
    light = int(luminance(level))
    return 65536 if light >= full else ((light << 15) + (full >> 1) - 1) // (full >> 1)


@micropython.viper
def dim(frame: ptr16, gain: int, i: int, end: int) -> object:
    """Scale a frame's words by a gain out of 65536."""
    if gain < 65536:
        stop = uint(frame) + 2 * end
        frame = ptr16(uint(frame) + 2 * i)
        while stop > uint(frame):
            frame[0] = (frame[0] * gain + 32768) >> 16
            frame[1] = (frame[1] * gain + 32768) >> 16
            frame[2] = (frame[2] * gain + 32768) >> 16
            frame = ptr16(uint(frame) + 6)


class Dimmer:
    def __init__(
        self, layers: "list[Layer]", spans: "list[Span]", limiter: "Limiter", fits_budget: bool
    ) -> None:
        self.base = layers[0]
        self.spans = spans
        self.limiter = limiter
        self.fits_budget = fits_budget
        for layer in layers:
            layer.vector[UNDIMMED] = True

    @micropython.native
    def apply(self, frame: bytearray, share: "Share | None", now: int) -> None:
        base, limiter = self.base, self.limiter
        wanted_ua = allowed_ua = 0
        if self.fits_budget and (share or limiter.headroom_ua < limiter.white_ua):
            for span in self.spans:
                level = (span.zone if span.zone and span.zone.drawn else base).vector[LEVEL]
                if level:
                    ua = limiter.measure_ua(span.first, span.end)
                    # Below level 1, a light that goes off lets go of its share.
                    wanted_ua += ua if level >= DIMMEST else ua // DIMMEST * level
            allowed_ua = share.allow(wanted_ua, now) if share else limiter.headroom_ua
            allowed_ua = max(0, limiter.aim_ua(allowed_ua) - _ROUNDING_UA)
        limiter.undimmed_ua = wanted_ua
        limiter.fitted = wanted_ua > allowed_ua
        for span in self.spans:
            layer = span.zone if span.zone and span.zone.drawn else base
            look = base if layer.source is frame else layer
            depth = FULL if look.source else look.vector[COLOUR_DEPTH]
            gain = _gain(layer.vector[LEVEL], depth, allowed_ua, wanted_ua)
            dim(frame, gain, span.first, span.end)
