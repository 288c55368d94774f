"""The memory that streams take beyond plain DDP."""

from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from .plans import Plan

# These are the sizes of code that all chains share.
_UNIVERSES_BYTES = const(1400)
_E131_BYTES = const(1300)
_ARTNET_BYTES = const(2500)
_WLED_BYTES = const(1700)
# Each chain takes these for itself.
_SOURCE_BYTES = const(100)  # This is taken for each universe, and twice more.
_DIMMING_BYTES = const(1200)


def add_streams(
    profile: "dict[str, Any]", plan: "Plan", shared: "dict[str, int]", ddp_bytes: int
) -> None:
    """Add to a chain's plan. `shared` collects the code that it and the earlier ones need."""
    stream = profile.get("stream", {})
    for name, size, is_on in (
        ("e131", _E131_BYTES, profile["universe"]),
        ("artnet", _ARTNET_BYTES, "artnet" in stream),
    ):
        if is_on:
            shared[name], shared["universes"] = size, _UNIVERSES_BYTES
            plan.heap_bytes += _SOURCE_BYTES * (plan.length // 170 + 2)
    if "wled" in stream:
        shared["wled"] = _WLED_BYTES
    if stream.get("dims"):
        plan.heap_bytes += 6 * plan.length + _DIMMING_BYTES
    if shared:
        plan.stream_bytes = ddp_bytes + sum(shared.values())
