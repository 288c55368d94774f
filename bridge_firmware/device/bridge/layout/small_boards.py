"""Holding a board without PSRAM to its rows of `table.py`."""

from micropython import const

from ..board.features import Features
from ..effects import MACHINE_CODE
from ..refusal import Refusal
from . import table

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .plans import Plan

    Row = tuple[int, int, int, int, str]

_PIXEL_BYTES = const(12)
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
        if has_room and all(feature in row[4] for feature in features):
            return row
    return None


def _nearest_row(plans: "list[Plan]", may_lack: "list[str] | tuple[str, ...]") -> "Row | None":
    features = _wanted(plans)
    row = _row_for(plans, features)
    for lacking in _DISPENSABLE:
        if not row and lacking in may_lack:
            features = [feature for feature in features if feature != lacking]
            row = _row_for(plans, features)
    return row


def _refusal(plans: "list[Plan]") -> Refusal:
    """Blame a feature if the size alone has a row, and otherwise the pixels that are too many."""
    features = _wanted(plans)
    excess = sum(plan.ring_bytes for plan in plans) - table.RING_BYTES
    if "endless" in features and (excess > 0 or not any("endless" in r[4] for r in table.rows())):
        return Refusal("no_ring", str(max(0, excess)))
    if row := _row_for(plans, []):
        return Refusal("not_listed", next(each for each in features if each not in row[4]))
    excess = sum(plan.pixels for plan in plans) - max(row[0] for row in table.rows())
    return Refusal("no_memory", str(max(0, excess) * _PIXEL_BYTES))


def _lacking(faults: "set[str]") -> "list[str]":
    return [feature for feature in _DISPENSABLE if _FAULT + feature in faults]


def choose_row(plans: "list[Plan]", faults: "set[str]", is_stored: bool) -> "Row":
    """Return a layout's row, after leaving out optional chains if need be. Raises a Refusal.

    A new layout may go without only what the stored one already does.
    """
    while True:
        running = [plan for plan in plans if plan.fits]
        if row := _nearest_row(running, _DISPENSABLE if is_stored else _lacking(faults)):
            return row
        optional = [plan for plan in running if plan.optional]
        if not optional:
            raise _refusal(running)
        # A chain that has no row even by itself goes first, and then the longest.
        worst = max(optional, key=lambda p: (not _nearest_row([p], _DISPENSABLE), p.pixels))
        worst.fits = False


def needs_restart(row: "Row", faults: "set[str]") -> bool:
    """Return whether memory is held that this row has not got, or a chain was built too bare."""
    holds_more = len(MACHINE_CODE) > row[3] or any(name not in row[4] for name in Features.used)
    return holds_more or any(feature in row[4] for feature in _lacking(faults))


def take_row(row: "Row", plans: "list[Plan]", faults: "set[str]") -> None:
    Features.fast_effects, Features.listed = row[3:]
    wanted = _wanted([plan for plan in plans if plan.fits])
    for feature in _DISPENSABLE:
        faults.discard(_FAULT + feature)
        if feature in wanted and feature not in row[4]:
            faults.add(_FAULT + feature)
