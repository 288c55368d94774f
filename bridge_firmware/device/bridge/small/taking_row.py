"""Making a row the running one, and deciding whether that has to wait for a restart."""

from micropython import const

from . import heap
from .features import Features
from .needs import DISPENSABLE, NOT_LISTED, PIXEL_BYTES, lacking, wanted_by

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    # The package `layout` lies above this one, so its classes cannot be named here.
    Plan = Any
    Layout = Any

_TRIAL_BYTES = const(15_000)  # This much must be free for the code that builds a trial's chains.


def take(listed: str, plans: "list[Plan]", faults: "set[str]") -> None:
    """Make a row's features the running ones, and report what the chains go without."""
    Features.listed = listed
    Features.heap_is_fresh = Features.heap_is_fresh and not plans
    faults.discard("no_row")
    wanted = wanted_by([plan for plan in plans if plan.fits])
    for feature in DISPENSABLE:
        faults.discard(NOT_LISTED + feature)
        if feature in wanted and feature not in listed:
            faults.add(NOT_LISTED + feature)


def _has_gaps_for(layout: "Layout", plans: "list[Plan]") -> bool:
    """Return whether a trial's buffers can be expected to find gaps that are long enough.

    Nothing tells how long the heap's gaps are, and a buffer that finds none takes the network's
    memory. So once chains have been in the heap, a chain that grows may take only half of the room.
    """
    lengths = {chain.base.id: chain.stack.pixels for chain in layout.chains}
    grown = sum(plan.length for plan in plans if plan.length > lengths.get(plan.ids[0], 0))
    gap_bytes = 0 if Features.heap_is_fresh else 2 * PIXEL_BYTES * grown
    return heap.reclaim() >= _TRIAL_BYTES + gap_bytes


def can_start_now(layout: "Layout", plans: "list[Plan]", listed: str, keep: bool) -> bool:
    """Return whether a layout whose row has the `listed` features can run without a restart.

    One that is to stay needs a heap that no chain has been in, or its gaps could be too short for
    what the row promises.
    """
    # A restart would clear the report of a damaged file before anyone has seen it.
    if keep and not any(fault.startswith("damaged:") for fault in layout.faults):
        return Features.heap_is_fresh
    if [plan.checksum for plan in plans] == [chain.checksum for chain in layout.chains]:
        return True  # It is running already.
    holds_more = any(feature not in listed for feature in Features.used)
    was_built_bare = any(feature in listed for feature in lacking(layout.faults))
    was_built_bare = was_built_bare or ("cuts" in Features.listed and "cuts" not in listed)
    return not (holds_more or was_built_bare) and _has_gaps_for(layout, plans)
