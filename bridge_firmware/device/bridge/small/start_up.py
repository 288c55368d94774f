"""What a small board does once as it starts: it gives up some code, and takes its row's memory."""

import gc

from ..board import storage
from . import features, heap
from .late import Late, drop_late_modules

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable
    from typing import Any

# These features keep a module of `render` for good. Most have machine code, which is never freed.
# If the overlay were dropped, each chain with a signal would hold a copy of its code.
_LASTING_CODE = (
    ("formulas", "formula"),
    ("formulas", "formula_colour"),
    ("wipes", "wipe"),
    ("signals", "signal"),
    ("signals", "overlay"),
)
_OVERLAY = "bridge.render.overlay"


def give_up_constructors(classes: "Iterable[Any]") -> None:
    """Free the code that makes objects of these classes. No more of them can be made afterwards."""
    for each in classes:
        each.__init__ = None


def give_up_opening_files() -> None:
    """Free the code that opens a Store, once every file has been opened."""
    storage.Store.__init__ = storage.read_header = None  # type: ignore[assignment,method-assign]


def provide_for_features(stacks: "Iterable[Any]") -> None:
    """Take the memory that the row's features keep for good, while the heap still has long gaps."""
    try:
        for feature, module in _LASTING_CODE:
            if features.has(feature):
                features.use(feature)
                drop_late_modules()
                gc.collect()
                __import__("bridge.render." + module)
        if features.has("signals") and _OVERLAY not in Late.kept:
            Late.kept.append(_OVERLAY)
        for stack in stacks if features.has("painting") else ():
            stack.make_canvas()
        heap.collect_early()
    except MemoryError:
        pass  # It is tried again when the feature is first used, and that caller gets the error.
