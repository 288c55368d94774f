"""Putting the library's effects and palettes on a bridge as they are used, and keeping them so."""

import asyncio
import contextlib
import functools
from collections.abc import AsyncIterator, Iterable
from typing import NamedTuple

from homeassistant.core import callback
from homeassistant.helpers.dispatcher import async_dispatcher_connect

from ...client import BridgeError, Formula, Link, Own, OwnKind, RefusedError
from ...const import LOGGER, Kind
from ...formulas import compile_formula
from ...hub import Hub
from .inputs import INPUTS, INPUTS_CHANGED
from .room import EFFECT, PALETTE, Wish, find_spare
from .store import LIBRARY, LIBRARY_CHANGED

__all__ = ["EFFECT", "PALETTE", "Loader"]

_FEED_PAUSE_S = 0.2  # an entity that changes faster is sampled
# A load names what earlier commands still need. This many of the longest names fit in its message.
_MOST_KEPT = 4


class _Use(NamedTuple):
    """A command that needs an effect or a palette, from before the load until it is done."""

    wish: Wish
    load: asyncio.Task[None]
    ended: asyncio.Future[None]


@functools.lru_cache(maxsize=256)
def _code(formula: str) -> bytes:
    return compile_formula(formula).code


async def _finished(load: asyncio.Task[None]) -> None:
    """Wait for a load that others may share. One that ends with its entry counts as failed."""
    try:
        await asyncio.shield(load)
    except asyncio.CancelledError:
        if (task := asyncio.current_task()) and task.cancelling():
            raise
        raise BridgeError("the integration is stopping") from None


class Loader:
    """Knows what one bridge holds. It lets go of what no light uses whenever it gets another.

    Loads go one at a time, and each is followed by its commands. So a scene never needs room for
    all of its old effects beside all of its new ones.
    """

    def __init__(self, hub: Hub) -> None:
        self._hub = hub
        self._library = hub.hass.data[LIBRARY]
        self._link: Link | None = None
        self._held: set[Own] = set()
        self._turn = asyncio.Lock()
        self._uses: list[_Use] = []  # in the order of their calls
        self._just_chosen: set[Own] = set()  # since there last were no uses
        self._unfed: set[str] = set()
        self._feeding: asyncio.Task[None] | None = None
        hub.listen(Kind.FAULTS, self._on_connection)
        for signal, follow in (
            (LIBRARY_CHANGED, self._on_change),
            (INPUTS_CHANGED, self._on_input),
        ):
            hub.entry.async_on_unload(async_dispatcher_connect(hub.hass, signal, follow))

    def names(self, kind: OwnKind) -> list[str]:
        """Return what the library has of a kind, unless the firmware is too old for it."""
        if not self._hub.status or self._hub.status.own_effects is None:
            return []
        library = self._library
        return list(library.shipped | library.effects if kind == EFFECT else library.palettes)

    async def _content(self, kind: OwnKind, name: str) -> Formula | bytes | None:
        while kind == EFFECT and (effect := self._library.effect(name)):
            code = await self._hub.hass.async_add_executor_job(_code, effect.formula)
            if effect is self._library.effect(name):  # or else it has changed meanwhile
                return Formula(code, effect.palette, self._hub.hass.data[INPUTS].of(effect))
        if kind == PALETTE and (colours := self._library.palettes.get(name)):
            return bytes.fromhex("".join(colours))
        return None

    def _kept(self) -> set[str]:
        """Return the names that are loaded for commands which the bridge has yet to confirm."""
        return {use.wish.own.name for use in self._uses if use.load.done()}

    async def _let_commands_finish(self) -> None:
        if loaded := [use.ended for use in self._uses if use.load.done()]:
            await asyncio.wait(loaded)

    async def _send(self, own: Own) -> None:
        """Load what the library has under a name, or else unload it."""
        if len(self._kept()) > _MOST_KEPT:
            await self._let_commands_finish()
        if content := await self._content(*own):
            self._held = await self._hub.link.load_own(own.name, content, self._kept())
        else:
            self._held = await self._hub.link.unload_own(own)

    async def _load(self, own: Own) -> None:
        async with self._turn:
            try:
                return await self._send(own)
            except RefusedError as error:
                if error.code not in ("too_many_own", "no_memory"):
                    raise
            # The commands that are on their way may free room, also those for plain colours.
            await self._let_commands_finish()
            await self._hub.settle()
            while True:
                try:
                    return await self._send(own)
                except RefusedError as error:
                    if error.code != "too_many_own" or not await self._make_room(int(error.detail)):
                        raise

    async def _make_room(self, most: int) -> bool:
        """Unload one that the lights can do without. Returns whether there was any."""
        wishes = [use.wish for use in self._uses]
        spare = wishes and find_spare(self._held, self._hub.states, wishes, self._just_chosen, most)
        if not spare:
            return False
        self._held = await self._hub.link.unload_own(spare.own)
        if spare.losers:
            LOGGER.warning(
                "The bridge %s holds %d formulas and own palettes, which is the most. To make room,"
                " the %s %r was taken from lights that are off",
                *(self._hub.mac, most, *spare.own),
            )
        return True

    @contextlib.asynccontextmanager
    async def loaded(
        self, kind: OwnKind, name: str, light_ids: Iterable[int] = ()
    ) -> AsyncIterator[None]:
        """Surround a command that gives these lights an effect or a palette.

        The lights of one call share a load.
        """
        if name not in self.names(kind) and name not in self._library.drafts:
            yield
            return
        own = Own(kind, name)
        shared = (use.load for use in self._uses if use.wish.own == own and not use.load.done())
        load = next(shared, None) or self._hub.spawn(self._load(own))
        use = _Use(Wish(own, tuple(light_ids)), load, self._hub.hass.loop.create_future())
        self._uses.append(use)
        try:
            await _finished(load)
            self._just_chosen.add(own)
            yield
        finally:
            use.ended.set_result(None)
            self._uses.remove(use)
            if not self._uses:
                self._just_chosen.clear()

    async def drop(self, name: str) -> None:
        """Take a draft that has ended off the bridge."""
        await self._refresh({Own(EFFECT, name)})

    async def _refresh(self, owns: set[Own]) -> None:
        for own in sorted(owns):
            try:
                async with self._turn:
                    if own in self._held:
                        await self._send(own)
            except RefusedError as error:
                LOGGER.warning("The bridge %s refused the %s %r: %s", self._hub.mac, *own, error)
            except BridgeError:
                return  # the next connection makes up for it

    @callback
    def _on_connection(self) -> None:
        hub = self._hub
        if hub.online and hub.status and hub.link is not self._link:
            self._link = hub.link
            self._held = {Own(EFFECT, name) for name in hub.status.own_effects or ()}
            self._held |= {Own(PALETTE, name) for name in hub.status.own_palettes}
            if self._held:
                hub.spawn(self._refresh(self._held))

    @callback
    def _on_change(self, name: str) -> None:
        self._hub.spawn(self._refresh({Own(EFFECT, name), Own(PALETTE, name)}))

    @callback
    def _on_input(self, name: str) -> None:
        own = Own(EFFECT, name)
        if own in self._held or any(use.wish.own == own for use in self._uses):
            self._unfed.add(name)
            if not self._feeding or self._feeding.done():
                self._feeding = self._hub.spawn(self._feed())

    async def _feed(self) -> None:
        while self._unfed:
            names, self._unfed = self._unfed, set()
            with contextlib.suppress(BridgeError):  # the next connection makes up for it
                for effect in filter(None, map(self._library.effect, names)):
                    await self._hub.link.feed_own(
                        effect.name, self._hub.hass.data[INPUTS].of(effect)
                    )
            await asyncio.sleep(_FEED_PAUSE_S)
