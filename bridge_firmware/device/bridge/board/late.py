"""Letting go of the modules that load only when they are needed.

The build joins a package's resident modules into the package, so any other one in it came late.
Code stays for as long as it is running, or an object of its classes lives. With PSRAM it all stays,
since there is room and loading holds up frames.
"""

import gc
import sys

from . import chip

# These packages' late modules have machine code, which cannot be freed.
_LASTING = ("render", "output")
_ALSO_LASTING = "bridge.streams.per_packet"
_PASSING = (
    "bridge.boot",
    "bridge.wiring",
    "bridge.checked",
    "bridge.render.marker",
    "bridge.render.overlay",
)


class Late:
    kept: "list[str]" = []  # noqa: RUF012
    wanted: "tuple[str, ...]" = ()  # kept for as long as there is room
    count = 0  # of all modules after the last drop


def keep_loaded(names: str) -> None:
    """Load these modules and never drop them, until this is called again."""
    wanted = Late.kept = ["bridge." + name for name in names.split()]
    for name in wanted:
        if not (chip.HAS_PSRAM or name in sys.modules):
            gc.collect()  # or code that stays is strewn among garbage, and leaves no long gap
        __import__(name)
    Late.kept = [name for name in sys.modules if name in wanted]  # these strings take no more room
    Late.count = 0


def make_droppable() -> None:
    Late.wanted, Late.count = (), 0


def has_droppable_modules() -> bool:
    return not chip.HAS_PSRAM and len(sys.modules) != Late.count


def drop_late_modules() -> None:
    if not has_droppable_modules():
        return
    kept = Late.kept + list(Late.wanted)
    for name in list(sys.modules):
        parts = name.split(".")
        is_late = name in _PASSING or (len(parts) == 3 and parts[1] not in _LASTING)
        if parts[0] == "bridge" and is_late and name != _ALSO_LASTING and name not in kept:
            del sys.modules[name]
            delattr(sys.modules[".".join(parts[:-1])], parts[-1])
    Late.count = len(sys.modules)
