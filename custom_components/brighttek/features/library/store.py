"""The effects and palettes that Home Assistant keeps for all bridges: users' own, and ours."""

from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any, Final

from homeassistant.core import HomeAssistant
from homeassistant.helpers.dispatcher import async_dispatcher_send
from homeassistant.helpers.storage import Store
from homeassistant.util.hass_dict import HassKey
from homeassistant.util.yaml import load_yaml_dict

from ...const import DOMAIN
from ...text.effect_names import find

LIBRARY: HassKey["Library"] = HassKey(f"{DOMAIN}_library")
# Dispatched with a name, once what it stands for was defined, changed or forgotten.
LIBRARY_CHANGED: Final = f"{DOMAIN}_library_changed"
_SHIPPED = Path(__file__).parents[2] / "formulas" / "shipped.yaml"


@dataclass(frozen=True)
class Effect:
    """An effect that is a formula."""

    name: str
    formula: str
    palette: str = "Rainbow"  # one of the firmware's, for while a light's is Automatic
    a: str | None = None  # the entities that it follows
    b: str | None = None


class Library:
    """Holds what has been checked. An own effect hides a shipped one of the same name."""

    def __init__(self, hass: HomeAssistant) -> None:
        self._hass = hass
        self._store = Store[dict[str, Any]](hass, 1, f"{DOMAIN}.library", atomic_writes=True)
        self.shipped: dict[str, Effect] = {}
        self.effects: dict[str, Effect] = {}
        self.palettes: dict[str, list[str]] = {}  # 2 to 17 evenly spaced colours, in hex
        # Formulas that are being typed. Bridges can load them, but none is listed or stored.
        self.drafts: dict[str, Effect] = {}

    async def load(self) -> None:
        """Read both kinds."""
        shipped = await self._hass.async_add_executor_job(load_yaml_dict, _SHIPPED)
        for name, each in shipped.items():
            self.shipped[str(name)] = Effect(str(name), str(each["formula"]), str(each["palette"]))
        stored = await self._store.async_load() or {"effects": [], "palettes": {}}
        self.effects = {each["name"]: Effect(**each) for each in stored["effects"]}
        self.palettes = stored["palettes"]

    def effect(self, name: str) -> Effect | None:
        """Return the formula that has exactly this name, if any."""
        return self.effects.get(name) or self.shipped.get(name) or self.drafts.get(name)

    async def _changed(self, name: str) -> None:
        async_dispatcher_send(self._hass, LIBRARY_CHANGED, name)
        effects = [asdict(effect) for effect in self.effects.values()]
        await self._store.async_save({"effects": effects, "palettes": dict(self.palettes)})

    async def put_effect(self, effect: Effect) -> None:
        """Add an effect, or replace the one of exactly its name."""
        self.effects[effect.name] = effect
        await self._changed(effect.name)

    async def put_palette(self, name: str, colours: list[str]) -> None:
        """Add a palette, or replace the one of exactly its name."""
        self.palettes[name] = colours
        await self._changed(name)

    async def forget(self, name: str, *, effect: bool = True, palette: bool = True) -> bool:
        """Forget the effect and the palette of loosely this name. Returns whether there was any."""
        names = set()
        for is_meant, kind in ((effect, self.effects), (palette, self.palettes)):
            if is_meant and (found := find(name, kind)):
                del kind[found]
                names.add(found)
        for found in names:
            await self._changed(found)
        return bool(names)
