"""Putting the library's effects and palettes on a bridge as they are used, and keeping them so."""

import asyncio
import contextlib
import functools
from collections.abc import AsyncIterator, Iterable
from typing import NamedTuple

from homeassistant.core import HomeAssistant
from homeassistant.exceptions import HomeAssistantError

from ...client import BridgeError, Formula, Own, OwnKind, RefusedError
from ...const import DOMAIN, LOGGER
from ...formulas import FormulaError, compile_formula
from ...hub import Hub, HubFeature
from .inputs import INPUTS, INPUTS_CHANGED, Inputs
from .room import EFFECT, PALETTE, Wish, find_spare
from .store import LIBRARY, LIBRARY_CHANGED, Library

__all__ = ["EFFECT", "PALETTE", "Loader", "loaded", "own_names"]

_FEED_PAUSE_S = 0.2  # An entity that changes more often than this is sampled.
# A load names what earlier commands still need. This many of the longest names fit in its message.
_MOST_KEPT = 4


class StoredFormulaError(HomeAssistantError):
    """A stored formula does not compile, as may happen to one from another release."""

    def __init__(self, name: str, error: FormulaError) -> None:
        super().__init__(
            translation_domain=DOMAIN,
            translation_key="stored_formula",
            translation_placeholders={
                "name": name,
                "line": str(error.line),
                "column": str(error.column),
            },
        )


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


class Loader(HubFeature):
    """Knows what one bridge holds. With each load, the bridge unloads what no light uses.

    Loads go one at a time, and each is followed by its commands. So a scene never needs room for
    all of its old effects beside all of its new ones.
    """

    name = "library"

    def __init__(self, hub: Hub) -> None:
        super().__init__(hub)
        self._library = hub.hass.data[LIBRARY]
        self._inputs = hub.hass.data[INPUTS]
        self._held: set[Own] = set()
        self._turn = asyncio.Lock()
        self._uses: list[_Use] = []  # They stand in the order of their calls.
        self._just_chosen: set[Own] = set()  # This is emptied whenever the last use ends.
        self._unfed: set[str] = set()
        self._feeding: asyncio.Task[None] | None = None

    @classmethod
    async def prepare(cls, hass: HomeAssistant) -> None:
        """Read the library, and start following the inputs of its effects."""
        library = Library(hass)
        await library.load()
        hass.data[INPUTS] = Inputs(hass, library)
        hass.data[LIBRARY] = library

    def on_start(self) -> None:
        """Pass changes of the library and of the inputs on to the bridge."""
        self.on_dispatch(LIBRARY_CHANGED, self._on_change)
        self.on_dispatch(INPUTS_CHANGED, self._on_input)

    def on_connected(self) -> None:
        """Bring what the bridge holds up to date, since the library may have changed meanwhile."""
        status = self.hub.status
        assert status
        self._held = {Own(EFFECT, name) for name in status.own_effects or ()}
        self._held |= {Own(PALETTE, name) for name in status.own_palettes}
        # What the library lacks may be in the unreadable part of its file, so the bridge keeps it.
        is_whole = not self._library.store.is_locked
        self.spawn(self._refresh({own for own in self._held if is_whole or self.knows(*own)}))

    def knows(self, kind: OwnKind, name: str) -> bool:
        """Return whether a name must be loaded onto the bridge before a command can use it."""
        return name in self.names(kind) or name in self._library.drafts

    def names(self, kind: OwnKind) -> list[str]:
        """Return what the library has of a kind, unless the firmware is too old for it."""
        if not self.hub.status or self.hub.status.own_effects is None:
            return []
        library = self._library
        return list(library.shipped | library.effects if kind == EFFECT else library.palettes)

    async def _content(self, kind: OwnKind, name: str) -> Formula | bytes | None:
        while kind == EFFECT and (effect := self._library.effect(name)):
            try:
                code = await self.hub.hass.async_add_executor_job(_code, effect.formula)
            except FormulaError as error:
                raise StoredFormulaError(name, error) from error
            if effect is self._library.effect(name):  # It may have changed while it was compiled.
                return Formula(code, effect.palette, self._inputs.of(effect))
        if kind == PALETTE and (colours := self._library.palettes.get(name)):
            return bytes.fromhex("".join(colours))
        return None

    def _kept(self) -> set[str]:
        """Return the names that are loaded for commands which the bridge has yet to confirm."""
        return {use.wish.own.name for use in self._uses if use.load.done()}

    async def _let_commands_finish(self) -> None:
        if endings := [use.ended for use in self._uses if use.load.done()]:
            await asyncio.wait(endings)

    async def _send(self, own: Own) -> None:
        """Load what the library has under a name, or unload the name if the library has nothing."""
        if len(self._kept()) > _MOST_KEPT:
            await self._let_commands_finish()
        if content := await self._content(*own):
            self._held = await self.hub.link.load_own(own.name, content, self._kept())
        else:
            self._held = await self.hub.link.unload_own(own)

    async def _load(self, own: Own) -> None:
        async with self._turn:
            try:
                return await self._send(own)
            except RefusedError as error:
                if error.code not in ("too_many_own", "no_memory"):
                    raise
            # Any command that is on its way may free room, even one for a plain colour.
            await self._let_commands_finish()
            await self.hub.settle()
            while True:
                try:
                    return await self._send(own)
                except RefusedError as error:
                    if error.code != "too_many_own" or not await self._make_room(int(error.detail)):
                        raise

    async def _make_room(self, most: int) -> bool:
        """Unload something that the lights can do without. Returns whether there was anything."""
        wishes = [use.wish for use in self._uses]
        spare = wishes and find_spare(self._held, self.hub.states, wishes, self._just_chosen, most)
        if not spare:
            return False
        self._held = await self.hub.link.unload_own(spare.own)
        if spare.losers:
            LOGGER.warning(
                "The bridge %s holds %d formulas and own palettes, which is the most. To make room,"
                " the %s %r was taken from lights that are off",
                *(self.hub.mac, most, *spare.own),
            )
        return True

    @contextlib.asynccontextmanager
    async def loaded(
        self, kind: OwnKind, name: str, light_ids: Iterable[int] = ()
    ) -> AsyncIterator[None]:
        """Surround a command that gives these lights an effect or a palette.

        The lights of one call share a load.
        """
        own = Own(kind, name)
        shared = (use.load for use in self._uses if use.wish.own == own and not use.load.done())
        load = next(shared, None) or self.hub.spawn(self._load(own))
        use = _Use(Wish(own, tuple(light_ids)), load, self.hub.hass.loop.create_future())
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
                LOGGER.warning("The bridge %s refused the %s %r: %s", self.hub.mac, *own, error)
            except StoredFormulaError as error:
                LOGGER.warning("The bridge %s keeps a formula as it was: %s", self.hub.mac, error)
            except BridgeError:
                return  # The next connection refreshes everything.

    def _on_change(self, name: str) -> None:
        self.spawn(self._refresh({Own(EFFECT, name), Own(PALETTE, name)}))

    def _on_input(self, name: str) -> None:
        own = Own(EFFECT, name)
        if own in self._held or any(use.wish.own == own for use in self._uses):
            self._unfed.add(name)
            if not self._feeding or self._feeding.done():
                self._feeding = self.spawn(self._feed())

    async def _feed(self) -> None:
        while self._unfed:
            names, self._unfed = self._unfed, set()
            with contextlib.suppress(BridgeError):  # The next connection sends the inputs.
                for effect in filter(None, map(self._library.effect, names)):
                    await self.hub.link.feed_own(effect.name, self._inputs.of(effect))
            await asyncio.sleep(_FEED_PAUSE_S)


def own_names(hub: Hub, kind: OwnKind) -> list[str]:
    """Return the library's effects or palettes for a bridge, or none if the library has failed."""
    return hub.features.ask(Loader, lambda loader: loader.names(kind), [])


def loaded(
    hub: Hub, kind: OwnKind, name: str, light_ids: Iterable[int] = ()
) -> contextlib.AbstractAsyncContextManager[None]:
    """Surround a command that gives lights an effect or a palette, which may need loading."""
    if hub.features.ask(Loader, lambda loader: loader.knows(kind, name), False):
        return hub.features.get(Loader).loaded(kind, name, light_ids)
    return contextlib.nullcontext()
