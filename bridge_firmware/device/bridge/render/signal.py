"""What lies over a light for a while and changes no setting: a flash, or a dialog's probe."""

from time import ticks_diff

from micropython import const

from .paint import fill

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

_BLINK_MS = const(250)  # two flashes a second: safely below the three that can trigger a seizure


class Signal:
    """It lights every `step`th of its layer's pixels from `first` up to `end`, and no others."""

    blinks = False
    first = 0
    end = 2048
    step = 1

    def __init__(self, light: "Sequence[int]", duration_ms: int, now: int) -> None:
        self.red, self.green, self.blue = light
        self.duration_ms = duration_ms
        self.started = now

    def draw(self, frame: bytearray, first: int, end: int, now: int) -> bool:
        """Draw over a layer's words, unless it has ended. Returns whether it goes on."""
        elapsed_ms = ticks_diff(now, self.started)
        if elapsed_ms >= self.duration_ms:
            return False
        fill(frame, first, end, 3, 0, 0, 0)
        if not (self.blinks and (elapsed_ms // _BLINK_MS) & 1):
            end = min(end, first + 3 * self.end)
            fill(frame, first + 3 * self.first, end, 3 * self.step, self.red, self.green, self.blue)
        return True
