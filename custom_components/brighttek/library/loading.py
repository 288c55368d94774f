"""Putting the library's effects and palettes on a bridge as they are used, and keeping them so."""

import asyncio
import base64
import contextlib
import functools
from collections.abc import AsyncIterator
from typing import Any

from homeassistant.core import callback
from homeassistant.helpers.dispatcher import async_dispatcher_connect

from ..bridge import BridgeError, Link, RefusedError
from ..const import LOGGER, Kind
from ..formulas import compile_formula
from ..hub import Hub
from .inputs import INPUTS, INPUTS_CHANGED
from .store import LIBRARY, LIBRARY_CHANGED, Effect

EFFECT, PALETTE = "effect", "palette"
_FEED_PAUSE_S = 0.2  # an entity that changes faster is sampled


type _Own = tuple[str, str]  # its kind and its name


@functools.lru_cache(maxsize=256)
def _code(formula: str) -> str:
    return base64.b64encode(compile_formula(formula).code).decode()


class Loader:
    """Knows what one bridge holds. It lets go of what no light uses whenever it gets another."""

    def __init__(self, hub: Hub) -> None:
        self._hub = hub
        self._library = hub.hass.data[LIBRARY]
        self._link: Link | None = None
        self._held: set[_Own] = set()
        self._coming: list[str] = []  # the names of commands that are on their way
        self._loads: dict[_Own, asyncio.Task[None]] = {}
        self._unfed: set[str] = set()
        self._feeding: asyncio.Task[None] | None = None
        hub.listen(Kind.FAULTS, self._on_connection)
        for signal, follow in (
            (LIBRARY_CHANGED, self._on_change),
            (INPUTS_CHANGED, self._on_input),
        ):
            hub.entry.async_on_unload(async_dispatcher_connect(hub.hass, signal, follow))

    def names(self, kind: str) -> list[str]:
        """Return what the library has of a kind, unless the firmware is too old for it."""
        if not self._hub.status or self._hub.status.own_effects is None:
            return []
        library = self._library
        return list(library.shipped | library.effects if kind == EFFECT else library.palettes)

    async def _request(self, kind: str, name: str) -> dict[str, Any] | None:
        while kind == EFFECT and (effect := self._library.effect(name)):
            code = await self._hub.hass.async_add_executor_job(_code, effect.formula)
            if effect is self._library.effect(name):  # or else it has changed meanwhile
                return {"code": code, "palette": effect.palette, **self._inputs(effect)}
        if kind == PALETTE and (colours := self._library.palettes.get(name)):
            return {"colours": base64.b64encode(bytes.fromhex("".join(colours))).decode()}
        return None

    def _inputs(self, effect: Effect) -> dict[str, Any]:
        return {"name": effect.name, **self._hub.hass.data[INPUTS].of(effect)}

    async def _send(self, kind: str, name: str) -> None:
        """Load what the library has under a name, or else unload it."""
        if request := await self._request(kind, name):
            request |= {"name": name, "keep": sorted(set(self._coming))}
            answer = await self._hub.link.act("load_own", request)
        else:
            answer = await self._hub.link.act("unload_own", {"kind": kind, "name": name})
        self._held = {(each, n) for each in (EFFECT, PALETTE) for n in answer[f"own_{each}s"]}

    @contextlib.asynccontextmanager
    async def loaded(self, kind: str, name: str) -> AsyncIterator[None]:
        """Surround a command that names an effect or a palette. A call's lights share a load."""
        if name not in self.names(kind) and name not in self._library.drafts:
            yield
            return
        self._coming.append(name)
        try:
            load = self._loads.get((kind, name))
            if not load or load.done():
                load = self._loads[kind, name] = self._hub.spawn(self._send(kind, name))
            await asyncio.shield(load)
            yield
        finally:
            self._coming.remove(name)

    async def drop(self, name: str) -> None:
        """Take a draft that has ended off the bridge."""
        await self._refresh({(EFFECT, name)})

    async def _refresh(self, owns: set[_Own]) -> None:
        for own in sorted(owns):
            try:
                if load := self._loads.get(own):
                    await asyncio.wait([load])  # it may be of what the name stood for before
                if own in self._held:
                    await self._send(*own)
            except RefusedError as error:
                LOGGER.warning("The bridge %s refused the %s %r: %s", self._hub.mac, *own, error)
            except BridgeError:
                return  # the next connection makes up for it

    @callback
    def _on_connection(self) -> None:
        hub = self._hub
        if hub.online and hub.status and hub.link is not self._link:
            self._link = hub.link
            self._held = {(EFFECT, name) for name in hub.status.own_effects or ()}
            self._held |= {(PALETTE, name) for name in hub.status.own_palettes}
            if self._held:
                hub.spawn(self._refresh(self._held))

    @callback
    def _on_change(self, name: str) -> None:
        self._hub.spawn(self._refresh({(EFFECT, name), (PALETTE, name)}))

    @callback
    def _on_input(self, name: str) -> None:
        if (EFFECT, name) in self._held or name in self._coming:
            self._unfed.add(name)
            if not self._feeding or self._feeding.done():
                self._feeding = self._hub.spawn(self._feed())

    async def _feed(self) -> None:
        while self._unfed:
            names, self._unfed = self._unfed, set()
            with contextlib.suppress(BridgeError):  # the next connection makes up for it
                for effect in filter(None, map(self._library.effect, names)):
                    await self._hub.link.act("feed_own", self._inputs(effect))
            await asyncio.sleep(_FEED_PAUSE_S)
