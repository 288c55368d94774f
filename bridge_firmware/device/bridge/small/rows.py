"""Finding the row of `table.py` that a layout runs in.

A change of layout has little memory, so `stored_row` and `taking_row` are modules of their own.
"""

from ..refusal import Refusal
from . import table
from .needs import DISPENSABLE, PIXEL_BYTES, lacking, wanted_by

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Any

    # The package `layout` lies above this one, so its classes cannot be named here.
    Plan = Any
    Row = tuple[int, int, int, str]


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


def nearest_row(plans: "list[Plan]", may_lack: "Sequence[str]") -> "Row | None":
    """Return the first row that fits, after giving up as few of `may_lack` as need be."""
    features = wanted_by(plans)
    row = _row_for(plans, features)
    for spare in DISPENSABLE:
        if not row and spare in may_lack:
            features = [feature for feature in features if feature != spare]
            row = _row_for(plans, features)
    return row


def runs_endless() -> bool:
    return any("endless" in row[3] for row in table.rows())


def _refusal(plans: "list[Plan]") -> Refusal:
    """Return why a layout has no row: a feature if its size alone has one, or else its pixels."""
    features = wanted_by(plans)
    excess = sum(plan.ring_bytes for plan in plans) - table.RING_BYTES
    if "endless" in features and (excess > 0 or not runs_endless()):
        return Refusal("no_ring", str(max(0, excess)))
    if row := _row_for(plans, []):
        return Refusal("not_listed", next(each for each in features if each not in row[3]))
    excess = sum(plan.pixels for plan in plans) - max(row[0] for row in table.rows())
    return Refusal("no_memory", str(max(0, excess) * PIXEL_BYTES))


def choose_row(plans: "list[Plan]", may_lack: "Sequence[str]") -> "Row":
    """Return a layout's row, after leaving out optional chains if need be. Raises a Refusal."""
    while True:
        running = [plan for plan in plans if plan.fits]
        if row := nearest_row(running, may_lack):
            return row
        optional = [plan for plan in running if plan.optional]
        if not optional:
            raise _refusal(running)
        # A chain that has no row even by itself goes first, and then the longest.
        worst = max(optional, key=lambda p: (not nearest_row([p], DISPENSABLE), p.pixels))
        worst.fits = False


def features_of_new(plans: "list[Plan]", faults: "set[str]") -> str:
    """Return the features of a new layout's row. Raises a Refusal if it has none.

    It may go without only what the stored layout already goes without.
    """
    return choose_row(plans, lacking(faults))[3]
