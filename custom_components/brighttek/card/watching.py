"""The card's subscription to a chain. Nothing of it goes through states or the recorder."""

import asyncio
from typing import Any

import voluptuous as vol
from homeassistant.auth.permissions.const import POLICY_READ
from homeassistant.components import websocket_api
from homeassistant.core import CALLBACK_TYPE, HomeAssistant, callback
from homeassistant.exceptions import Unauthorized
from homeassistant.helpers import config_validation as cv

from ..const import DOMAIN
from . import description
from .description import Place
from .feed import Frame, feed_of

_LOOK_AGAIN_S = 0.25


class _Watcher:
    """Sends each of `shape`, `status` and `frame` at first, and then whenever it differs.

    It looks the chain up again and again, and so outlasts reloads, edits and changed permissions.
    """

    def __init__(
        self, hass: HomeAssistant, connection: websocket_api.ActiveConnection, msg: dict[str, Any]
    ) -> None:
        self._hass = hass
        self._connection = connection
        self._id, self._entity_id = msg["id"], msg["entity_id"]
        self._sent: dict[str, Any] = {}
        self._place: Place | None = None
        self._stop: CALLBACK_TYPE | None = None

    def _send(self, kind: str, value: dict[str, Any]) -> None:
        if self._sent.get(kind) != value:
            self._sent[kind] = value
            self._connection.send_event(self._id, {kind: value})

    def _on_frame(self, frame: Frame) -> None:
        self._send("frame", frame._asdict())

    def _follow(self, place: Place | None) -> None:
        if place == self._place:
            return
        if self._stop:
            self._stop()
        self._place, self._stop = place, None
        self._sent.pop("frame", None)
        if place:
            self._send("shape", description.shape(place.chain))
            self._stop = feed_of(place.hub).watch(place.chain.id, self._on_frame)

    async def run(self) -> None:
        """Go on until cancelled."""
        user = self._connection.user
        try:
            while True:
                place = description.find(self._hass, self._entity_id)
                self._follow(place if place and description.may_watch(place, user) else None)
                self._send("status", description.status(self._place, user))
                await asyncio.sleep(_LOOK_AGAIN_S)
        finally:
            self._follow(None)


@websocket_api.websocket_command(
    {vol.Required("type"): f"{DOMAIN}/watch", vol.Required("entity_id"): cv.entity_id}
)
@callback
def watch(
    hass: HomeAssistant, connection: websocket_api.ActiveConnection, msg: dict[str, Any]
) -> None:
    """Follow the chain that a light is or belongs to."""
    entity_id, user = msg["entity_id"], connection.user
    place = description.find(hass, entity_id)
    if not user.permissions.check_entity(entity_id, POLICY_READ) or (
        place and not description.may_watch(place, user)
    ):
        raise Unauthorized(entity_id=entity_id, permission=POLICY_READ)
    if not description.is_ours(hass, entity_id):
        connection.send_error(msg["id"], "not_found", f"{entity_id} is not a Brighttek light.")
        return
    connection.send_result(msg["id"])
    work = _Watcher(hass, connection, msg).run()
    task = hass.async_create_background_task(work, f"{DOMAIN} card of {entity_id}")
    connection.subscriptions[msg["id"]] = task.cancel
