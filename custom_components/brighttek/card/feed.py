"""One bridge's preview: what its watched chains were last sent, for any number of viewers."""

import asyncio
import contextlib
import itertools
import struct
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from homeassistant.core import CALLBACK_TYPE, callback
from homeassistant.util.hass_dict import HassKey

from ..client import Action, BridgeError, LightState
from ..const import DOMAIN, Kind
from ..hub import Hub
from ..leds.settings import Chain
from ..text.effect_names import WITH_ZONES, is_reserved

_FEEDS: HassKey[dict[Hub, "Feed"]] = HassKey(f"{DOMAIN}_feeds")
# Each request for the preview, and each byte of its answer, holds up the bridge's frames. A bridge
# with few LEDs has time to spare between frames. One with many loses frames while something moves,
# and so is asked for less.
_FEW_LEDS = 300
_PERIOD_S, _BUSY_PERIOD_S = 0.1, 0.125
_BUSY_LEDS = 64
_SMALL_BOARD_PERIOD_S = 0.2  # A board without PSRAM is asked this often while something moves.


class Frame(NamedTuple):
    """Every `step`th LED of a chain, from the first on the wire."""

    step: int
    duties: list[int]  # Each LED has three, for red, green and blue.


type Viewer = Callable[[Frame], None]


def _count(chain: Chain, step: int) -> int:
    return -(-chain.pixels // step)


def pace(
    chains: Iterable[Chain], watched: Sequence[Chain], moves: bool, is_small: bool
) -> tuple[float, int]:
    """Return the time between two questions to a bridge with some chains, and their step."""

    def asked(step: int) -> int:
        return sum(_count(chain, step) for chain in watched)

    is_busy = moves and sum(chain.pixels for chain in chains) > _FEW_LEDS
    step = next(s for s in itertools.count(1) if asked(s) <= (_BUSY_LEDS if is_busy else _FEW_LEDS))
    if moves and is_small:
        return _SMALL_BOARD_PERIOD_S, step
    return _BUSY_PERIOD_S if is_busy or asked(step) > _FEW_LEDS // 2 else _PERIOD_S, step


def _moves(hub: Hub, chain: Chain) -> bool:
    """Return whether a chain shows an effect or a stream."""
    states = (hub.states.get(Kind.LIGHT.key(light_id)) for light_id in chain.ids)
    effects = (state.effect for state in states if isinstance(state, LightState) and state.on)
    is_live = bool(hub.states.get(Kind.STREAMING.key(chain.id)))
    return is_live or any(not is_reserved(e.removesuffix(WITH_ZONES)) for e in effects if e)


def _frames(chains: Sequence[Chain], step: int, answer: bytes) -> list[Frame]:
    """Raises struct.error if the bridge runs other chains."""
    counts = [3 * _count(chain, step) for chain in chains]
    kinds = ("H" if chain.part.bits == 16 else "B" for chain in chains)
    values = iter(struct.unpack(">" + "".join(map("{}{}".format, counts, kinds)), answer))
    frames = []
    for chain, count in zip(chains, counts, strict=True):
        places = [(chain.order or chain.part.order).index(colour) for colour in "RGB"]
        leds = itertools.batched(itertools.islice(values, count), 3, strict=True)
        frames.append(Frame(step, [led[place] for led in leds for place in places]))
    return frames


class Feed:
    """Asks only while somebody watches, and never has two questions on their way."""

    def __init__(self, hub: Hub) -> None:
        self._hub = hub
        # This gives the id of the chain that each viewer watches.
        self._viewers: dict[Viewer, int] = {}
        self._task: asyncio.Task[None] | None = None

    @callback
    def watch(self, chain_id: int, viewer: Viewer) -> CALLBACK_TYPE:
        """Have a viewer called with each frame of a chain."""

        def stop() -> None:
            del self._viewers[viewer]

        self._viewers[viewer] = chain_id
        if not self._task or self._task.done():
            self._task = self._hub.spawn(self._run())
        return stop

    async def _run(self) -> None:
        loop = asyncio.get_running_loop()
        while self._viewers:
            started = loop.time()
            running = [chain for chain in self._hub.chains.values() if self._hub.runs(chain.id)]
            watched = [chain for chain in running if chain.id in self._viewers.values()]
            moves = any(_moves(self._hub, chain) for chain in running)
            is_small = bool(self._hub.status and self._hub.status.features is not None)
            period_s, step = pace(running, watched, moves, is_small)
            # The bridge may go away, or run a dialog's trial.
            with contextlib.suppress(BridgeError, struct.error):
                await self._ask(watched, step)
            await asyncio.sleep(max(started + period_s - loop.time(), period_s / 2))

    async def _ask(self, chains: list[Chain], step: int) -> None:
        hub = self._hub
        if not (chains and hub.link.offers(Action.GET_PREVIEW)):
            return
        ids = [chain.id for chain in chains]
        answer = await hub.link.get_preview(ids, step)
        frames = dict(zip(ids, _frames(chains, step, answer), strict=True))
        for viewer, chain_id in list(self._viewers.items()):
            if chain_id in frames:
                viewer(frames[chain_id])


def feed_of(hub: Hub) -> Feed:
    """Return the feed that all cards share for as long as a bridge's entry is loaded."""
    feeds = hub.hass.data.setdefault(_FEEDS, {})

    def forget() -> None:
        del feeds[hub]

    if hub not in feeds:
        feeds[hub] = Feed(hub)
        hub.entry.async_on_unload(forget)
    return feeds[hub]
