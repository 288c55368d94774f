"""Deciding what of a layout fits, before anything is stopped.

`checks`, this and `switching` are loaded one after the other, and never take memory together.
"""

from micropython import const

from ..board import memory
from ..board.late import Late
from ..refusal import Refusal
from .estimates import plan_chains
from .plans import Plan

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Generator

    from ..board.storage import Store
    from ..lights.chain import Chain

_SWITCHING_BYTES = const(1500)  # by which that code exceeds this, unless both are kept loaded
_LENIENCE_BYTES = const(4000)  # a layout that was accepted must not fail for a passing shortage


def plan_stored(
    running: "list[Chain]", store: "Store", is_lenient: bool
) -> "Generator[None, None, list[Plan]]":
    """Return the stored chains' plans, of which some may not fit. At boot, be strict."""
    plans = yield from plan_chains(store.records())
    for plan in plans:
        plan.optional = True
    _admit(
        running, plans, memory.free_bytes() + _LENIENCE_BYTES * is_lenient, _LENIENCE_BYTES, True
    )
    return plans


def plan_new(
    running: "list[Chain]",
    left_out: "list[int]",
    lines: "list[str]",
    keep: bool,
) -> "Generator[None, None, list[Plan]]":
    """Return a layout's plans, or raise a Refusal. `keep` is whether it is to be stored."""
    plans = yield from plan_chains(lines)
    is_no_larger = _size(plans) <= _size(running)
    for plan in plans:
        plan.optional = plan.checksum in left_out
        plan.is_no_larger = is_no_larger
        plan.code_is_kept = __name__ in Late.kept
    free = yield from memory.lasting_free_bytes()
    _admit(running, plans, free + sum(map(len, lines)), 0, keep)
    return plans


def _size(chains: "list[Plan] | list[Chain]") -> int:
    stream_bytes = max([0] + [chain.stream_bytes for chain in chains])
    return stream_bytes + sum(chain.heap_bytes for chain in chains)


def _admit(
    running: "list[Chain]", plans: "list[Plan]", heap: int, more_dma: int, keep: bool
) -> None:
    """Refuse, or leave out if it is optional, what cannot fit."""
    dma = memory.spare_dma_bytes() + more_dma
    kept = [plan.kept(running) for plan in plans]
    for chain in running:
        if chain not in kept:
            heap += chain.heap_bytes + len(chain.stack.canvas)
            dma += chain.output.ring_bytes
    new = [plan for plan, chain in zip(plans, kept) if not chain]
    for plan in new:
        plan.fits = not (plan.optional and plan.ring_bytes > max(0, dma))
    heap -= Plan.reserve_bytes(plans, keep)
    heap -= 0 if any(plan.ring_bytes and plan.fits for plan in plans) else _SWITCHING_BYTES
    for plan in sorted(new, key=lambda plan: (plan.optional, plan.ring_bytes, plan.pixels)):
        heap_left, dma_left = heap - plan.heap_bytes, dma - plan.ring_bytes
        if plan.optional and (heap_left < 0 or (plan.ring_bytes and dma_left < 0)):
            plan.fits = False
        else:
            heap, dma = heap_left, dma_left
    required = [plan for plan in new if not plan.optional]
    if dma < 0 and any(plan.ring_bytes for plan in required):
        raise Refusal("no_ring", str(-dma))
    if heap < 0 and required:
        raise Refusal("no_memory", str(-heap))
