"""The built-in palettes, and turning any palette into colours for a chain."""

from array import array
from binascii import unhexlify

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from . import Effect

# Each line has a name and evenly spaced sRGB stops. One long text takes less memory than many short
# ones.
_PALETTES = """
Aurora: 00ff70 00e0b0 0080ff 9040ff ff50c0
Candlelight: ff7408 ff9420 ffb448
Candy: ff0020 ffffff
Dawn: ff1000 ff4800 ff8a28 ffc07a ffe8d0
Festive: ff0010 ffa000 00ff30 0060ff ff30c0
Fire: ff0800 ff3000 ff7000 ffb020 ffe490
Forest: 00b030 60e000 d0ff20
Ice: 2050ff 60b8ff ffffff
Lava: 500050 a00030 ff1800 ff6000 ffa010
Neon: ff0090 8000ff 0060ff 00ffe0 ffe000
Ocean: 0018d0 0058ff 00a8ff 00e8e0 d0fff8
Pastel: ff90b0 ffd090 a0ffb0 90d0ff d0a0ff
Rainbow: ff0000 ff9000 ffff00 00ff00 00ffff 0060ff 7000ff ff00c0 ff0000
Starlight: ffa040 ffe0b0 c8dcff
Sunset: ffb020 ff5010 ff1060 9010c0 3020e0
"""
NAMES = ("Automatic", "Light's colour") + tuple(
    line.split(":")[0] for line in _PALETTES.strip().split("\n")
)
OWN_PALETTES: "dict[str, str]" = {}  # These are the stops of the own palettes that are loaded.


def known(name: str) -> str:
    """Return a palette's name, or "" if there is no such palette.

    A built-in name is returned as the string in NAMES, so that keeping it takes no more memory.
    """
    return NAMES[NAMES.index(name)] if name in NAMES else name if name in OWN_PALETTES else ""


def stops(name: str, effect: "Effect") -> str:
    """Return the stops that an effect gets under a palette's name; "" means the light's colour."""
    wanted = effect.palette if name == NAMES[0] else name
    label = "\n%s: " % wanted
    at = _PALETTES.find(label)
    if at < 0:
        return OWN_PALETTES.get(wanted, "")
    return _PALETTES[at + len(label) : _PALETTES.find("\n", at + 1)]


def build(
    name: str, effect: "Effect", light_of: "Callable[[list[int]], list[int]]"
) -> "array[int] | None":
    """Return the 17 colours for paint.shade, as linear light."""
    colours = [unhexlify(stop) for stop in stops(name, effect).split()]
    if not colours:
        return None
    if effect.is_ring and colours[0] != colours[-1]:
        colours += list(reversed(colours[:-1]))
    palette = array("H", bytes(17 * 6))
    for entry in range(17):
        at, mix = divmod(entry * (len(colours) - 1), 16)
        pair = zip(colours[at], colours[at + (mix > 0)])
        rgb = [(low * (16 - mix) + high * mix) >> 4 for low, high in pair]
        palette[3 * entry : 3 * entry + 3] = array("H", light_of(rgb))
    return palette
