"""A plain colour that an overlay draws over a whole light: a flash, Identify, or a dialog's probe.

Unlike a signal it needs no machine code of its own, so every board has room for it.
"""

from time import ticks_diff

from micropython import const

from .layer import FRAME_MS
from .paint import fill

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from .layer import Layer

_BLINK_MS = const(250)  # Two flashes a second are safely below the three that can cause a seizure.


class Marker:
    """It lights every `step`th of a layer's pixels from `first` up to `end`, and darkens the rest.

    Its `height` is 1 plus the layer's place in the stack, so a zone's lies above its chain's.
    """

    name = ""
    blinks = False
    first = 0
    end = 2048
    step = 1

    def __init__(
        self, layer: "Layer", height: int, light: "Sequence[int]", duration_ms: int, now: int
    ) -> None:
        self.layer = layer
        self.height = height
        self.red, self.green, self.blue = light
        self.duration_ms = duration_ms
        self.started = now
        self.is_over = False

    def draw(self, frame: bytearray, clock: int, now: int) -> int:
        elapsed_ms = ticks_diff(now, self.started)
        if elapsed_ms >= self.duration_ms:
            return 0
        first, end = self.layer.first, self.layer.end
        fill(frame, first, end, 3, 0, 0, 0)
        if not (self.blinks and (elapsed_ms // _BLINK_MS) & 1):
            end = min(end, first + 3 * self.end)
            fill(frame, first + 3 * self.first, end, 3 * self.step, self.red, self.green, self.blue)
        return FRAME_MS
