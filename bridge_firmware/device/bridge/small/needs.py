"""The features that a layout's chains are set up for, and those that they can run without."""

from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    # The package `layout` lies above this one, so its classes cannot be named here.
    Plan = Any

PIXEL_BYTES = const(12)
# A stored chain can run without these, and gives them up in this order.
DISPENSABLE = ("i2s", "uart", "streams", "ddp")
NOT_LISTED = "not_listed:"  # This fault is followed by a feature that was given up.


def wanted_by(plans: "list[Plan]") -> "list[str]":
    return [feature for plan in plans for feature in plan.features]


def lacking(faults: "set[str]") -> "list[str]":
    """Return the features that the stored chains are set up for, but run without."""
    return [feature for feature in DISPENSABLE if NOT_LISTED + feature in faults]
