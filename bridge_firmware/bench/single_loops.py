"""What each loop costs by itself, on Xtensa."""

from __future__ import annotations

from .cases import cases
from .machine_code import qemu
from .machine_code.loops import Call, firmware
from .machine_code.xtensa import XTENSA

_SIZE = 1024
_DRAWS = 8


def dearest(case: cases.Case) -> float:
    """Return the most instructions for each of its units that a case takes on seeded inputs."""
    most = max(qemu.count(firmware(), XTENSA, case.calls([_SIZE] * _DRAWS)))
    return most if case.unit == "call" else most / _SIZE


def snapshot() -> float:
    """Return the most instructions a pixel with which a command can start a cross-fade."""
    words = 3 * _SIZE
    frames = [((1 << bits) - 1).to_bytes(2, "little") * words for bits in range(17)]
    loop = firmware().find("snapshot")
    calls = [Call(loop, (frame, 0, bytes(words), words)) for frame in frames]
    return max(qemu.count(firmware(), XTENSA, calls)) / _SIZE
