"""Putting saved pictures on a chain's canvas, and knowing which are there.

A chain and its zones share one canvas, which is made of spans: each zone, and the gaps, which are
the chain's. A zone that shows the chain's painting gets its part of the chain's picture, and any
other zone keeps what it has. That is made true again after every command, so the order of a
scene's commands does not matter.
"""

import asyncio
import contextlib
import zlib
from collections.abc import AsyncIterator, Iterable

from homeassistant.core import HomeAssistant

from ...client import CANVAS_PIXEL_BYTES, Action, BridgeError, LightState, Link
from ...const import Kind
from ...hub import Hub, HubFeature
from ...hub.user_errors import require_action
from ...leds.settings import Chain
from ...leds.table import Feature
from ...text.effect_names import BORROWING, CHAINS, FOLLOWING, PIXELS, WITH_ZONES, find
from .store import PICTURES, Picture, PictureStore


def cut(words: bytes, first: int, count: int) -> bytes:
    """Return some pixels of a picture. Those past its end are black."""
    size = CANVAS_PIXEL_BYTES * count
    return words[CANVAS_PIXEL_BYTES * first :][:size].ljust(size, b"\0")


class ChainPictures:
    """The pictures of one chain and its zones."""

    def __init__(self, hub: Hub, store: PictureStore, chain: Chain) -> None:
        self.chain = chain
        self._hub = hub
        self._store = store
        self._albums = store.albums[hub.entry.entry_id]
        self._lock = asyncio.Lock()

    def names(self, light_id: int) -> list[str]:
        """Return the names of a light's own pictures."""
        return list(self._albums[light_id].pictures)

    def find(self, light_id: int, effect: str) -> tuple[Picture, str] | None:
        """Return the picture that an effect's name means, if any, and the effect that shows it."""
        choices = {}
        for name in self.names(light_id):
            choices[name] = Picture(light_id, name), PIXELS
            choices[name + WITH_ZONES] = Picture(light_id, name), PIXELS + WITH_ZONES
        if light_id != self.chain.id:
            for name in self.names(self.chain.id):
                choices[CHAINS + name] = Picture(self.chain.id, name), PIXELS
                choices.setdefault(
                    name, choices[CHAINS + name]
                )  # A call to an area omits the prefix.
        return choices[found] if (found := find(effect, choices)) else None

    def label(self, light_id: int, effect: str) -> str:
        """Return what a light calls the effect that the bridge reports."""
        placed = self._albums[light_id].placed
        if not placed or effect.removesuffix(WITH_ZONES) != PIXELS:
            return effect
        prefix = "" if placed.light_id == light_id else CHAINS
        return prefix + placed.name + effect.removeprefix(PIXELS)

    def is_showing(self, light_id: int) -> bool:
        """Return whether a light is on, and shows a painting."""
        state = self._hub.states.get(Kind.LIGHT.key(light_id))
        source = self.chain.id if self._shows_chain(light_id) else light_id
        return isinstance(state, LightState) and state.on and self._effect(source) == PIXELS

    def _effect(self, light_id: int) -> str:
        state = self._hub.states.get(Kind.LIGHT.key(light_id))
        effect = state.effect if isinstance(state, LightState) else None
        return (effect or "").removesuffix(WITH_ZONES)

    def _shows_chain(self, light_id: int) -> bool:
        return light_id == self.chain.id or self._effect(light_id) in (FOLLOWING, BORROWING)

    def _within(self, light_id: int) -> list[int]:
        return list(self.chain.ids) if light_id == self.chain.id else [light_id]

    def _pixels(self, light_id: int) -> range:
        zones = {zone.id: range(zone.first, zone.last + 1) for zone in self.chain.zones}
        return zones.get(light_id, range(self.chain.length))

    def _spans(self, light_id: int) -> list[range]:
        if light_id != self.chain.id:
            return [self._pixels(light_id)]
        zones = sorted(self.chain.zones, key=lambda zone: zone.first)
        starts = [0, *(zone.last + 1 for zone in zones)]
        stops = [*(zone.first for zone in zones), self.chain.length]
        return [gap for gap in map(range, starts, stops) if gap]

    def _pieces(self, light_id: int, picture: Picture) -> list[tuple[range, bytes]]:
        """Return each of a light's spans with its part of a picture."""
        words = self._albums[picture.light_id].pictures.get(picture.name)
        origin = self._pixels(picture.light_id).start
        if words is None:  # The picture was forgotten meanwhile.
            return []
        spans = self._spans(light_id)
        return [(span, cut(words, span.start - origin, len(span))) for span in spans]

    def _mark(self, light_ids: Iterable[int], picture: Picture | None) -> None:
        if picture and picture.name not in self.names(picture.light_id):
            picture = None  # The picture was forgotten meanwhile.
        albums = [self._albums[light_id] for light_id in light_ids]
        if any(album.placed != picture for album in albums):
            for album in albums:
                album.placed = picture
            self._store.save_soon()

    async def _upload(self, light_ids: list[int], picture: Picture, *, hold: bool) -> None:
        link = self._hub.link
        pieces = [piece for light_id in light_ids for piece in self._pieces(light_id, picture)]
        try:
            for span, words in pieces:
                await link.set_canvas(self.chain.id, span.start, words, hold=hold)
        except BaseException:
            self._mark(light_ids, None)
            raise

    @contextlib.asynccontextmanager
    async def placing(
        self, light_id: int, effect: str | None, picture: Picture
    ) -> AsyncIterator[None]:
        """Upload a picture, and surround the command that shows it."""
        async with self._lock:
            require_action(self._hub, Action.SET_CANVAS)
            covered = self._within(light_id)
            if effect != PIXELS:
                covered = [i for i in covered if i == light_id or self._shows_chain(i)]
            await self._upload(covered, picture, hold=True)
            self._mark(covered, picture)
            yield

    async def before_command(self, light_id: int, effect: str | None) -> None:
        """Wait for uploads, which a command without a picture must not overtake.

        The command itself is sent without the lock, so that a slider's commands can be merged.
        """
        async with self._lock:
            placed = {self._albums[i].placed for i in self._within(light_id)}
            if effect == PIXELS and len(placed) > 1:
                self._mark([light_id], None)  # The chain now shows a mix of its zones' pictures.

    async def after_command(self) -> None:
        """Give the zones that have come to show the chain's picture their part of it."""
        if self._strays():
            async with self._lock:
                await self._fill_strays()

    def _strays(self) -> list[int]:
        """Return the zones that show the chain's painting, and lack their part of its picture."""
        placed = self._albums[self.chain.id].placed
        if (
            not (placed and self._hub.has(Feature.PAINTING))
            or self._effect(self.chain.id) != PIXELS
        ):
            return []
        others = [i for i in self.chain.ids if self._albums[i].placed != placed]
        return [light_id for light_id in others if self._shows_chain(light_id)]

    async def _fill_strays(self) -> None:
        if (strays := self._strays()) and (placed := self._albums[self.chain.id].placed):
            await self._upload(strays, placed, hold=False)
            self._mark(strays, placed)

    async def paint_over(self, light_id: int) -> None:
        """Note that a light is about to be painted, and so no longer holds a picture."""
        async with self._lock:
            self._mark(self._within(light_id), None)

    async def save(self, light_id: int, name: str) -> None:
        """Keep a light's painting, in place of any of that name."""
        self._store.require_unlocked()
        async with self._lock:
            words = await self._hub.link.get_canvas(self.chain.id, self._pixels(light_id))
            pictures = self._albums[light_id].pictures
            old = find(name, pictures) or name
            if old != name:
                del pictures[old]
            pictures[name] = words
            for each in self._within(light_id):
                album = self._albums[each]
                is_free = album.placed in (None, Picture(light_id, old))
                if is_free or each == light_id or self._shows_chain(each):
                    album.placed = Picture(light_id, name)
        await self._store.save()

    async def check(self, link: Link) -> None:
        """Find out whether the canvas still holds the pictures that were placed on it."""
        async with self._lock:
            for light_id in self.chain.ids:
                if placed := self._albums[light_id].placed:
                    try:
                        pieces = self._pieces(light_id, placed)
                        held = [
                            await link.get_canvas_crc(self.chain.id, span) == zlib.crc32(words)
                            for span, words in pieces
                        ]
                    except BridgeError:
                        if link.closed.done():
                            return  # The next connection checks again.
                        held = [False]
                    if not all(held):
                        self._mark([light_id], None)
                        if self._shows_chain(light_id):
                            self._mark([self.chain.id], None)


class Pictures(HubFeature):
    """The pictures of one bridge's chains."""

    name = "pictures"

    def __init__(self, hub: Hub) -> None:
        super().__init__(hub)
        self._store = hub.hass.data[PICTURES]
        self._by_chain: dict[int, ChainPictures] = {}
        self._checked_chains: set[Chain] = set()

    @classmethod
    async def prepare(cls, hass: HomeAssistant) -> None:
        """Read the saved pictures."""
        store = PictureStore(hass)
        await store.load()
        hass.data[PICTURES] = store

    def on_start(self) -> None:
        """Drop the pictures of lights that were deleted while the entry was not loaded."""
        self._drop_deleted()

    def on_connected(self) -> None:
        """Check every canvas, since the bridge may have lost or changed it."""
        self._checked_chains.clear()
        self._check_canvases()

    def on_layout_changed(self) -> None:
        """Drop the pictures of deleted lights, and check the canvases of edited chains."""
        self._drop_deleted()
        self._check_canvases()

    @classmethod
    async def on_entry_removed(cls, hass: HomeAssistant, entry_id: str) -> None:
        """Drop a deleted bridge's pictures."""
        await hass.data[PICTURES].drop_albums(entry_id, lambda light_id: True)

    def of(self, chain: Chain) -> ChainPictures:
        """Return the pictures of a chain and its zones."""
        if chain.id not in self._by_chain:
            self._by_chain[chain.id] = ChainPictures(self.hub, self._store, chain)
        return self._by_chain[chain.id]

    def _drop_deleted(self) -> None:
        self.spawn(self._store.drop_albums(self.hub.entry.entry_id, self.hub.is_deleted))

    def _check_canvases(self) -> None:
        chains = set(self.hub.chains.values())
        for chain in chains:
            self.of(chain).chain = chain
        if not (self.hub.online and self.hub.has(Feature.PAINTING)):
            self._checked_chains.clear()
            return
        for chain in chains - self._checked_chains:
            self.spawn(self.of(chain).check(self.hub.link))
        self._checked_chains = chains
