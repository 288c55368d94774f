"""Deciding what of a layout fits, before anything is stopped.

`checks`, this and `switching` are loaded one after the other, and never take memory together.
"""

from micropython import const

from ..board import chip, memory
from ..board.features import Features
from ..board.late import Late
from ..refusal import Refusal
from .estimates import plan_chains
from .plans import Plan

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Generator
    from typing import Any

    from ..lights.chain import Chain
    from .running import Layout

_SWITCHING_BYTES = const(1500)  # by which that code exceeds this, unless both are kept loaded
_LENIENCE_BYTES = const(4000)  # a layout that was accepted must not fail for a passing shortage


def _small_boards() -> "Any":
    from . import small_boards

    return small_boards


def plan_stored(layout: "Layout", is_lenient: bool) -> "Generator[None, None, list[Plan]]":
    """Return the stored chains' plans, of which some may not fit. At boot, be strict."""
    plans = yield from plan_chains(layout.store.records())
    for plan in plans:
        plan.optional = True
    if not chip.HAS_PSRAM:
        row = _small_boards().choose_row(plans, layout.faults, True)
        Features.needs_restart = _small_boards().needs_restart(row, layout.faults)
        _small_boards().take_row(row, plans, layout.faults)
    free = memory.free_bytes() + _LENIENCE_BYTES * is_lenient
    _admit(layout.chains, plans, free, _LENIENCE_BYTES, True)
    return plans


def plan_new(
    layout: "Layout", lines: "list[str]", keep: bool
) -> "Generator[None, None, list[Plan]]":
    """Return a layout's plans, or raise a Refusal. `keep` is whether it is to be stored."""
    plans = yield from plan_chains(lines)
    is_no_larger = _size(plans) <= _size(layout.chains)
    for plan in plans:
        plan.optional = plan.checksum in layout.left_out
        plan.is_no_larger = is_no_larger
        plan.code_is_kept = __name__ in Late.kept
    free = (yield from memory.lasting_free_bytes()) + sum(map(len, lines))
    if chip.HAS_PSRAM:
        _admit(layout.chains, plans, free, 0, keep)
        return plans
    # The table alone decides. Whatever else is in the way, a restart clears it.
    row = _small_boards().choose_row(plans, layout.faults, False)
    try:
        if not _small_boards().needs_restart(row, layout.faults):
            _admit(layout.chains, plans, free, _LENIENCE_BYTES, keep)
            _small_boards().take_row(row, plans, layout.faults)
            return plans
    except Refusal:
        pass
    raise Refusal("needs_restart", row[4])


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
    new = [plan for plan, chain in zip(plans, kept) if plan.fits and not chain]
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
