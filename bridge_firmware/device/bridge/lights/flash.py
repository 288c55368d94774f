"""Blinking a light. No setting changes, so there is nothing to restore."""

from ..render.colour import at_full_brightness
from ..render.marker import Marker
from .light import Light

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..render.stack import Stack
    from .light import Command


def flash(stack: "Stack", place: int, look: Light, command: "Command", now: int) -> None:
    """Blink the stack's layer at `place`, in the colour that the command would give `look`."""
    lamp = Light(0, "", 0)
    lamp.look_like(look)
    lamp.apply(command)
    colour = at_full_brightness(lamp.colour(stack.calibration))
    marker = Marker(stack.layers[place], 1 + place, colour, command.flash_ms, now)
    marker.blinks = True
    stack.lay_over(marker, now)
