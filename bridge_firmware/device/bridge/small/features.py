"""Which features may be used with the running layout.

A board with PSRAM has them all. On a small board they are those of one row of `table.py`.
"""

from ..board import chip
from ..refusal import Refusal


class Features:
    listed = ""  # These are the row's features, with spaces between them.
    # Machine code is never freed, so a feature that was used holds memory until the next restart.
    used: "list[str]" = []  # noqa: RUF012
    heap_is_fresh = True  # No chain has been built since the boot.


def has(feature: str) -> bool:
    return chip.HAS_PSRAM or feature in Features.listed


def use(feature: str) -> None:
    """Note that a feature is about to take its memory. Raises a Refusal if it is not listed."""
    if not has(feature):
        raise Refusal("not_listed", feature)
    if feature not in Features.used:
        Features.used.append(feature)


def cuts_pictures() -> bool:
    """Return whether the row has no room for cross-fades."""
    return "cuts" in Features.listed
