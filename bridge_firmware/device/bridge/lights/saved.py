"""The lights' settings in the journal, so that they outlast a power cut."""

import json
import struct

from micropython import const

from .. import effects
from ..effects import palettes
from ..refusal import Refusal
from .light import PIXELS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from ..board.journal import Journal
    from .chain import Chain

_QUIET_MS = const(7000)
_LONGEST_MS = const(60_000)  # changes that never pause are saved this often
_RETRY_MS = const(600_000)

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


class SavedStates:
    unsaved = False
    quiet_ms = unsaved_ms = 0

    def __init__(self, journal: "Journal") -> None:
        self.journal = journal

    def changed(self) -> None:
        self.unsaved = True
        self.quiet_ms = 0

    def is_due(self, elapsed_ms: int) -> bool:
        if self.unsaved:
            self.quiet_ms += elapsed_ms
            self.unsaved_ms += elapsed_ms
        return self.quiet_ms >= _QUIET_MS or self.unsaved_ms >= _LONGEST_MS

    def save(self, chains: "list[Chain]") -> "Iterator[None]":
        """Afterwards `unsaved` says whether it failed."""
        if not self.unsaved:
            return
        faults = self.journal.faults
        self.unsaved = False
        self.quiet_ms = self.unsaved_ms = 0
        try:
            yield from self.journal.save(_values(self.journal, chains))
            faults.discard("unsaved")
        except (Refusal, MemoryError) as error:
            self.unsaved = True
            if "storage" in faults:
                self.quiet_ms = self.unsaved_ms = -_RETRY_MS
            elif error.args[:1] == ("no_room",):
                faults.add("unsaved")
