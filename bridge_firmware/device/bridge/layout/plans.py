"""What the chains of a layout will take."""

from binascii import crc32

from micropython import const

from ..board import chip
from ..refusal import Refusal

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from ..lights.chain import Chain

_CHANGING_BYTES = const(5000)  # the code that changes a layout, which goes once it is done
_KEPT_BYTES = const(3000)  # beside a ring all of its code stays loaded, and none comes on top
_SAVING_BYTES = const(600)  # a trial leaves this much more, so that it can also be stored
_CHAIN_BYTES = const(1000)
_LIGHT_BYTES = const(600)
# What a DMA ring must play through. These are estimates; docs/hardware.md gives their grounds.
_FLASH_MS = const(40)  # finding and reading a file
_COLLECTION_MS = const(15)
_RENDER_US = const(6)  # for each pixel


class Plan:
    """What one chain of a layout will take."""

    fits = True
    optional = False  # if it does not fit, the others run without it

    def __init__(self, profile: "dict[str, Any]", line: str) -> None:
        self.checksum = crc32(line.encode())
        self.pin = profile["pin"]
        self.pixels = profile["pixels"]
        self.bit_ns = profile.get("bit_ns", 0)
        frame_bytes = self.pixels * 3 * profile["bits"] // 8
        self.ids = [profile["id"]] + [zone[0] for zone in profile["zones"]]
        self.heap_bytes = 9 * self.pixels + frame_bytes
        self.heap_bytes += _CHAIN_BYTES + _LIGHT_BYTES * len(self.ids)
        self.stall_us = self.pixels * _RENDER_US
        if not self.bit_ns:
            pulses = profile["pulses_ns"]
            self.stall_us += frame_bytes * max(sum(pulses[:2]), sum(pulses[2:])) // 125
        self.ring_bytes = 0

    def kept(self, chains: "list[Chain]") -> "Chain | None":
        """Return the running chain that can stay as it is."""
        for chain in chains:
            if chain.checksum == self.checksum and chain.output.ring_bytes >= self.ring_bytes:
                return chain
        return None


def changing_bytes(plans: "list[Plan]", keep: bool) -> int:
    """Return how far into the working memory a change may reach. `keep` is for one that is stored."""
    size = _CHANGING_BYTES + (_KEPT_BYTES if any(plan.ring_bytes for plan in plans) else 0)
    return size if keep else size - _SAVING_BYTES


def size_rings(plans: "list[Plan]") -> None:
    streams = [plan for plan in plans if plan.bit_ns]
    if len(streams) > chip.I2S_UNITS:
        raise Refusal("no_output", str(chip.I2S_UNITS))
    # The loop fills every ring between any two things that stall it, and renders as it does so.
    stall_us = max([_FLASH_MS * 1000] + [plan.stall_us for plan in plans if not plan.bit_ns])
    stall_us += _COLLECTION_MS * 1000 + sum(plan.stall_us for plan in streams)
    for plan in streams:
        from ..output.i2s import ring_bytes  # takes no memory on a bridge without a stream

        plan.ring_bytes = ring_bytes(plan.bit_ns, (stall_us + 999) // 1000)
