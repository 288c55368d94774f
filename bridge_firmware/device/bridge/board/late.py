"""Letting go of the modules that load only when they are needed.

The build joins a package's resident modules into the package, so any other one in it came late.
Code that is running stays until it has finished.
"""

import sys

# These packages' late modules have lasting objects, or machine code, which cannot be freed.
_LASTING = ("streams", "render", "output")


class Late:
    kept: "list[str]" = []  # noqa: RUF012
    count = 0  # of all modules after the last drop


def keep_loaded(names: str) -> None:
    """Load these modules and never drop them, until this is called again."""
    Late.kept = ["bridge." + name for name in names.split()]
    for name in Late.kept:
        __import__(name)
    Late.count = 0


def drop_late_modules() -> None:
    if len(sys.modules) == Late.count:
        return
    for name in list(sys.modules):
        parts = name.split(".")
        is_late = len(parts) == 3 or name in ("bridge.boot", "bridge.checked")
        if parts[0] == "bridge" and is_late and parts[1] not in _LASTING and name not in Late.kept:
            del sys.modules[name]
            delattr(sys.modules[".".join(parts[:-1])], parts[-1])
    Late.count = len(sys.modules)
