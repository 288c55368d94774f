"""Dimming a stream by its light's brightness.

The stream gets a frame of its own, so that a still picture can be dimmed and brightened again.
"""

from ..small import heap
from .colour import lightness
from .layer import Layer

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .dimming import Dimmer
    from .limit import Limiter
    from .shape import Shape
    from .supply import Share


class DimmedStream:
    dimmer: "Dimmer | None" = None

    def __init__(
        self, base: Layer, limiter: "Limiter", shape: "Shape | None", fits_budget: bool
    ) -> None:
        self.frame = heap.buffer(2 * base.end)
        self.layer = layer = Layer(0, base.end // 3, base.whites)
        layer.choose(None, self.frame)
        if fits_budget:
            from . import dimming

            self.dimmer = dimming.Dimmer([layer], [], limiter, shape, True)

    def follow(self, brightness: int, duration_ms: int, now: int) -> None:
        level = lightness(brightness)
        if level != self.layer.target_level():
            # The layer is not drawn between streams, so its fades must catch up first.
            self.layer.fades_ms(now)
            self.layer.fade_level(level, duration_ms, now)

    def draw(self, frame: bytearray, share: "Share | None", now: int) -> int:
        """Draw, and return the milliseconds until there is something new to draw."""
        wait_ms = self.layer.draw(frame, now)
        if self.dimmer:
            self.dimmer.apply(frame, share, now)
        return wait_ms
