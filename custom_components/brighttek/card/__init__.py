"""The dashboard card: its files, and the commands that it sends."""

import hashlib
from pathlib import Path

from homeassistant.components import frontend, websocket_api
from homeassistant.components.http import StaticPathConfig
from homeassistant.core import HomeAssistant
from homeassistant.setup import async_when_setup

from ..const import DOMAIN
from . import editing, picking, watching

_FILES = Path(__file__).parent / "www"


def _digest() -> str:
    files = sorted(path for path in _FILES.rglob("*") if path.is_file())
    return hashlib.sha256(b"".join(path.read_bytes() for path in files)).hexdigest()[:12]


async def _serve(hass: HomeAssistant, _: str) -> None:
    # Browsers keep the files for a month, so their folder's name changes with them.
    url = f"/{DOMAIN}/{await hass.async_add_executor_job(_digest)}"
    await hass.http.async_register_static_paths([StaticPathConfig(url, str(_FILES))])
    frontend.add_extra_js_url(hass, f"{url}/main.js")


def async_setup_card(hass: HomeAssistant) -> None:
    """Register the commands, and the files once there is a front end."""
    for command in (watching.watch, picking.pictures, editing.edit, editing.show, editing.save):
        websocket_api.async_register_command(hass, command)
    async_when_setup(hass, frontend.DOMAIN, _serve)
