"""Blinking a light. No setting changes, so there is nothing to restore."""

from ..render.colour import at_full_brightness
from ..render.signal import Signal
from .light import Light

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..render.layer import Layer
    from ..render.stack import Stack
    from .light import Command


def flash(stack: "Stack", layer: "Layer", look: Light, command: "Command", now: int) -> None:
    lamp = Light(0, "", 0)
    lamp.look_like(look)
    lamp.apply(command)
    signal = Signal(at_full_brightness(lamp.colour(stack.calibration)), command.flash_ms, now)
    signal.blinks = True
    stack.cover(layer, signal, now)
