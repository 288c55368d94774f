"""Choosing the features of the stored layout, which may be older than the table."""

from . import table
from .needs import DISPENSABLE, wanted_by
from .rows import choose_row, nearest_row, runs_endless
from .taking_row import take

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    # The package `layout` lies above this one, so its classes cannot be named here.
    Plan = Any


def _can_run_bare(plans: "list[Plan]") -> bool:
    """Return whether a layout without a row can run with none of the optional features."""
    ring_bytes = sum(plan.ring_bytes for plan in plans)
    if ring_bytes and not (ring_bytes <= table.RING_BYTES and runs_endless()):
        return False
    most = table.BARE_BYTES_WITH_RING if ring_bytes else table.BARE_BYTES
    return sum(plan.heap_bytes for plan in plans) <= most


def take_stored(plans: "list[Plan]", faults: "set[str]") -> None:
    """Choose the features of the stored layout, which earlier firmware may have accepted."""
    if nearest_row(plans, DISPENSABLE) or not _can_run_bare(plans):
        take(choose_row(plans, DISPENSABLE)[3], plans, faults)
    else:
        needed = [feature for feature in ("endless", "shapes") if feature in wanted_by(plans)]
        take(" ".join(needed + ["cuts"]), plans, faults)
        faults.add("no_row")
