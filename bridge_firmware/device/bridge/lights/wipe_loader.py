"""Loading the code for wipes where there is room for it."""

from micropython import const

from ..board import room
from ..small import features, heap

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .wiping import Wiping

_PASSING_BYTES = const(2500)
_MACHINE_BYTES = const(2200)


def load_wiping() -> "type[Wiping]":
    """Import and return the class that shows wipes. Raises a Refusal or MemoryError."""
    features.use("wipes")
    room.need_code("bridge.render.wipe", _MACHINE_BYTES)
    heap.need(_PASSING_BYTES)
    from .wiping import Wiping

    return Wiping
