"""Moving a bridge to another Wi-Fi network, and what its own access point is called."""

import asyncio
import base64
import contextlib
import hashlib

from homeassistant.config_entries import ConfigEntry

from ..client import BridgeError
from ..const import CONF_KEY
from .chain.refusals import ready_hub

_FORM_ADDRESS = "http://192.168.4.1"
# An attempt lasts five minutes, after which the bridge must be found on its old network again.
_OUTCOME_S = 420
_ASK_EVERY_S = 1


def access_point(entry: ConfigEntry) -> dict[str, str]:
    """Return how to reach the form of a bridge that has lost its network."""
    digest = hashlib.sha256(b"brighttek access point" + base64.b64decode(entry.data[CONF_KEY]))
    name = "brighttek-" + str(entry.unique_id).replace(":", "")[-6:]
    return {"name": name, "password": digest.hexdigest()[:16], "address": _FORM_ADDRESS}


async def outcome(entry: ConfigEntry) -> bool | None:
    """Return whether the attempt to join a network succeeded, or None if the bridge never says."""
    with contextlib.suppress(TimeoutError):
        async with asyncio.timeout(_OUTCOME_S):
            while True:
                await asyncio.sleep(_ASK_EVERY_S)
                # A new address reloads the entry, so each try looks for the hub afresh.
                with contextlib.suppress(BridgeError):
                    wifi = await (await ready_hub(entry)).link.get_wifi()
                    if not wifi.is_attempting:
                        return wifi.attempt_succeeded
    return None
