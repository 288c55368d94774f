"""Checking a profile's `stream` section, and the memory that more than DDP takes."""

from micropython import const

from ..checked import integer, one_of
from ..refusal import Refusal
from .estimates import STREAM_BYTES

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from .plans import Plan

# Of code, which all chains share.
_UNIVERSES_BYTES = const(1400)
_E131_BYTES = const(1300)
_ARTNET_BYTES = const(2500)
_WLED_BYTES = const(1700)
# For each chain.
_SOURCE_BYTES = const(100)  # and each of its universes
_DIMMING_BYTES = const(1200)


def check_stream(profile: "dict[str, Any]", plan: "Plan", shared: "dict[str, int]") -> None:
    """Add to a chain's plan. `shared` collects the code that it and the earlier ones need."""
    stream = profile.get("stream", {})
    if not isinstance(stream, dict):
        raise Refusal("invalid", "stream")
    filled = {"size": 510, "channel": 1, "artnet": 0, "wled": 0, "dims": False, "wakes": False}
    filled.update(stream)
    one_of(filled, "size", (510, 512))
    integer(filled, "channel", 1, filled["size"])
    integer(filled, "artnet", 0, 32_767)
    integer(filled, "wled", 0, 65_535)
    one_of(filled, "dims", (False, True))
    one_of(filled, "wakes", (False, True))
    for name, size, is_on in (
        ("e131", _E131_BYTES, profile["universe"]),
        ("artnet", _ARTNET_BYTES, "artnet" in stream),
    ):
        if is_on:
            shared[name], shared["universes"] = size, _UNIVERSES_BYTES
            plan.heap_bytes += _SOURCE_BYTES * (plan.pixels // 170 + 2)
    if "wled" in stream:
        shared["wled"] = _WLED_BYTES
    if filled["dims"]:
        plan.heap_bytes += 6 * plan.pixels + _DIMMING_BYTES
    if shared:
        plan.stream_bytes = STREAM_BYTES + sum(shared.values())
