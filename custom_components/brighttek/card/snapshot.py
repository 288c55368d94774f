"""Keeping a chain's whole state while a draft runs on it, and putting that back."""

from collections import defaultdict

from ..client import RefusedError, WholeState
from ..const import LOGGER
from ..features.library.loading import EFFECT, loaded
from .description import Place


def _with_tuning_of(state: WholeState, other: WholeState) -> WholeState:
    """Return a state with another's palette, speed, intensity and style, which no draft sets."""
    return state._replace(
        palette=other.palette, speed=other.speed, intensity=other.intensity, style=other.style
    )


def _is_touched(now: WholeState, shown: WholeState) -> bool:
    """Return whether a light has had a command. `was_on` also changes with other lights'."""
    return _with_tuning_of(now, shown)._replace(was_on=shown.was_on) != shown


async def _restore(place: Place, states: list[WholeState]) -> None:
    """Restore the lights effect by effect, since the bridge may have to load each one again."""
    hub, chain_id = place.hub, place.chain.id
    by_effect: defaultdict[str, list[WholeState]] = defaultdict(list)
    for state in states:
        by_effect[state.effect].append(state)
    for effect, group in by_effect.items():
        try:
            async with loaded(hub, EFFECT, effect, [state.id for state in group]):
                await hub.link.set_state(chain_id, group)
        except RefusedError as error:
            LOGGER.warning("The bridge %s refused the former effect %r: %s", hub.mac, effect, error)
            await hub.link.set_state(chain_id, [state._replace(effect="") for state in group])


class Snapshot:
    """A chain as it was before a draft started on one of its lights."""

    def __init__(self, light_id: int) -> None:
        self._light_id = light_id
        self._before: dict[int, WholeState] = {}
        self._shown: dict[int, WholeState] = {}
        self.chains_effect: str | None = None
        self.chains_brightness = 255

    async def take(self, place: Place) -> None:
        """Read the chain's whole state, which changes nothing."""
        self._before = await place.hub.link.get_state(place.chain.id)
        own = self._before[place.chain.id]
        self.chains_effect, self.chains_brightness = own.effect, own.brightness

    async def note_draft(self, place: Place) -> None:
        """Note how the chain is with the draft on it, so that later changes can be told apart."""
        self._shown = await place.hub.link.get_state(place.chain.id)

    async def put_back(self, place: Place) -> None:
        """Put back what the draft changed, except for what somebody has set since."""
        now = await place.hub.link.get_state(place.chain.id)
        if now.keys() != self._before.keys():
            return
        shown = self._shown or now  # The draft may have failed to start.
        touched = {light_id for light_id in now if _is_touched(now[light_id], shown[light_id])}
        if touched & {place.chain.id, self._light_id}:
            return
        wanted = {i: _with_tuning_of(state, now[i]) for i, state in self._before.items()}
        if touched:
            wanted = {i: state._replace(was_on=now[i].was_on) for i, state in wanted.items()}
            wanted |= {light_id: now[light_id] for light_id in touched}
        # This lets an attempt that is cut short be repeated.
        self._before, self._shown = wanted, {}
        await _restore(place, [state for i, state in wanted.items() if state != now[i]])
