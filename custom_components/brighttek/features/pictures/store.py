"""The saved pictures. Home Assistant keeps them, so they are in backups and outlive a bridge."""

import base64
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.dispatcher import async_dispatcher_send
from homeassistant.util.hass_dict import HassKey

from ...client import CANVAS_PIXEL_BYTES
from ...const import DOMAIN
from ...hub.life_cycle import FeatureFailedError
from ...storage.reading import Reading, require
from ...storage.store import CarefulStore
from ...text import effect_names

PICTURES_CHANGED = f"{DOMAIN}_pictures_changed"
PICTURES: HassKey["PictureStore"] = HassKey(f"{DOMAIN}_pictures")
_SAVE_DELAY_S = 10


class Picture(NamedTuple):
    """Names a picture by the light that it was saved from, and its name there."""

    light_id: int
    name: str


@dataclass
class Album:
    """A light's pictures by name, and the picture that its part of the canvas holds."""

    pictures: dict[str, bytes] = field(default_factory=dict)
    placed: Picture | None = None


@dataclass
class _StoredAlbum:
    pictures: dict[str, Any]
    placed: Any = ...  # The default fits no type, so a missing field is reported.


def _read_album(reading: Reading, raw: object, album: Album) -> None:
    stored = reading.typed(_StoredAlbum, raw)
    for name, text in stored.pictures.items():
        with reading.record(name):
            words = base64.b64decode(reading.typed(str, text), validate=True)
            require(effect_names.clean(name), "name")
            require(words and not len(words) % CANVAS_PIXEL_BYTES, "pixels")
            album.pictures[name] = words
    with reading.record("placed"):
        if stored.placed is not None:
            album.placed = Picture(*reading.typed(tuple[int, str], stored.placed))


class PictureStore:
    """Every light's album, by entry id and light id."""

    def __init__(self, hass: HomeAssistant) -> None:
        self._hass = hass
        self._store = CarefulStore(hass, "pictures", self._content)
        self.albums: defaultdict[str, defaultdict[int, Album]] = defaultdict(
            lambda: defaultdict(Album)
        )

    async def load(self) -> None:
        """Read the file."""
        await self._store.read(self._take)

    def _take(self, reading: Reading, data: object) -> None:
        for entry_id, records in reading.typed(dict[str, Any], data).items():
            albums = self.albums[entry_id]
            with reading.record(entry_id):
                for light_id, raw in reading.typed(dict[str, Any], records).items():
                    with reading.record(light_id):
                        _read_album(reading, raw, albums[int(light_id)])
            saved = {Picture(i, name) for i, album in albums.items() for name in album.pictures}
            for album in albums.values():
                if album.placed not in saved:
                    album.placed = None

    def _content(self) -> dict[str, Any]:
        content: dict[str, Any] = {}
        for entry_id, albums in self.albums.items():
            for light_id, album in albums.items():
                if album != Album():
                    content.setdefault(entry_id, {})[str(light_id)] = {
                        "pictures": {
                            name: base64.b64encode(words).decode()
                            for name, words in album.pictures.items()
                        },
                        "placed": album.placed and list(album.placed),
                    }
        return content

    @callback
    def save_soon(self) -> None:
        """Tell the lights, and store a change that is cheap to lose."""
        async_dispatcher_send(self._hass, PICTURES_CHANGED)
        self._store.save_after(_SAVE_DELAY_S)

    async def save(self) -> None:
        """Tell the lights, and store a change now."""
        async_dispatcher_send(self._hass, PICTURES_CHANGED)
        await self._store.save()

    def require_unlocked(self) -> None:
        """Raise an error for the user if a change could not be saved."""
        self._store.require_unlocked()

    async def drop_albums(self, entry_id: str, is_deleted: Callable[[int], bool]) -> None:
        """Drop the albums of an entry's deleted lights."""
        albums = self.albums[entry_id]
        gone = [albums.pop(light_id) for light_id in list(filter(is_deleted, albums))]
        if any(album != Album() for album in gone):
            await self.save()

    async def forget(self, name: str) -> bool:
        """Remove the pictures of this name from every light. Returns whether there were any."""
        albums = [album for entry in self.albums.values() for album in entry.values()]
        if not any(effect_names.find(name, album.pictures) for album in albums):
            return False
        self.require_unlocked()
        for album in albums:
            if saved := effect_names.find(name, album.pictures):
                del album.pictures[saved]
            if album.placed and effect_names.find(name, [album.placed.name]):
                album.placed = None
        await self.save()
        return True


def pictures_of(hass: HomeAssistant) -> PictureStore:
    """Return the saved pictures. Raises an error for the user if they could not be loaded."""
    if PICTURES not in hass.data:
        raise FeatureFailedError("pictures")
    return hass.data[PICTURES]
