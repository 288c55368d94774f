"""The effects and palettes that Home Assistant keeps for all bridges: users' own, and ours."""

import re
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any, Final

from homeassistant.core import HomeAssistant, valid_entity_id
from homeassistant.helpers.dispatcher import async_dispatcher_send
from homeassistant.util.hass_dict import HassKey
from homeassistant.util.yaml import load_yaml_dict

from ...const import DOMAIN
from ...hub.life_cycle import FeatureFailedError
from ...storage.reading import Reading, require
from ...storage.store import CarefulStore
from ...text.effect_names import clean, find

LIBRARY: HassKey["Library"] = HassKey(f"{DOMAIN}_library")
# This is dispatched with the name of an effect or palette that was defined, changed or forgotten.
LIBRARY_CHANGED: Final = f"{DOMAIN}_library_changed"
_SHIPPED = Path(__file__).parents[2] / "formulas" / "shipped.yaml"
_MOST_STORED_COLOURS = 17


@dataclass(frozen=True)
class Effect:
    """An effect that is a formula."""

    name: str
    formula: str
    palette: str = "Rainbow"  # This built-in palette is used while a light's is Automatic.
    a: str | None = None  # The inputs `a` and `b` follow the entities with these ids.
    b: str | None = None


@dataclass
class _StoredLibrary:
    effects: Any = None
    palettes: Any = None


class Library:
    """Holds effects and palettes that have been checked.

    An own effect hides a shipped one of the same name.
    """

    def __init__(self, hass: HomeAssistant) -> None:
        self._hass = hass
        self.store = CarefulStore(hass, "library", self._content)
        self.shipped: dict[str, Effect] = {}
        self.effects: dict[str, Effect] = {}
        self.palettes: dict[str, list[str]] = {}  # Each is a list of evenly spaced hex colours.
        # A draft is a formula that is being typed. Bridges load it, but it is not listed or stored.
        self.drafts: dict[str, Effect] = {}

    async def load(self) -> None:
        """Read the shipped effects and the user's own."""
        shipped = await self._hass.async_add_executor_job(load_yaml_dict, _SHIPPED)
        for name, each in shipped.items():
            self.shipped[str(name)] = Effect(str(name), str(each["formula"]), str(each["palette"]))
        await self.store.read(self._take)

    def _take(self, reading: Reading, data: object) -> None:
        stored = reading.typed(_StoredLibrary, data)
        with reading.record("effects"):
            for label, raw in reading.labelled(stored.effects):
                with reading.record(label):
                    effect = reading.typed(Effect, raw)
                    require(clean(effect.name) and effect.name not in self.effects, "name")
                    require(all(map(valid_entity_id, filter(None, (effect.a, effect.b)))), "input")
                    self.effects[effect.name] = effect
        with reading.record("palettes"):
            for name, raw in reading.typed(dict[str, Any], stored.palettes).items():
                with reading.record(name):
                    colours = reading.typed(list[str], raw)
                    require(clean(name) and 0 < len(colours) <= _MOST_STORED_COLOURS, "palette")
                    require(all(re.fullmatch("[0-9a-fA-F]{6}", each) for each in colours), "colour")
                    self.palettes[name] = colours

    def _content(self) -> dict[str, Any]:
        effects = [asdict(effect) for effect in self.effects.values()]
        return {"effects": effects, "palettes": dict(self.palettes)}

    def effect(self, name: str) -> Effect | None:
        """Return the formula that has exactly this name, if any."""
        return self.effects.get(name) or self.shipped.get(name) or self.drafts.get(name)

    async def _changed(self, name: str) -> None:
        async_dispatcher_send(self._hass, LIBRARY_CHANGED, name)
        await self.store.save()

    async def put_effect(self, effect: Effect) -> None:
        """Add an effect, or replace the one of exactly its name."""
        self.store.require_unlocked()
        self.effects[effect.name] = effect
        await self._changed(effect.name)

    async def put_palette(self, name: str, colours: list[str]) -> None:
        """Add a palette, or replace the one of exactly its name."""
        self.store.require_unlocked()
        self.palettes[name] = colours
        await self._changed(name)

    async def forget(self, name: str, *, effect: bool = True, palette: bool = True) -> bool:
        """Forget the effect and the palette of loosely this name. Returns whether there was any."""
        names = set()
        for is_meant, kind in ((effect, self.effects), (palette, self.palettes)):
            if is_meant and (found := find(name, kind)):
                self.store.require_unlocked()
                del kind[found]
                names.add(found)
        for found in names:
            await self._changed(found)
        return bool(names)


def library_of(hass: HomeAssistant) -> Library:
    """Return the library. Raises an error for the user if it could not be loaded."""
    if LIBRARY not in hass.data:
        raise FeatureFailedError("library")
    return hass.data[LIBRARY]
