"""Letting go of the modules that load only when they are needed.

The build joins a package's resident modules into the package, so any other one in it came late.
Code that is running stays until it has finished.
"""

import sys

# These packages' late modules have lasting objects, or machine code, which cannot be freed.
_LASTING = ("streams", "render", "output")


class Late:
    keep = False  # while a ring plays, which an import could outlast
    count = 0  # of all modules after the last drop


def drop_late_modules() -> None:
    if Late.keep or len(sys.modules) == Late.count:
        return
    for name in list(sys.modules):
        parts = name.split(".")
        is_late = len(parts) == 3 or name in ("bridge.boot", "bridge.checked")
        if parts[0] == "bridge" and is_late and parts[1] not in _LASTING:
            del sys.modules[name]
            delattr(sys.modules[".".join(parts[:-1])], parts[-1])
    Late.count = len(sys.modules)
