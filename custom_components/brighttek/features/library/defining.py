"""Checking an own effect or palette, and putting it into the library.

Each refusal is a translated `Mistake`. Whoever calls these must see that the user is an
administrator.
"""

import contextlib
import re
from collections.abc import Collection, Iterator
from dataclasses import replace
from typing import Any

from homeassistant.const import STATE_UNAVAILABLE, STATE_UNKNOWN
from homeassistant.core import HomeAssistant, valid_entity_id
from homeassistant.exceptions import ServiceValidationError

from ... import formulas
from ...const import DOMAIN
from ...text import effect_names
from ...text.colours import read_colour, split_colours
from ...wled_files import wled_palette
from ..pictures.store import PICTURES
from . import built_in
from .store import Effect, library_of

MAX_EFFECTS = MAX_PALETTES = 100
MAX_COLOURS = 16
# As the state of a select, these names would mean something else.
_NO_PALETTES = (built_in.AUTOMATIC, STATE_UNAVAILABLE, STATE_UNKNOWN)


class Mistake(ServiceValidationError):
    """A refusal that knows which field is to blame."""

    def __init__(self, field: str, reason: str, /, **details: object) -> None:
        super().__init__(
            translation_domain=DOMAIN,
            translation_key=reason,
            translation_placeholders={key: str(value) for key, value in details.items()},
        )
        self.field = field


@contextlib.contextmanager
def _blaming(field: str) -> Iterator[None]:
    try:
        yield
    except ServiceValidationError as error:
        details = error.translation_placeholders or {}
        raise Mistake(field, str(error.translation_key), **details) from error


def _name(text: str, own: Collection[str], kind: str, most: int) -> str:
    """Return the name to store under. A stored name that is loosely the same is reused."""
    if not (name := effect_names.clean(text)):
        raise Mistake("name", "own_name", most=effect_names.MAX_LENGTH)
    if stored := effect_names.find(name, own):
        return stored
    if len(own) >= most:
        raise Mistake("name", f"too_many_{kind}", most=most)
    return name


def _effect_name(hass: HomeAssistant, text: str) -> str:
    albums = hass.data[PICTURES].albums if PICTURES in hass.data else {}
    library = library_of(hass)
    name = _name(text, library.effects, "effects", MAX_EFFECTS)
    if name in library.effects:  # It keeps its name even if a later release has taken that.
        return name
    ours = (*built_in.EFFECTS, *library.shipped)
    if effect_names.is_reserved(name) or effect_names.find(name, ours):
        raise Mistake("name", "effect_name_taken", name=name)
    pictures = (p for entry in albums.values() for album in entry.values() for p in album.pictures)
    if picture := effect_names.find(name, pictures):
        raise Mistake("name", "effect_name_of_picture", name=picture)
    return name


def check_formula(formula: str) -> formulas.Program:
    """Return a formula's program. It can take too long for the event loop."""
    try:
        program = formulas.compile_formula(formula)
    except formulas.FormulaError as error:
        details = {"line": error.line, "column": error.column, **error.details}
        raise Mistake("formula", error.reason, **details) from error
    for line, text in enumerate(formula.split("\n"), 1):
        # The compiler lets half a surrogate pair pass in a comment, but no file can hold one.
        if half := re.search("[\ud800-\udfff]", text):
            place = {"line": line, "column": half.end(), "character": f"U+{ord(half[0]):X}"}
            raise Mistake("formula", "formula_character", **place)
    return program


async def check_draft(
    hass: HomeAssistant,
    formula: str,
    *,
    palette: str | None = None,
    a: str | None = None,
    b: str | None = None,
) -> Effect:
    """Return an effect that has no name yet."""
    await hass.async_add_executor_job(check_formula, formula)
    known = effect_names.find((palette or Effect.palette).replace("’", "'"), built_in.PALETTES)
    if not known:
        names = ", ".join(built_in.PALETTES)
        raise Mistake("palette", "effect_palette", value=str(palette)[:80], palettes=names)
    entities = {"a": a and a.strip().lower(), "b": b and b.strip().lower()}
    for field, entity_id in entities.items():
        if entity_id and not valid_entity_id(entity_id):
            raise Mistake(field, "effect_entity", value=entity_id[:80], input=field)
    return Effect("", formula, known, entities["a"] or None, entities["b"] or None)


async def check_effect(hass: HomeAssistant, name: str, formula: str, **more: str | None) -> Effect:
    """Return the effect as it would be stored, from a name and what `check_draft` takes."""
    _effect_name(hass, name)
    draft = await check_draft(hass, formula, **more)
    # The name is checked again, because it may have been taken while the formula was compiled.
    return replace(draft, name=_effect_name(hass, name))


def check_colours(colors: Any = None, wled: Any = None) -> list[str]:
    """Return a palette's evenly spaced colours in hex, from a list or from WLED's file."""
    has_file = bool(wled and str(wled).strip())
    if bool(colors) == has_file:
        raise Mistake("wled" if has_file else "colors", "palette_source")
    if has_file:
        with _blaming("wled"):
            return wled_palette.read(wled)
    with _blaming("colors"):
        stops = split_colours(colors)
    if len(stops) > MAX_COLOURS:
        raise Mistake("colors", "too_many_colours", count=len(stops), most=MAX_COLOURS)
    with _blaming("colors"):
        return [bytes(read_colour(stop)).hex() for stop in stops]


def check_palette(
    hass: HomeAssistant, name: str, colors: Any = None, wled: Any = None
) -> tuple[str, list[str]]:
    """Return the palette's name and colours as they would be stored."""
    own = library_of(hass).palettes
    name = _name(name, own, "palettes", MAX_PALETTES)
    ours = (*built_in.PALETTES, *_NO_PALETTES)
    if name not in own and effect_names.find(name.replace("’", "'"), ours):
        raise Mistake("name", "palette_name_taken", name=name)
    return name, check_colours(colors, wled)


async def define_effect(hass: HomeAssistant, name: str, formula: str, **more: str | None) -> str:
    """Add or replace an effect, from what `check_effect` takes. Returns its stored name."""
    effect = await check_effect(hass, name, formula, **more)
    await library_of(hass).put_effect(effect)
    return effect.name


async def define_palette(
    hass: HomeAssistant, name: str, colors: Any = None, wled: Any = None
) -> str:
    """Add or replace a palette. Returns its stored name."""
    name, colours = check_palette(hass, name, colors, wled)
    await library_of(hass).put_palette(name, colours)
    return name
