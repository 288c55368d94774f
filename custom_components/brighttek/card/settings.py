"""Reading a chain's reported states as the settings of its lights, and commanding those."""

from dataclasses import replace
from typing import Any, NamedTuple

from ..client import BridgeError, LightState
from ..const import Kind
from ..features.library.loading import EFFECT, loaded
from ..text.effect_names import FOLLOWING, SOLID, WITH_ZONES, ZONES_ALONE
from .description import Place


class Settings(NamedTuple):
    """A chain's lights at one moment."""

    effect: str | None  # This is the chain's own effect, or None if its zones hide that.
    lit: LightState | None  # These are the chain's own settings, or None if they are off.
    zones: dict[int, LightState | None]  # A zone that follows the chain has None.

    @property
    def followers(self) -> list[int]:
        """Return the zones that follow the chain."""
        return [zone_id for zone_id, state in self.zones.items() if not state]

    @property
    def lit_zones(self) -> list[int]:
        """Return the zones whose own settings are on."""
        return [zone_id for zone_id, state in self.zones.items() if state and state.on]

    @property
    def is_dark(self) -> bool:
        """Return whether all is off."""
        return not (self.lit or self.lit_zones)


def _state(place: Place, light_id: int) -> LightState:
    state = place.hub.states.get(Kind.LIGHT.key(light_id))
    if not isinstance(state, LightState):
        raise BridgeError("it does not run this light")
    effect = SOLID if state.effect in (None, "", "None", "off") else state.effect
    return replace(state, effect=effect, has_colour=True)  # That field only follows from the rest.


def read(place: Place) -> Settings:
    """Return what the bridge last reported."""
    states = {zone.id: _state(place, zone.id) for zone in place.chain.zones}
    zones = {i: None if state.effect == FOLLOWING else state for i, state in states.items()}
    own = _state(place, place.chain.id)
    if own.effect == ZONES_ALONE:
        return Settings(None, None, zones)
    effect = str(own.effect).removesuffix(WITH_ZONES)
    return Settings(effect, replace(own, effect=effect) if own.on else None, zones)


async def send(place: Place, light_id: int, on: bool, fade_s: float = 0, **values: Any) -> None:
    """Command a light directly, because its entity would refuse the name of a draft."""
    async with loaded(
        place.hub, EFFECT, values.get("effect", "").removesuffix(WITH_ZONES), [light_id]
    ):
        key = Kind.LIGHT.key(light_id)
        await place.hub.command(key, state=on, transition_length=fade_s, **values)
