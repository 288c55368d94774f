"""Finding the light that an action's request is for."""

from ..checked import integer
from ..refusal import Refusal

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..checked import Fields
    from ..layout.running import Layout
    from ..lights.chain import Chain
    from ..lights.light import Light


def light_of(layout: "Layout", fields: "Fields") -> "tuple[Chain, Light]":
    found = layout.find(integer(fields, "light", 1, 0xFFFFFF))
    if not found:
        raise Refusal("invalid", "no such light")
    return found
