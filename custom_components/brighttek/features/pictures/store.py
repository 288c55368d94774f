"""The saved pictures. Home Assistant keeps them, so they are in backups and outlive a bridge."""

import base64
from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers.dispatcher import async_dispatcher_send
from homeassistant.helpers.singleton import singleton
from homeassistant.helpers.storage import Store
from homeassistant.util.hass_dict import HassKey

from ...const import DOMAIN
from ...text import effect_names

PICTURES_CHANGED = f"{DOMAIN}_pictures_changed"
_KEY: HassKey["PictureStore"] = HassKey(f"{DOMAIN}_pictures")
_SAVE_DELAY_S = 10


class Picture(NamedTuple):
    """Which picture is meant."""

    light_id: int  # of the light that it was saved from
    name: str


@dataclass
class Album:
    """A light's pictures by name, and the picture that its part of the canvas holds."""

    pictures: dict[str, bytes] = field(default_factory=dict)
    placed: Picture | None = None


class PictureStore:
    """Every light's album, by entry id and light id."""

    def __init__(self, hass: HomeAssistant) -> None:
        self._hass = hass
        self._store = Store[dict[str, Any]](hass, 1, f"{DOMAIN}.pictures", atomic_writes=True)
        self.albums: defaultdict[str, defaultdict[int, Album]] = defaultdict(
            lambda: defaultdict(Album)
        )

    async def load(self) -> None:
        """Read the file."""
        for entry_id, albums in (await self._store.async_load() or {}).items():
            for light_id, album in albums.items():
                self.albums[entry_id][int(light_id)] = Album(
                    {name: base64.b64decode(text) for name, text in album["pictures"].items()},
                    Picture(*album["placed"]) if album["placed"] else None,
                )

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
        self._store.async_delay_save(self._content, _SAVE_DELAY_S)

    async def save(self) -> None:
        """Tell the lights, and store a change now."""
        async_dispatcher_send(self._hass, PICTURES_CHANGED)
        await self._store.async_save(self._content())

    async def keep_only(self, entry_id: str, light_ids: Collection[int]) -> None:
        """Let go of the albums of an entry's other lights."""
        albums = self.albums[entry_id]
        gone = [albums.pop(light_id) for light_id in albums.keys() - light_ids]
        if any(album != Album() for album in gone):
            await self.save()

    async def forget(self, name: str) -> bool:
        """Remove the pictures of this name from every light. Returns whether there were any."""
        found = False
        for albums in self.albums.values():
            for album in albums.values():
                if saved := effect_names.find(name, album.pictures):
                    del album.pictures[saved]
                    found = True
                if album.placed and effect_names.find(name, [album.placed.name]):
                    album.placed = None
        if found:
            await self.save()
        return found


@singleton(_KEY, async_=True)
async def picture_store(hass: HomeAssistant) -> PictureStore:
    """Return the one store."""
    store = PictureStore(hass)
    await store.load()
    return store


async def remove_pictures(hass: HomeAssistant, entry_id: str) -> None:
    """Remove those of an entry that is deleted."""
    await (await picture_store(hass)).keep_only(entry_id, ())
