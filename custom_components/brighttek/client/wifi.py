"""Moving a bridge to another Wi-Fi network, and what its own access point is called."""

import asyncio
import base64
import contextlib
import hashlib

from homeassistant.config_entries import ConfigEntry

from ..const import CONF_KEY
from ..flows.chain.refusals import ready_hub
from .link import BridgeError

_FORM_ADDRESS = "http://192.168.4.1"
_OUTCOME_S = 420  # the bridge's five minutes, and time to find it on the old network again
_ASK_EVERY_S = 1


def access_point(entry: ConfigEntry) -> dict[str, str]:
    """Return how to reach the form of a bridge that has lost its network."""
    digest = hashlib.sha256(b"brighttek access point" + base64.b64decode(entry.data[CONF_KEY]))
    name = "brighttek-" + str(entry.unique_id).replace(":", "")[-6:]
    return {"name": name, "password": digest.hexdigest()[:16], "address": _FORM_ADDRESS}


async def outcome(entry: ConfigEntry) -> bool | None:
    """Return whether the bridge kept the network that it is trying, or None if it never says."""
    with contextlib.suppress(TimeoutError):
        async with asyncio.timeout(_OUTCOME_S):
            while True:
                await asyncio.sleep(_ASK_EVERY_S)
                # A new address reloads the entry, so each try looks for the hub afresh.
                with contextlib.suppress(BridgeError):
                    answer = await (await ready_hub(entry)).link.act("get_wifi")
                    if not answer["trying"]:
                        return bool(answer["kept"])
    return None
