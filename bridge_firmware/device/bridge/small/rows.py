"""Holding a board without PSRAM to its rows of `table.py`."""

from micropython import const

from ..refusal import Refusal
from . import heap, table
from .features import Features

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Any

    # The package `layout` lies above this one, so its classes cannot be named here.
    Plan = Any
    Layout = Any
    Row = tuple[int, int, int, str]

_PIXEL_BYTES = const(12)
_TRIAL_BYTES = const(12_000)  # This much must be free for the code that builds a trial's chains.
# A stored chain can run without these, and gives them up in this order.
_DISPENSABLE = ("i2s", "uart", "streams", "ddp")
_FAULT = "not_listed:"


def _wanted(plans: "list[Plan]") -> "list[str]":
    return [feature for plan in plans for feature in plan.features]


def _row_for(plans: "list[Plan]", features: "list[str]") -> "Row | None":
    pixels = sum(max(plan.pixels, plan.length) for plan in plans)
    zones = sum(len(plan.ids) - 1 for plan in plans)
    if sum(plan.ring_bytes for plan in plans) > table.RING_BYTES:
        return None
    for row in table.rows():
        has_room = pixels <= row[0] and len(plans) <= row[1] and zones <= row[2]
        if has_room and all(feature in row[3] for feature in features):
            return row
    return None


def _nearest_row(plans: "list[Plan]", may_lack: "Sequence[str]") -> "Row | None":
    """Return the first row that fits, after giving up as few of `may_lack` as need be."""
    features = _wanted(plans)
    row = _row_for(plans, features)
    for lacking in _DISPENSABLE:
        if not row and lacking in may_lack:
            features = [feature for feature in features if feature != lacking]
            row = _row_for(plans, features)
    return row


def _runs_endless() -> bool:
    return any("endless" in row[3] for row in table.rows())


def _refusal(plans: "list[Plan]") -> Refusal:
    """Return why a layout has no row: a feature if its size alone has one, or else its pixels."""
    features = _wanted(plans)
    excess = sum(plan.ring_bytes for plan in plans) - table.RING_BYTES
    if "endless" in features and (excess > 0 or not _runs_endless()):
        return Refusal("no_ring", str(max(0, excess)))
    if row := _row_for(plans, []):
        return Refusal("not_listed", next(each for each in features if each not in row[3]))
    excess = sum(plan.pixels for plan in plans) - max(row[0] for row in table.rows())
    return Refusal("no_memory", str(max(0, excess) * _PIXEL_BYTES))


def _choose_row(plans: "list[Plan]", may_lack: "Sequence[str]") -> "Row":
    """Return a layout's row, after leaving out optional chains if need be. Raises a Refusal."""
    while True:
        running = [plan for plan in plans if plan.fits]
        if row := _nearest_row(running, may_lack):
            return row
        optional = [plan for plan in running if plan.optional]
        if not optional:
            raise _refusal(running)
        # A chain that has no row even by itself goes first, and then the longest.
        worst = max(optional, key=lambda p: (not _nearest_row([p], _DISPENSABLE), p.pixels))
        worst.fits = False


def take(listed: str, plans: "list[Plan]", faults: "set[str]") -> None:
    """Make a row's features the running ones, and report what the chains go without."""
    Features.listed = listed
    Features.heap_is_fresh = Features.heap_is_fresh and not plans
    faults.discard("no_row")
    wanted = _wanted([plan for plan in plans if plan.fits])
    for feature in _DISPENSABLE:
        faults.discard(_FAULT + feature)
        if feature in wanted and feature not in listed:
            faults.add(_FAULT + feature)


def _can_run_bare(plans: "list[Plan]") -> bool:
    """Return whether a layout without a row can run with none of the optional features."""
    ring_bytes = sum(plan.ring_bytes for plan in plans)
    if ring_bytes and not (ring_bytes <= table.RING_BYTES and _runs_endless()):
        return False
    most = table.BARE_BYTES_WITH_RING if ring_bytes else table.BARE_BYTES
    return sum(plan.heap_bytes for plan in plans) <= most


def take_stored(plans: "list[Plan]", faults: "set[str]") -> None:
    """Choose the features of the stored layout, which earlier firmware may have accepted."""
    if _nearest_row(plans, _DISPENSABLE) or not _can_run_bare(plans):
        take(_choose_row(plans, _DISPENSABLE)[3], plans, faults)
    else:
        needed = [feature for feature in ("endless", "shapes") if feature in _wanted(plans)]
        take(" ".join(needed + ["cuts"]), plans, faults)
        faults.add("no_row")


def _has_gaps_for(layout: "Layout", plans: "list[Plan]") -> bool:
    """Return whether a trial's buffers can be expected to find gaps that are long enough.

    Nothing tells how long the heap's gaps are, and a buffer that finds none takes the network's
    memory. So once chains have been in the heap, a chain that grows may take only half of the room.
    """
    lengths = {chain.base.id: chain.stack.pixels for chain in layout.chains}
    grown = sum(plan.length for plan in plans if plan.length > lengths.get(plan.ids[0], 0))
    gap_bytes = 0 if Features.heap_is_fresh else 2 * _PIXEL_BYTES * grown
    return heap.reclaim() >= _TRIAL_BYTES + gap_bytes


def _lacking(layout: "Layout") -> "list[str]":
    """Return the features that the stored chains are set up for, but run without."""
    return [feature for feature in _DISPENSABLE if _FAULT + feature in layout.faults]


def _can_start_now(layout: "Layout", plans: "list[Plan]", listed: str, keep: bool) -> bool:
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
    was_built_bare = any(feature in listed for feature in _lacking(layout))
    was_built_bare = was_built_bare or ("cuts" in Features.listed and "cuts" not in listed)
    return not (holds_more or was_built_bare) and _has_gaps_for(layout, plans)


def choose_for_new(layout: "Layout", plans: "list[Plan]", keep: bool) -> "tuple[str, bool]":
    """Return the features of a new layout's row, and whether it can start without a restart.

    It may go without only what the stored layout already goes without. Raises a Refusal if it has
    no row.
    """
    listed = _choose_row(plans, _lacking(layout))[3]
    return listed, _can_start_now(layout, plans, listed, keep)
