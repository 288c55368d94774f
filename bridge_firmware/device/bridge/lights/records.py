"""The lights' settings as the journal's values. `restoring` reads them back."""

import json
import struct

from micropython import const

from .. import effects
from ..board import appending
from ..effects import palettes
from .journal_keys import CANVAS, EFFECT, LOOK, PIECE_BYTES
from .light import PIXELS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from ..board.journal import Journal
    from .chain import Chain

# A look is its flags, brightness, RGB and kelvin. The flags are on, own, white and was on, and
# above those the transition style.
LOOK_FORMAT = "<5BH"
STYLE_SHIFT = const(4)


def settings_of(chain: "Chain") -> "Iterator[tuple[int, bytes]]":
    """Yield the journal's keys and values for the settings of a chain and its zones."""
    for light in chain.lights:
        flags = light.on | (light.own << 1) | (light.is_white << 2) | (light.was_on << 3)
        flags |= light.style << STYLE_SHIFT
        look = (flags, light.brightness) + light.rgb + (light.kelvin,)
        yield (light.id << 6) + LOOK, struct.pack(LOOK_FORMAT, *look)
        effect = [light.effect, light.speed, light.intensity, light.palette]
        yield (light.id << 6) + EFFECT, json.dumps(effect).encode()


def _values(
    journal: "Journal", chains: "list[Chain]", stored: "list[int]"
) -> "Iterator[tuple[int, bytes]]":
    if effects.OWN or palettes.OWN_PALETTES:
        from . import own

        yield from own.values(journal, chains)
    for chain in chains:
        yield from settings_of(chain)
        # The canvas of any other profile could be shorter than the stored chain's painting.
        if chain.checksum in stored and any(light.effect == PIXELS for light in chain.lights):
            for at in range(0, len(chain.stack.canvas), PIECE_BYTES):
                key = (chain.base.id << 6) + CANVAS + at // PIECE_BYTES
                yield key, bytes(chain.stack.canvas[at : at + PIECE_BYTES])


def save_lights(journal: "Journal", chains: "list[Chain]", stored: "list[int]") -> "Iterator[None]":
    """Save the chains that are not on trial. `stored` has the stored chains' checksums."""
    chains = [chain for chain in chains if not chain.is_on_trial]
    return appending.save(journal, _values(journal, chains, stored))
