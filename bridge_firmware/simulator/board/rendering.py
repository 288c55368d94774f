"""Charging for frames and the cipher. The clock misses them, as they allocate nothing."""

import sys

from . import clock, link

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_PIXEL_CYCLES = link.config["pixel_cycles"]
_BYTE_CYCLES = 1400  # ChaCha20 and Poly1305: 930 instructions of 1.5 cycles
# A pixel of the median effect takes 2100 instructions as bytecode, on the emulated official image.
_BYTECODE_CYCLES = 3150
_render: "Any" = None
_run_bytecode: "Any" = None
_xor_stream: "Any" = None


def _timed_bytecode(loop: "Any", frame: "Any", i: int, end: int, time: int, amount: int) -> None:
    clock.advance((end - i) // 3 * _BYTECODE_CYCLES // clock.mhz)
    _run_bytecode(loop, frame, i, end, time, amount)


def _timed_render(stack: "Any", now: int) -> "Any":
    clock.advance(stack.pixels * _PIXEL_CYCLES // clock.mhz)
    return _render(stack, now)


def _timed_xor_stream(data: "Any", size: int, counter: int) -> None:
    clock.stall((size + 63) // 64 * 64 * _BYTE_CYCLES // clock.mhz)
    _xor_stream(data, size, counter)


def charge_for_frames() -> None:
    """Wrap the firmware's own, once it is loaded. Release 1.0 has no `Stack`, and is free."""
    global _render, _run_bytecode, _xor_stream
    stack = getattr(sys.modules.get("bridge.render"), "Stack", None)
    if stack and not _render:
        _render, stack.render = stack.render, _timed_render
        crypto: Any = sys.modules["bridge.crypto"]
        _xor_stream, crypto._xor_stream = crypto._xor_stream, _timed_xor_stream
        small: Any = sys.modules.get("bridge.small")  # Release 1.1 has no such package.
        if small:
            _run_bytecode, small.run_bytecode = small.run_bytecode, _timed_bytecode
