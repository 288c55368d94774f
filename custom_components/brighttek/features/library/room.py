"""Choosing which effect or palette a full bridge lets go of, so that it can take another."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from ...client import LightState, Own, OwnKind, State
from ...const import Kind
from ...text.effect_names import WITH_ZONES

EFFECT, PALETTE = OwnKind.EFFECT, OwnKind.PALETTE


class Wish(NamedTuple):
    """A command that is on its way, and the lights whose effect or palette it will replace."""

    own: Own
    light_ids: tuple[int, ...]


class Spare(NamedTuple):
    """Something that a bridge can unload, and the lights that lose it, which are all off."""

    own: Own
    losers: frozenset[int]


def _users(own: Own, states: Mapping[int, State]) -> set[int]:
    """Return the lights that report an effect or a palette as theirs."""
    users = set()
    for key, state in states.items():
        if own.kind == EFFECT and isinstance(state, LightState):
            if (state.effect or "").removesuffix(WITH_ZONES) == own.name:
                users.add(key >> 4)
        elif own.kind == PALETTE and key == Kind.PALETTE.key(key >> 4) and state == own.name:
            users.add(key >> 4)
    return users


def find_spare(
    held: Iterable[Own],
    states: Mapping[int, State],
    wishes: list[Wish],
    just_chosen: set[Own],
    most: int,
) -> Spare | None:
    """Return what will be missed least, or None if the wishes would not all fit anyway.

    A light keeps what it has unless it is off, or is about to get another. What has just been
    chosen stays even on a light that is off, so that one part of a scene does not undo another.
    """
    lit = {key >> 4 for key, state in states.items() if isinstance(state, LightState) and state.on}
    needed = {wish.own for wish in wishes}
    choices = []
    for own in sorted(set(held) - needed):
        users = _users(own, states)
        staying = users.difference(*(w.light_ids for w in wishes if w.own.kind == own.kind))
        if staying & lit or (staying and own in just_chosen):
            needed.add(own)
        else:
            # A lit light shows its plain colour until its own command comes, so the sooner that
            # is, the better.
            waits = [i for i, wish in enumerate(wishes) if users & lit & set(wish.light_ids)]
            choices.append((len(staying), max(waits, default=-1), own, frozenset(staying)))
    if len(needed) > most or not choices:
        return None
    return Spare(*min(choices)[2:])
