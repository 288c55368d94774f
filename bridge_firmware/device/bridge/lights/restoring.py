"""Giving a layout's lights what the journal has for them."""

import json
import struct

from .. import effects
from ..effects import palettes
from ..small.features import has
from .journal_keys import CANVAS, EFFECT, LOOK, PIECE_BYTES
from .light import CHAINS, PIXELS, STYLES
from .records import LOOK_FORMAT, STYLE_SHIFT, settings_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Generator

    from ..board.journal import Journal
    from .chain import Chain


def _restore_own(journal: "Journal", is_effect: bool, name: str) -> None:
    from . import own

    own.restore(journal, (is_effect, name))


def changes_on_trial(chains: "list[Chain]") -> "dict[int, bytes]":
    """Return the settings that were changed during a trial, as the journal would hold them."""
    changed = [chain for chain in chains if chain.is_on_trial and chain.was_changed]
    return {key: value for chain in changed for key, value in settings_of(chain)}


def restore(
    journal: "Journal", chain: "Chain", unsaved: "dict[int, bytes]"
) -> "Generator[None, None, bool]":
    """Give a new chain what was saved under its ids, and return whether all of it had room.

    The `unsaved` values count in place of the journal's.
    """

    def get(key: int) -> bytes:
        return unsaved.get(key) or journal.get(key)

    chain.was_changed = (chain.base.id << 6) + LOOK in unsaved
    for light in chain.lights:
        if look := get((light.id << 6) + LOOK):
            flags, light.brightness, red, green, blue, light.kelvin = struct.unpack(
                LOOK_FORMAT, look
            )
            light.rgb = (red, green, blue)
            bits = [bool(flags & bit) for bit in (1, 2, 4, 8)]
            light.on, light.own, light.is_white, light.was_on = bits
            if 0 < flags >> STYLE_SHIFT < len(STYLES):
                light.style = flags >> STYLE_SHIFT
        if effect := get((light.id << 6) + EFFECT):
            name, light.speed, light.intensity, palette = json.loads(effect)
            if name not in ("", PIXELS, CHAINS) and not effects.find(name) and has("formulas"):
                _restore_own(journal, True, name)
            if not palettes.known(palette) and has("palettes"):
                _restore_own(journal, False, palette)
            is_there = name == CHAINS or effects.find(name) or (name == PIXELS and has("painting"))
            light.effect = name if is_there else ""
            light.palette = palettes.known(palette) or light.palette
        yield
    if any(light.effect == PIXELS for light in chain.lights):
        try:
            chain.stack.make_canvas()
        except MemoryError:
            return False
        for at in range(0, len(chain.stack.canvas), PIECE_BYTES):
            piece = get((chain.base.id << 6) + CANVAS + at // PIECE_BYTES)
            piece = piece[: len(chain.stack.canvas) - at]
            chain.stack.canvas[at : at + len(piece)] = piece
            yield
    return True


def keep_only(journal: "Journal", light_ids: "list[int]") -> None:
    """Let go of the lights that the stored layout no longer has. Id 0 is the bridge."""
    index = journal.index
    for key in [key for key in index if key >> 6 and (key >> 6) not in light_ids]:
        del index[key]
