"""Putting a chain back after a draft on firmware 1.1, which cannot give its whole state.

What the reported states leave out is found by starting to light it, for too short a time to be
seen. The chain is then set again with ordinary commands, by the rules in docs/lights.md.
"""

from typing import Any

from ..client import LightState
from ..text.effect_names import BORROWING, FOLLOWING, WITH_ZONES
from .description import Place
from .settings import Settings, read, send

# A fade of this length is taken back at once. A longer one would outlive other commands.
_UNSEEN_S = 1
_SAME_EFFECT = f" {WITH_ZONES}"  # No effect has this name, so the chain keeps its own.


class OlderSnapshot:
    """Does what `Snapshot` does, with the commands that firmware 1.1 has."""

    def __init__(self, place: Place, light_id: int) -> None:
        self._light_id = light_id
        self._before = read(place)
        self._remembered: Settings | None = None  # A dark chain would have brought this back.
        self._shown: Settings | None = None
        self.chains_effect = self._before.effect
        self.chains_brightness = 255

    async def take(self, place: Place) -> None:
        """Find out what the states hide."""
        before = self._before
        if before.zones and before.is_dark:
            self._remembered = await _read_remembered(place)
        if self._light_id == place.chain.id and before.zones and not before.lit:
            hidden = await _read_hidden(place)
            self._before = before._replace(effect=hidden.effect)
            self.chains_effect = hidden.effect
            self.chains_brightness = hidden.lit.brightness if hidden.lit else 255

    async def note_draft(self, place: Place) -> None:
        """Note how the chain is with the draft on it, so that later changes can be told apart."""
        self._shown = read(place)

    async def put_back(self, place: Place) -> None:
        """Put back what the draft changed, except for what somebody has set since."""
        now, before = read(place), self._before
        shown = self._shown or now  # The draft may have failed to start.
        touched = {i: state for i, state in now.zones.items() if state != shown.zones.get(i)}
        is_alike = (now.effect, now.lit) == (shown.effect, shown.lit)
        if is_alike and self._light_id not in touched and now.zones.keys() == before.zones.keys():
            self._shown = None  # This lets an attempt that is cut short be repeated.
            wanted = before._replace(zones=before.zones | touched)
            await _put_back(place, wanted)
            if self._remembered and wanted.is_dark and not touched:
                await _remember(place, self._remembered)


async def _read_remembered(place: Place) -> Settings:
    """Return what turning a dark chain on would bring back."""
    await send(place, place.chain.id, True, _UNSEEN_S)
    remembered = read(place)
    await send(place, place.chain.id, False)
    return remembered


async def _read_hidden(place: Place) -> Settings:
    """Return settings in which the chain's own are on. This overwrites its first zone's."""
    await send(place, place.chain.zones[0].id, True, _UNSEEN_S, effect=FOLLOWING)
    return read(place)


async def _set_zone(place: Place, zone_id: int, state: LightState) -> None:
    """Give a zone a state. It is turned on for that, since a dark follower takes no settings."""
    look = {"effect": state.effect, "brightness": state.brightness / 255}
    await send(place, zone_id, True, 0 if state.on else _UNSEEN_S, **look)
    if state.effect == BORROWING:  # Such a zone has no colour of its own.
        await send(place, zone_id, state.on)
        return
    colours: list[dict[str, Any]] = [
        {"rgb": tuple(value / 255 for value in state.rgb)},
        {"color_temperature": 1e6 / state.kelvin},
    ]
    for colour in colours[:: 1 if state.is_white else -1]:  # The one that is sent last shows.
        await send(place, zone_id, state.on, effect=state.effect, **colour)


async def _put_back(place: Place, wanted: Settings) -> None:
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


async def _remember(place: Place, remembered: Settings) -> None:
    """Have a dark chain bring these lights back when it is next turned on."""
    chain_id, now = place.chain.id, read(place)
    if remembered.followers != now.followers:  # It remembered none, and so lit them all.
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
