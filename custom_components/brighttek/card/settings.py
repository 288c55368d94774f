"""Reading what a chain and its zones are set to, and setting them so again, by docs/lights.md.

What states leave out is found by starting to light it, for too short a time to be seen.
"""

from dataclasses import replace
from typing import Any, NamedTuple

from ..client import BridgeError, LightState
from ..const import Kind
from ..features.library.loading import EFFECT, loaded
from ..text.effect_names import BORROWING, FOLLOWING, SOLID, WITH_ZONES, ZONES_ALONE
from .description import Place

_UNSEEN_S = 1  # a fade that is taken back at once; a longer one would outlive other commands
_SAME_EFFECT = f" {WITH_ZONES}"  # no effect has this name, so the chain keeps its own


class Settings(NamedTuple):
    """A chain's lights at one moment."""

    effect: str | None  # the chain's own, unless its zones hide that
    lit: LightState | None  # the chain's own settings, if they are on
    zones: dict[int, LightState | None]  # None for one that follows the chain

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
    return replace(state, effect=effect, has_colour=True)  # which only follows from the rest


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
    """Command a light, past its entity, which knows no drafts."""
    async with loaded(
        place.hub, EFFECT, values.get("effect", "").removesuffix(WITH_ZONES), [light_id]
    ):
        key = Kind.LIGHT.key(light_id)
        await place.hub.command(key, state=on, transition_length=fade_s, **values)


async def read_remembered(place: Place) -> Settings:
    """Return what turning a dark chain on would bring back."""
    await send(place, place.chain.id, True, _UNSEEN_S)
    remembered = read(place)
    await send(place, place.chain.id, False)
    return remembered


async def read_hidden(place: Place) -> Settings:
    """Return settings in which the chain's own are on. That costs its first zone's."""
    await send(place, place.chain.zones[0].id, True, _UNSEEN_S, effect=FOLLOWING)
    return read(place)


async def _set_zone(place: Place, zone_id: int, state: LightState) -> None:
    """A zone that follows a dark chain takes no settings until it is turned on."""
    look = {"effect": state.effect, "brightness": state.brightness / 255}
    await send(place, zone_id, True, 0 if state.on else _UNSEEN_S, **look)
    if state.effect == BORROWING:  # which has no colour of its own
        await send(place, zone_id, state.on)
        return
    colours: list[dict[str, Any]] = [
        {"rgb": tuple(value / 255 for value in state.rgb)},
        {"color_temperature": 1e6 / state.kelvin},
    ]
    for colour in colours[:: 1 if state.is_white else -1]:  # the last one shows
        await send(place, zone_id, state.on, effect=state.effect, **colour)


async def put_back(place: Place, wanted: Settings) -> None:
    """Set the zones, and the chain's effect and switch. Nothing here has changed its colour."""
    chain_id, now = place.chain.id, read(place)
    for zone_id, state in wanted.zones.items():
        if state and state != now.zones[zone_id]:
            await _set_zone(place, zone_id, state)
    now = read(place)
    if wanted.lit and wanted.effect != now.effect:
        await send(place, chain_id, True, effect=f"{wanted.effect}{WITH_ZONES}")
    if wanted.followers != read(place).followers:
        for zone_id in wanted.followers:
            await send(place, zone_id, True, 0 if wanted.lit else _UNSEEN_S, effect=FOLLOWING)
    now = read(place)
    if not wanted.lit and (now.lit or wanted.effect not in (None, now.effect)):
        await send(place, chain_id, False, effect=wanted.effect or _SAME_EFFECT)
        for zone_id in wanted.lit_zones:
            await send(place, zone_id, True)


async def remember(place: Place, remembered: Settings) -> None:
    """Have a dark chain bring these lights back when it is next turned on."""
    chain_id, now = place.chain.id, read(place)
    if remembered.followers != now.followers:  # it remembered none, and lit them all
        zone_id = next(zone_id for zone_id, state in now.zones.items() if state)
        await send(place, zone_id, True, _UNSEEN_S)
        await send(place, zone_id, False)
        return
    if remembered.lit:
        await send(place, chain_id, True, _UNSEEN_S, effect=_SAME_EFFECT)
        for zone_id in remembered.followers:
            await send(place, zone_id, True, _UNSEEN_S, effect=FOLLOWING)
    for zone_id in remembered.lit_zones:
        await send(place, zone_id, True, _UNSEEN_S)
    await send(place, chain_id, False)
