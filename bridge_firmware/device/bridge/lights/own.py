"""Users' own effects and palettes, which a bridge holds while its lights use them.

Each has a slot of three values in the journal. The first is a JSON list: a palette's name and
stops, or an effect's name, automatic palette and two inputs. The others are an effect's program.
"""

import json
from time import ticks_ms

from micropython import const

from .. import effects
from ..board import room
from ..effects import Effect, palettes
from ..refusal import Refusal
from ..small import features, heap
from ..small.late import favour
from .journal_keys import EFFECT

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Any

    from ..board.journal import Journal
    from .chain import Chain

    Own = tuple[bool, str]  # This is whether it is an effect, and its name.

MOST_OWN = const(20)
_PIECE_BYTES = const(384)
_FIRST_KEY = const(4)  # The slots start at this key. The bridge's other values lie below it.
_MACHINE_BYTES = const(9500)  # The machine code that runs formulas takes this much.

favour(__name__)  # From now on, every save needs this module.


def in_use(chains: "list[Chain]") -> "list[Own]":
    found = []
    for chain in chains:
        for light in chain.lights:
            for own in ((True, light.effect), (False, light.palette)):
                if own not in found and own[1] in (
                    effects.OWN if own[0] else palettes.OWN_PALETTES
                ):
                    found.append(own)
    return found


def load_effect(name: str, code: bytes, palette: str) -> Effect:
    """Load a formula, or raise a Refusal. One that replaces another takes over its inputs."""
    old = effects.OWN.get(name)
    if old and (old.formula.code, old.palette) == (code, palette):
        return old
    features.use("formulas")
    room.need_code("bridge.render.formula", _MACHINE_BYTES)
    heap.need(len(code))
    from ..render.formula import Formula

    formula = Formula(code)
    for index, value in enumerate(old.formula.targets if old else ()):
        formula.set_input(index, value, ticks_ms(), True)
    effects.OWN[name] = Effect(name, None, palette, False, formula.moves, formula)
    return effects.OWN[name]


def _heads(journal: "Journal") -> "Iterator[list[Any]]":
    for slot in range(MOST_OWN):
        yield json.loads(journal.get(_FIRST_KEY + 3 * slot) or b"[]")


def _own(head: "list[Any]") -> "Own | None":
    return (len(head) > 2, head[0]) if head else None


def _free_slot(journal: "Journal", slots: "list[Any]", used: "list[Own]") -> int:
    """Return an empty slot, or else one that is not in use.

    One that a saved light names is taken last, since a chain needs it again when its trial ends.
    """
    if None in slots:
        return slots.index(None)
    keys = [key for key in journal.index if key >> 6 and key & 63 == EFFECT]
    named = [name for key in keys for name in json.loads(journal.get(key))]
    free = [own for own in slots if own not in used]
    return slots.index(min(free, key=lambda own: own[1] in named))


def values(journal: "Journal", chains: "list[Chain]") -> "list[tuple[int, bytes]]":
    """Return the journal's keys and values for the effects and palettes that are in use."""
    used = in_use(chains)[:MOST_OWN]
    slots = [_own(head) for head in _heads(journal)]
    result = []
    for own in used:
        if own not in slots:
            slots[_free_slot(journal, slots, used)] = own
        is_effect, name = own
        if is_effect:
            effect = effects.OWN[name]
            head, code = [name, effect.palette] + list(effect.formula.targets), effect.formula.code
        else:
            head, code = [name, palettes.OWN_PALETTES[name]], b""
        key = _FIRST_KEY + 3 * slots.index(own)
        result.append((key, json.dumps(head).encode()))
        result += [(key + 1, code[:_PIECE_BYTES]), (key + 2, code[_PIECE_BYTES:])]
    return result


def restore(journal: "Journal", own: "Own") -> None:
    """Load an effect or a palette from the journal, if it is there and can run."""
    for slot, head in enumerate(_heads(journal)):
        if _own(head) != own:
            continue
        if not own[0]:
            palettes.OWN_PALETTES[head[0]] = head[1]
            return
        key = _FIRST_KEY + 3 * slot
        try:
            effect = load_effect(head[0], journal.get(key + 1) + journal.get(key + 2), head[1])
        except (Refusal, MemoryError):
            return
        for index in range(2):
            effect.formula.set_input(index, head[2 + index], ticks_ms(), True)
