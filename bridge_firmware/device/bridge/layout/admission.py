"""Deciding by the free memory what of a layout fits."""

from micropython import const

from ..board import chip, memory
from ..refusal import Refusal
from ..small import heap
from ..small.late import Late
from .plans import Plan

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from ..lights.chain import Chain

# The code of `switching` takes this much more than this module, which it replaces. Beside a ring
# both are loaded already.
_SWITCHING_BYTES = const(1500)
# A layout that was once accepted must not fail because of a passing shortage.
_LENIENCE_BYTES = const(4000)


def admit_stored(running: "list[Chain]", plans: "list[Plan]", is_lenient: bool) -> None:
    """Mark the stored chains for which there is no memory, so that the others run without them."""
    free = heap.reclaim() + _LENIENCE_BYTES * is_lenient
    _admit(running, plans, free, _LENIENCE_BYTES, True)


def admit_new(
    running: "list[Chain]", plans: "list[Plan]", lines: "list[str]", keep: bool
) -> "Iterator[None]":
    """Raise a Refusal unless a new layout fits beside what stays of the running one."""
    is_no_larger = _size(plans) <= _size(running)
    for plan in plans:
        plan.is_no_larger = is_no_larger
        plan.code_is_kept = __name__ in Late.kept
    free = (yield from heap.reclaim_twice()) + sum(map(len, lines))
    _admit(running, plans, free, 0 if chip.HAS_PSRAM else _LENIENCE_BYTES, keep)


def _size(chains: "list[Plan] | list[Chain]") -> int:
    stream_bytes = max([0] + [chain.stream_bytes for chain in chains])
    return stream_bytes + sum(chain.heap_bytes for chain in chains)


def _admit(
    running: "list[Chain]", plans: "list[Plan]", free: int, more_dma: int, keep: bool
) -> None:
    """Leave out the optional chains that do not fit. Raises a Refusal if any other does not."""
    dma = memory.spare_dma_bytes() + more_dma
    kept = [plan.kept(running) for plan in plans]
    for chain in running:
        if chain not in kept:
            free += chain.heap_bytes + len(chain.stack.canvas)
            dma += chain.output.ring_bytes
    new = [plan for plan, chain in zip(plans, kept) if plan.fits and not chain]
    for plan in new:
        plan.fits = not (plan.optional and plan.ring_bytes > max(0, dma))
    free -= Plan.reserve_bytes(plans, keep)
    free -= 0 if any(plan.ring_bytes and plan.fits for plan in plans) else _SWITCHING_BYTES
    for plan in sorted(new, key=lambda plan: (plan.optional, plan.ring_bytes, plan.pixels)):
        free_left, dma_left = free - plan.heap_bytes, dma - plan.ring_bytes
        if plan.optional and (free_left < 0 or (plan.ring_bytes and dma_left < 0)):
            plan.fits = False
        else:
            free, dma = free_left, dma_left
    required = [plan for plan in new if not plan.optional]
    if dma < 0 and any(plan.ring_bytes for plan in required):
        raise Refusal("no_ring", str(-dma))
    if free < 0 and required:
        raise Refusal("no_memory", str(-free))
