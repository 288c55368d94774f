"""A chain's frame, drawn from the bottom up.

First the chain's layer or a stream, then its zones, their brightness, cross-fades, wipes and the
overlay. A shape then puts it in the LEDs' order, and last the limit writes the wire.
"""

import sys
from time import ticks_add, ticks_diff

import micropython
from micropython import const

from ..effects import palettes
from ..small import features, heap
from .colour import Calibration
from .crossfade import Span, draw_cross_fades
from .layer import FRAME_MS, REFRESH_MS, Layer
from .limit import Limiter, encode

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

    from ..effects import Effect
    from .dimming import Dimmer
    from .live_dimming import DimmedStream
    from .marker import Marker
    from .overlay import Overlay
    from .shape import Shape
    from .signal import Signal
    from .supply import Share
    from .wipe import Wipes

_SOONEST_MS = const(8)  # Two frames are at least this far apart.
# These are the bits of `cross_fading`. A frame reads one attribute faster than two.
_BLENDING = const(1)
WIPING = const(2)
_TICKS_MASK = const(0x3FFFFFFF)
_MINUS_TICKS_PERIOD = const(-0x40000000)


class Stack:
    """It makes the frames of one chain for its output."""

    canvas = bytearray()  # This frame holds the painting. It is empty until it is first needed.
    # This layer's effect has raised an error, which is not reported yet.
    failed: "Layer | None" = None
    dimmed: "DimmedStream | None" = None  # There is one if the light's brightness dims a stream.
    wipes: "Wipes | None" = None
    overlay: "Overlay | None" = None  # There is one only while it has something to draw.
    shape: "Shape | None" = None

    def __init__(self, profile: "dict[str, Any]", now: int) -> None:
        pixels = leds = profile["pixels"]
        make_layer: Any = Layer
        if "shape" in profile:
            from . import shape

            self.shape = shape.Shape(profile)
            pixels, make_layer = profile["shape"]["length"], self.shape.layer
        self.pixels = pixels
        self.frame = heap.buffer(6 * pixels)
        # This is what cross-fades start from. Without it, one picture is cut to the next.
        self.before = heap.buffer(0 if features.cuts_pictures() else 3 * pixels)
        self.wire = heap.buffer(3 * leds * profile["bits"] // 8)
        self.limiter = Limiter(profile, self.frame, self.wire)
        self.calibration = Calibration(profile)
        self.due = self.rendered = now
        self.share: Share | None = None  # This is its share of a supply that feeds several chains.
        self.live = False  # While this is true, a stream writes the frame in place of the layers.
        self.cross_fading = 0
        # A frame has time to look at only one flag, so this stands for a shape or an overlay.
        self.finishing = bool(self.shape)

        self.base: Layer = make_layer(0, pixels, self.calibration.whites)
        self.base.drawn = True
        self.layers = [self.base]  # The zones' layers follow, in the profile's order.
        for _, _, first, count in profile["zones"]:
            self.layers.append(make_layer(first, count, self.base.whites))
        self.spans: list[Span] = []
        end = 0
        for zone in sorted(self.layers[1:], key=lambda zone: zone.first):
            if zone.first > end:
                self.spans.append(Span(end, zone.first, None))
            self.spans.append(Span(zone.first, zone.end, zone))
            end = zone.end
        if end < self.base.end:
            self.spans.append(Span(end, self.base.end, None))
        self.dimmer: Dimmer | None = None
        fits_budget = profile.get("span_budget", False)
        if fits_budget or profile["zones"]:
            from . import dimming

            self.dimmer = dimming.Dimmer(
                self.layers, self.spans, self.limiter, self.shape, fits_budget
            )
        if profile.get("stream", {}).get("dims"):
            from . import live_dimming

            self.dimmed = live_dimming.DimmedStream(
                self.base, self.limiter, self.shape, fits_budget
            )

    def touch(self, now: int) -> None:
        """Ask for a frame: at once, unless one has only just been made."""
        soon = ticks_add(self.rendered, _SOONEST_MS)
        if not 0 < ticks_diff(soon, now) <= _SOONEST_MS:
            soon = now
        if ticks_diff(soon, self.due) < 0:
            self.due = soon

    def make_canvas(self) -> None:
        """Make the canvas unless there is one. Raises a Refusal or MemoryError."""
        if not self.canvas:
            features.use("painting")
            self.canvas = heap.buffer(len(self.frame))

    def choose(self, layer: Layer, effect: "Effect | None", palette: str, source: "Any") -> bool:
        """Set what a layer draws. Returns whether that is something else than before.

        Without an effect, `source` is the canvas, the frame for what lies below, or None.
        """
        if effect and effect is layer.effect and palette == layer.palette:
            return False
        if effect and effect.formula and effect.formula.is_rgb:
            source = effect.formula.colours(self.calibration)
        elif effect:
            source = palettes.build(palette, effect, self.calibration.pixel)
        changed = effect is not layer.effect or source != layer.source
        layer.palette = palette
        layer.choose(effect, source)
        return changed

    def spans_of(self, layer: Layer) -> "list[Span]":
        """Return where a zone is, or where the chain's own layer shows."""
        if layer is self.base:
            return [span for span in self.spans if not (span.zone and span.zone.drawn)]
        return [span for span in self.spans if span.zone is layer]

    def cross_fade(self, spans: "list[Span]", duration_ms: int, now: int) -> None:
        """Let whatever is drawn there next emerge from what is showing."""
        for span in spans:
            span.start(self.frame, self.before, duration_ms if self.before else 0, now)
            self.cross_fading |= _BLENDING
        self.touch(now)

    def lay_over(self, item: "Signal | Marker", now: int) -> None:
        """Show a signal or a marker over the picture."""
        if not self.overlay:
            from .overlay import Overlay

            self.overlay = Overlay(len(self.frame), now)
        self.overlay.add(item)
        self.finishing = True
        self.touch(now)

    def take_off(self, is_meant: "Callable[[Any], object]", now: int) -> bool:
        """Remove the overlay's items for which `is_meant` is true. Returns whether any was."""
        items = self.overlay.items if self.overlay else []
        meant = list(filter(is_meant, items))
        for item in meant:
            items.remove(item)
            self.touch(now)
        if not items:
            self.overlay = None
        return bool(meant)

    def end_stream(self, duration_ms: int, now: int) -> None:
        if self.live:
            self.live = False
            self.cross_fade(self.spans, duration_ms, now)

    def dropped(self, now: int) -> None:
        """Take note that the output could not send the last frame, and ask for another."""
        self.due = ticks_add(now, FRAME_MS)
        if self.share:
            self.share.take_back()

    def _fall_back(self, layer: Layer, now: int) -> int:
        self.failed = layer
        layer.choose(None, None)
        return layer.draw(self.frame, now)

    def _draw_wipes(self, now: int) -> None:
        if not (self.wipes and self.wipes.draw(now)):
            self.wipes = None
            self.cross_fading &= ~WIPING

    def _finish(self, now: int) -> int:
        """Hand the limiter the frame with its overlay and shape. Returns the ms until the next."""
        frame, overlay, shape = self.frame, self.overlay, self.shape
        wait_ms = REFRESH_MS
        if overlay:
            frame, wait_ms = overlay.frame or frame, overlay.draw(frame, now)
        self.limiter.frame = shape.gather(frame) if shape else frame
        self.finishing = bool(overlay or shape)
        return wait_ms

    @micropython.native
    def render(self, now: int) -> bytearray:
        """Make the next frame, and return the wire. This allocates nothing."""
        frame, wire, limiter = self.frame, self.wire, self.limiter
        dimmer, share = self.dimmer, self.share
        wait_ms = REFRESH_MS
        if not self.live:
            for layer in self.layers:
                if layer.drawn:
                    try:
                        next_ms = layer.draw(frame, now)
                    except Exception as error:
                        sys.print_exception(error)
                        next_ms = self._fall_back(layer, now)
                    if next_ms < wait_ms:
                        wait_ms = next_ms
            if dimmer:
                dimmer.apply(frame, share, now)
            if fading := self.cross_fading:
                wait_ms = FRAME_MS
                if not draw_cross_fades(self.spans, frame, self.before, self.base, now):
                    self.cross_fading = fading & WIPING
                if fading >= WIPING:
                    self._draw_wipes(now)
        elif self.dimmed:
            wait_ms = self.dimmed.draw(frame, self.share, now)
        if self.finishing:
            wait_ms = min(wait_ms, self._finish(now))
            frame = limiter.frame
        if not share:
            encode(frame, wire, 0, limiter.vector, limiter.headroom_ua, limiter.end)
        elif share.encode(now):
            wait_ms = FRAME_MS
        self.rendered = now
        # This is ticks_add, but cheaper. Going through a negative number keeps the integer small.
        self.due = ((now | _MINUS_TICKS_PERIOD) + wait_ms) & _TICKS_MASK
        return wire
