"""Working out how a layout is to run, before anything is stopped.

Each step's code is dropped before the next one's is loaded, so they never take memory together.
"""

from ..board import chip
from ..refusal import Refusal
from ..small.late import drop_late_modules

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Generator, Iterable
    from typing import Any

    from .plans import Plan
    from .running import Layout

    Plans = Generator[None, None, list[Plan]]
    Planned = tuple[list[Plan] | None, str]


def _check(header: "dict[str, Any]", lines: "Iterable[str]") -> "Any":
    from .checks import check

    return check(header, lines)


def _estimate(lines: "Iterable[str]") -> "Any":
    drop_late_modules()
    from .estimates import plan_chains

    return plan_chains(lines)


def _rows() -> "Any":
    drop_late_modules()
    from ..small import rows

    return rows


def _taking_row() -> "Any":
    drop_late_modules()
    from ..small import taking_row

    return taking_row


def _take_stored_row(plans: "list[Plan]", faults: "set[str]") -> None:
    drop_late_modules()
    from ..small.stored_row import take_stored

    take_stored(plans, faults)


def _admission() -> "Any":
    drop_late_modules()
    from . import admission

    return admission


def plan_stored(layout: "Layout", is_lenient: bool) -> "Plans":
    """Return the stored chains' plans, of which some may not fit.

    `is_lenient` is for going back to chains that have run before, when memory may be short for a
    moment.
    """
    yield from _check(layout.store.header or {"budget_ma": 0}, layout.store.records())
    plans: list[Plan] = yield from _estimate(layout.store.records())
    for plan in plans:
        plan.optional = True
    if not chip.HAS_PSRAM:
        _take_stored_row(plans, layout.faults)
    _admission().admit_stored(layout.chains, plans, is_lenient)
    return plans


def plan_new(
    layout: "Layout", header: "dict[str, Any]", lines: "list[str]", keep: bool
) -> "Generator[None, None, Planned]":
    """Return a layout's plans and its row's features. `keep` says whether it is to be stored.

    In place of the plans it returns None if a small board has to restart to make room. Raises a
    Refusal if the board cannot run the layout at all.
    """
    yield from _check(header, lines)
    plans: list[Plan] = yield from _estimate(lines)
    for plan in plans:
        plan.optional = plan.checksum in layout.left_out
    if chip.HAS_PSRAM:
        yield from _admission().admit_new(layout.chains, plans, lines, keep)
        return plans, ""
    listed = _rows().features_of_new(plans, layout.faults)
    yield
    if not _taking_row().can_start_now(layout, plans, listed, keep):
        return None, listed
    try:
        yield from _admission().admit_new(layout.chains, plans, lines, keep)
    except Refusal:
        return None, listed  # The table has room for it, so a restart clears what is in the way.
    _taking_row().take(listed, plans, layout.faults)
    return plans, listed
