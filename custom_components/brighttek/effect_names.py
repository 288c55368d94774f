"""The effects' names that mean something of their own, and how names are compared."""

import re
import unicodedata
from collections.abc import Iterable

PIXELS = "Pixels"
SOLID = "Solid"
FOLLOWING = "Follow chain"
CHAINS = "Chain's "  # before "effect", or the name of one of the chain's pictures
BORROWING = CHAINS + "effect"
WITH_ZONES = " + Zones"
_WORDS = ("off", "None", "Zones", "effect", SOLID, PIXELS, FOLLOWING)


def loosely(name: str) -> str:
    """Return what is left of a name without its case, spacing and spelling."""
    name = unicodedata.normalize("NFC", name)
    return re.sub(r"[\s_-]", "", name).casefold().replace("colour", "color")


def find(name: str, names: Iterable[str]) -> str | None:
    """Return the first of `names` that is loosely the same."""
    wanted = loosely(name)
    return next((each for each in names if loosely(each) == wanted), None)


def is_reserved(name: str) -> bool:
    """Return whether a light's state could not tell this name from one of its own words."""
    loose = loosely(name)
    has_affix = loose.startswith(loosely(CHAINS.strip())) or loose.endswith(loosely(WITH_ZONES))
    return has_affix or bool(find(name, _WORDS))
