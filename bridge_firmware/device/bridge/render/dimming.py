"""Applying brightness in a separate step, on a chain with zones or a slider fitted to its budget.

The layers of such a chain draw at full brightness, and each span is dimmed afterwards. The current
that the picture wants is measured in between, so dimming one light never brightens another.
"""

import micropython

from .colour import DIMMEST, FULL, luminance
from .layer import COLOUR_DEPTH, END, FIRST, HAS_SOURCE, LEVEL, UNDIMMED
from .limit import WHITE, encode

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from .crossfade import Span
    from .layer import Layer
    from .limit import Limiter
    from .shape import Shape


@micropython.viper
def _gain(level: int, depth: int, allowed: int, wanted: int) -> int:
    """Return the gain, out of 65536, that shows a colour of this `depth` at the lightness `level`.

    If the picture wants more current than is allowed, the top of the slider moves down to the
    lightness at which it draws just `allowed`. The bottom of the slider stays where it is, unless
    that would be more than half way to the top.
    """
    dimmest = bottom = int(DIMMEST)
    top = dimmest + (((32768 - dimmest) * depth) >> 15)
    full = int(luminance(top)) if depth < FULL else 65536
    if wanted > allowed:
        while allowed > 32767:
            allowed >>= 1
            wanted = (wanted + 1) >> 1
        most = allowed * full // wanted
        # This inverts luminance(). Its lowest part is a straight line. Above that it is a cube,
        # whose root is found by bisection.
        if most < 580:
            top = ((most << 15) + 32767) // 7255
        else:
            root = bit = 16384
            while bit:
                if ((((root * root) >> 14) * root) >> 15) > most:
                    root -= bit
                bit >>= 1
                root += bit
            top = ((root << 15) + 32767) // 28248 - 5243
            if top > 32767:
                top = 32767
        if bottom > (top >> 1):
            bottom = top >> 1
    if level > dimmest:
        level = bottom + (level - dimmest) * (top - bottom) // (32768 - dimmest)
    else:
        level = level * bottom // dimmest
    # This repeats luminance(), to save the cost of a call.
    root = ((level + 5243) * 28248) >> 15
    light = (level * 7255) >> 15 if level < 2621 else (((root * root) >> 14) * root) >> 15
    if level >= FULL or light >= full:
        return 65536
    return ((light << 15) + (full >> 1) - 1) // (full >> 1)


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
        self,
        layers: "list[Layer]",
        spans: "list[Span]",
        limiter: "Limiter",
        shape: "Shape | None",
        fits_budget: bool,
    ) -> None:
        for layer in layers:
            layer.vector[UNDIMMED] = True
        aim_ua = limiter.aim_ua(limiter.headroom_ua) if fits_budget else -1
        # If a pixel can have two LEDs or none, the shape does the measuring. It is then passed to
        # `measure` in the wire's place.
        measuring = (shape.measure, shape) if shape and shape.measure else (encode, limiter.wire)
        # `apply` unpacks this tuple in each frame, which is faster than looking up even two
        # attributes.
        parts = layers[0].vector, spans if layers[1:] else (), limiter, limiter.vector, aim_ua
        self.parts: Any = parts + measuring

    @micropython.viper
    def apply(self, frame: object, share: object, now: object) -> object:
        """Measure and dim each zone that is drawn, and the chain's own pixels around them."""
        vector, spans, limiter, totals, aim_ua, measure, wire = self.parts
        v = ptr32(vector)
        wanted = allowed = 0
        if int(aim_ua) >= 0 and (int(aim_ua) < ptr32(totals)[WHITE] or share):
            first = base_ua = 0
            for span in spans:
                zone = span.zone
                if zone and zone.drawn:
                    z = ptr32(zone.vector)
                    base_ua += int(measure(frame, wire, first, totals, -1, z[FIRST]))
                    first = z[END]
                    ua = int(measure(frame, wire, z[FIRST], totals, -1, first))
                    # While a light fades out below brightness 1, it gradually gives up its share of
                    # the current.
                    wanted += ua if z[LEVEL] >= DIMMEST else ua // DIMMEST * z[LEVEL]
            base_ua += int(measure(frame, wire, first, totals, -1, v[END]))
            wanted += base_ua if v[LEVEL] >= DIMMEST else base_ua // DIMMEST * v[LEVEL]
            if share:
                limiter.undimmed_ua = wanted
                aim_ua = limiter.aim_ua(share.allow(wanted, now))  # type: ignore[attr-defined]
            allowed = int(aim_ua)
        limiter.fitted = wanted > allowed

        base_depth = FULL if v[HAS_SOURCE] else v[COLOUR_DEPTH]
        gain = _gain(v[LEVEL], base_depth, allowed, wanted)
        first = 0
        for span in spans:
            zone = span.zone
            if zone and zone.drawn:
                z = ptr32(zone.vector)
                depth = z[COLOUR_DEPTH]
                if z[HAS_SOURCE]:
                    depth = base_depth if zone.source is frame else FULL
                dim(frame, gain, first, z[FIRST])
                first = z[END]
                dim(frame, _gain(z[LEVEL], depth, allowed, wanted), z[FIRST], first)
        dim(frame, gain, first, v[END])
