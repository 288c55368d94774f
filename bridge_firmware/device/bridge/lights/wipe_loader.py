"""Loading the code for wipes where there is room for it."""

from micropython import const

from ..board import memory, room

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .wiping import Wiping

_PASSING_BYTES = const(4500)
_LASTING_BYTES = const(2200)  # in each heap


def load_wiping(pixels: int) -> "type[Wiping]":
    """Raises MemoryError."""
    room.need_code("bridge.render.wipe", _LASTING_BYTES, _LASTING_BYTES)
    memory.need(_PASSING_BYTES + 2 * pixels)
    from .wiping import Wiping

    return Wiping
