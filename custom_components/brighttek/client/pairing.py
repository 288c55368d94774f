"""Giving a bridge its key and taking it away again, without ever locking the user out."""

import base64
import secrets
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from typing import Any

from homeassistant.core import HomeAssistant
from homeassistant.helpers.device_registry import format_mac
from homeassistant.helpers.singleton import singleton

from ..const import DOMAIN, LOGGER
from ..storage.reading import Reading
from ..storage.store import CarefulStore
from .address import Address
from .connection import ZERO_KEY
from .errors import BridgeError, WrongKeyError
from .link import Link


@singleton(f"{DOMAIN}_keys")
async def _key_ring(hass: HomeAssistant) -> tuple[CarefulStore, dict[str, str]]:
    """Return the keys that bridges may hold, by MAC address.

    A config entry is saved late, or never if its flow is abandoned. So each key is saved here
    before the bridge gets it.
    """
    keys: dict[str, str] = {}

    def take(reading: Reading, data: object) -> None:
        for mac, key in reading.typed(dict[str, Any], data).items():
            with reading.record(mac):
                keys[mac] = clean_key(reading.typed(str, key))

    store = CarefulStore(hass, "keys", keys.copy, private=True)
    await store.read(take)
    return store, keys


async def _remember(hass: HomeAssistant, mac: str, key: str | None) -> None:
    store, keys = await _key_ring(hass)
    keys.pop(mac, None)
    keys.update({mac: key} if key else {})
    await store.save()


def clean_key(text: str) -> str:
    """Return a key that someone typed or pasted. Raises ValueError."""
    key = base64.b64decode("".join(text.split()).strip("\"'").rstrip("=") + "=", validate=True)
    if len(key) != 32 or not any(key):
        raise ValueError("A key is 32 bytes, not all zero")
    return base64.b64encode(key).decode()


@asynccontextmanager
async def connected(
    hass: HomeAssistant, address: Address, key: str, mac: str | None
) -> AsyncIterator[Link]:
    """Hold a connection for the length of a block."""
    link = await Link.open(hass, address, key, mac)
    try:
        yield link
    finally:
        link.close()


async def identify(hass: HomeAssistant, address: Address) -> str:
    """Return the MAC address of the bridge at an address, and change nothing."""
    try:
        async with connected(hass, address, ZERO_KEY, None) as link:
            return format_mac(link.mac)
    except WrongKeyError as error:
        return format_mac(error.mac)


async def obtain_key(hass: HomeAssistant, address: Address, mac: str, typed: str | None) -> str:
    """Return a key that works: the typed one, one we gave out before, or a new one.

    Raises WrongKeyError if the bridge has a key that is none of these.
    """
    if key := typed or (await _key_ring(hass))[1].get(mac):
        try:
            async with connected(hass, address, key, mac):
                await _remember(hass, mac, key)
                return key
        except WrongKeyError:
            pass
    async with connected(hass, address, ZERO_KEY, mac) as link:
        key = base64.b64encode(secrets.token_bytes(32)).decode()
        await _remember(hass, mac, key)
        await link.set_key(key)
    return key


async def release(hass: HomeAssistant, address: Address, mac: str, key: str) -> None:
    """Take the key off a bridge. If it is away, keep the key for when it is added again."""
    try:
        async with connected(hass, address, key, mac) as link:
            await link.set_key("")
    except BridgeError as error:
        LOGGER.warning("The bridge at %s keeps its key, because: %s", address, error)
        await _remember(hass, mac, key)
    else:
        await _remember(hass, mac, None)
