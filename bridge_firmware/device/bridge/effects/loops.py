"""Finding a built-in effect's function: machine code if there is room for it, or else bytecode."""

from ..board import chip
from ..small.bytecode_effects import load_bytecode

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from . import Effect

_MACHINE_CODE: "dict[str, Any]" = {}  # This holds the effects' modules by name.
if chip.HAS_PSRAM or chip.NAME == "ESP32S3":
    from . import glowing, moving, sparkling

    _MACHINE_CODE.update({"glowing": glowing, "moving": moving, "sparkling": sparkling})


def loop_of(effect: "Effect") -> "Any":
    name = effect.name.lower().replace(" ", "_")
    if _MACHINE_CODE:
        return getattr(_MACHINE_CODE[effect.module], name)
    return load_bytecode(effect.module, name)
