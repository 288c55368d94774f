"""The effects' names that mean something of their own, and how names are compared."""

import re
import unicodedata
from collections.abc import Iterable

PIXELS = "Pixels"
SOLID = "Solid"
FOLLOWING = "Follow chain"
# This comes before "effect", or before the name of one of the chain's pictures.
CHAINS = "Chain's "
BORROWING = CHAINS + "effect"
ZONES_ALONE = "Zones"  # This name hides the chain's own effect, and does not end it.
WITH_ZONES = " + Zones"
MAX_LENGTH = 40
_WORDS = ("off", "None", "effect", SOLID, PIXELS, FOLLOWING, ZONES_ALONE)


def loosely(name: str) -> str:
    """Return what is left of a name without its case, spacing and spelling."""
    name = unicodedata.normalize("NFC", name)
    return re.sub(r"[\s_-]", "", name).casefold().replace("colour", "color")


def clean(text: str) -> str | None:
    """Return a name as it is stored, or None if the text cannot be one."""
    name = unicodedata.normalize("NFC", " ".join(text.split()))
    is_text = not any(unicodedata.category(letter) in ("Cc", "Cs") for letter in name)
    return name if is_text and loosely(name) and len(name) <= MAX_LENGTH else None


def find(name: str, names: Iterable[str]) -> str | None:
    """Return the first of `names` that is loosely the same."""
    wanted = loosely(name)
    return next((each for each in names if loosely(each) == wanted), None)


def is_reserved(name: str) -> bool:
    """Return whether a light's state could not tell this name from one of its own words."""
    loose = loosely(name)
    has_affix = loose.startswith(loosely(CHAINS.strip())) or loose.endswith(loosely(WITH_ZONES))
    return has_affix or bool(find(name, _WORDS))
