"""Estimating the memory and the time that chains will take."""

import json
from binascii import crc32

from micropython import const

from ..board import chip
from ..refusal import Refusal
from .plans import Plan

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Generator, Iterable
    from typing import Any

_STREAM_BYTES = const(4200)  # This is for DDP alone. `stream_estimates` adds the other protocols.
_CHAIN_BYTES = const(1000)
_LIGHT_BYTES = const(600)
# A DMA ring must play on through these stalls. They are estimates, and docs/hardware.md gives their
# grounds.
_FLASH_MS = const(40)  # Finding and reading a file takes this long.
_COLLECTION_MS = const(15)
_RENDER_US = const(6)  # Rendering takes this long for each pixel.
_GATHER_US = const(1)


def _features(profile: "dict[str, Any]") -> "list[str]":
    stream, output = profile.get("stream", {}), profile.get("background", {}).get("output")
    uses = (
        ("endless", "bit_ns" in profile),
        ("shapes", "shape" in profile),
        ("ddp", profile["ddp_offset"] >= 0),
        ("streams", profile["universe"] or "artnet" in stream or "wled" in stream),
        ("streams", stream.get("dims")),
        (output, output in ("uart", "i2s") and "bit_ns" not in profile),
    )
    return [feature for feature, is_used in uses if is_used]


def _estimate(profile: "dict[str, Any]", line: str, has_shapes: bool) -> Plan:
    plan = Plan()
    plan.checksum = crc32(line)  # MicroPython takes text as UTF-8, without a copy.
    plan.pin = profile["pin"]
    plan.pixels = plan.length = pixels = profile["pixels"]
    plan.bit_ns = profile.get("bit_ns", 0)
    plan.wire_bytes = frame_bytes = pixels * 3 * profile["bits"] // 8
    plan.ids = [profile["id"]] + [zone[0] for zone in profile["zones"]]
    plan.features = _features(profile)
    plan.heap_bytes = 9 * pixels + frame_bytes + _CHAIN_BYTES + _LIGHT_BYTES * len(plan.ids)
    plan.stream_bytes = _STREAM_BYTES if profile["ddp_offset"] >= 0 or profile["universe"] else 0
    plan.stall_us = pixels * _RENDER_US
    if "shape" in profile:
        from .shapes import add_shape

        add_shape(profile["shape"], plan, not has_shapes, _LIGHT_BYTES)
        plan.stall_us = max(pixels, plan.length) * _RENDER_US + pixels * _GATHER_US
    if not plan.bit_ns:
        pulses = profile["pulses_ns"]
        plan.stall_us += frame_bytes * max(sum(pulses[:2]), sum(pulses[2:])) // 125
    return plan


def _size_rings(plans: "list[Plan]") -> None:
    endless = [plan for plan in plans if plan.bit_ns]
    if len(endless) > chip.I2S_UNITS:
        raise Refusal("no_output", str(chip.I2S_UNITS))
    # The loop fills every ring between any two things that stall it, and renders as it does so.
    stall_us = max([_FLASH_MS * 1000] + [plan.stall_us for plan in plans if not plan.bit_ns])
    stall_us += _COLLECTION_MS * 1000 + sum(plan.stall_us for plan in endless)
    for plan in endless:
        # A bridge without an endless chain is spared this module.
        from ..output.i2s import ring_bytes

        plan.ring_bytes = ring_bytes(plan.bit_ns, (stall_us + 999) // 1000)


def plan_chains(lines: "Iterable[str]") -> "Generator[None, None, list[Plan]]":
    """Return the plans of profiles that have been checked."""
    plans = []
    shared: dict[str, int] = {}
    has_shapes = False
    for line in lines:
        profile = json.loads(line)
        plans.append(_estimate(profile, line, has_shapes))
        has_shapes = has_shapes or "shape" in profile
        if "stream" in profile or profile["universe"]:
            from .stream_estimates import add_streams

            add_streams(profile, plans[-1], shared, _STREAM_BYTES)
        del profile  # Otherwise it would still be in memory while the next is parsed.
        yield
    _size_rings(plans)
    return plans
