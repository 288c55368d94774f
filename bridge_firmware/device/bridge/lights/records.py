"""The lights' settings as the journal's values. `restoring` reads them back."""

import json
import struct

from micropython import const

from .. import effects
from ..board import appending
from ..effects import palettes
from .light import PIXELS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from ..board.journal import Journal
    from .chain import Chain

# A key is a light's id × 64 + one of these. The look is short, because it changes most.
LOOK = const(0)
EFFECT = const(1)
CANVAS = const(32)  # and on, a piece each
PIECE_BYTES = const(384)
LOOK_FORMAT = "<5BH"  # flags (on, own, white, was on), brightness, RGB, kelvin
STYLE_SHIFT = const(4)  # in the flags


def _values(journal: "Journal", chains: "list[Chain]") -> "Iterator[tuple[int, bytes]]":
    if effects.OWN or palettes.OWN_PALETTES:
        from . import own

        yield from own.values(journal, chains)
    for chain in chains:
        for light in chain.lights:
            flags = light.on | (light.own << 1) | (light.is_white << 2) | (light.was_on << 3)
            flags |= light.style << STYLE_SHIFT
            look = (flags, light.brightness) + light.rgb + (light.kelvin,)
            yield (light.id << 6) + LOOK, struct.pack(LOOK_FORMAT, *look)
            effect = [light.effect, light.speed, light.intensity, light.palette]
            yield (light.id << 6) + EFFECT, json.dumps(effect).encode()
        if any(light.effect == PIXELS for light in chain.lights):
            for at in range(0, len(chain.stack.canvas), PIECE_BYTES):
                key = (chain.base.id << 6) + CANVAS + at // PIECE_BYTES
                yield key, bytes(chain.stack.canvas[at : at + PIECE_BYTES])


def save_lights(journal: "Journal", chains: "list[Chain]") -> "Iterator[None]":
    return appending.save(journal, _values(journal, chains))
