"""Dropping the late modules, which are those that are imported only when they are needed.

The build joins a package's resident modules into the package, so any other module in it is late.
Dropped code stays in memory for as long as it is running, or an object of its classes lives. With
PSRAM nothing is dropped, since there is room and an import holds up frames.
"""

import sys

from ..board import chip

# Late modules in these packages stay, because they have machine code, which cannot be freed.
_WITH_MACHINE_CODE = ("render", "output")
_ALSO_WITH_MACHINE_CODE = "bridge.streams.per_packet"
# These are dropped too, although they are in one of those packages or in none.
_ALSO_DROPPED = (
    "bridge.boot",
    "bridge.wiring",
    "bridge.kept",
    "bridge.checked",
    "bridge.render.marker",
    "bridge.render.overlay",
)


class Late:
    kept: "list[str]" = []  # These modules are never dropped.  # noqa: RUF012
    favoured: "tuple[str, ...]" = ()  # These are dropped only when memory is short.
    count_after_drop = 0  # While sys.modules has this length, there is nothing new to drop.


def favour(module: str) -> None:
    """Have a late module that is needed often stay loaded, until memory is short."""
    if module not in Late.favoured:
        Late.favoured += (module,)


def stop_favouring() -> None:
    Late.favoured, Late.count_after_drop = (), 0


def has_droppable_modules() -> bool:
    return not chip.HAS_PSRAM and len(sys.modules) != Late.count_after_drop


def drop_late_modules() -> None:
    if not has_droppable_modules():
        return
    kept = Late.kept + list(Late.favoured) + [_ALSO_WITH_MACHINE_CODE]
    for name in list(sys.modules):
        parts = name.split(".")
        is_late = name in _ALSO_DROPPED or (len(parts) == 3 and parts[1] not in _WITH_MACHINE_CODE)
        if parts[0] == "bridge" and is_late and name not in kept:
            del sys.modules[name]
            delattr(sys.modules[".".join(parts[:-1])], parts[-1])
    Late.count_after_drop = len(sys.modules)
