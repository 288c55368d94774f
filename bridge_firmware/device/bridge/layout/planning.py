"""Working out how a layout is to run, before anything is stopped.

Each step's code is dropped before the next one's is loaded, so they never take memory together.
"""

from ..board import chip
from ..board.late import drop_late_modules

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Generator, Iterable
    from typing import Any

    from .plans import Plan
    from .running import Layout

    Plans = Generator[None, None, list[Plan]]


def _check(header: "dict[str, Any]", lines: "Iterable[str]") -> "Any":
    from .checks import check

    return check(header, lines)


def _estimate(lines: "Iterable[str]") -> "Any":
    drop_late_modules()
    from .estimates import plan_chains

    return plan_chains(lines)


def _small_boards() -> "Any":
    drop_late_modules()
    from . import small_boards

    return small_boards


def _admission() -> "Any":
    drop_late_modules()
    from . import admission

    return admission


def plan_stored(layout: "Layout", is_lenient: bool) -> "Plans":
    """Return the stored chains' plans, of which some may not fit. At boot, be strict."""
    yield from _check(layout.store.header or {"budget_ma": 0}, layout.store.records())
    plans: list[Plan] = yield from _estimate(layout.store.records())
    for plan in plans:
        plan.optional = True
    if not chip.HAS_PSRAM:
        _small_boards().take_stored(plans, layout.faults)
    _admission().admit_stored(layout.chains, plans, is_lenient)
    return plans


def plan_new(layout: "Layout", header: "dict[str, Any]", lines: "list[str]", keep: bool) -> "Plans":
    """Return a layout's plans, or raise a Refusal. `keep` is whether it is to be stored."""
    yield from _check(header, lines)
    plans: list[Plan] = yield from _estimate(lines)
    for plan in plans:
        plan.optional = plan.checksum in layout.left_out
    listed = "" if chip.HAS_PSRAM else _small_boards().features_of_new(layout, plans, keep)
    yield from _admission().admit_new(layout.chains, plans, lines, keep, listed)
    if not chip.HAS_PSRAM:
        _small_boards().take(listed, plans, layout.faults)
    return plans
