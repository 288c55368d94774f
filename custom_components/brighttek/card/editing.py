"""The formula editor's commands, for administrators. Its subscription's end discards."""

from collections.abc import Awaitable
from dataclasses import asdict, replace
from functools import partial
from typing import Any

import voluptuous as vol
from homeassistant.components import websocket_api
from homeassistant.components.light import ATTR_EFFECT
from homeassistant.core import HassJob, HomeAssistant, callback
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers import config_validation as cv

from ..const import DOMAIN
from ..features.library import built_in
from ..features.library.defining import Mistake
from ..features.library.store import Effect, library_of
from ..text import effect_names
from ..text.translated import Texts
from . import description
from .editor import Editor

_EXAMPLE = Effect(
    "", "# x is the pixel's place, and t the time.\nglow = wave(x * 3 - t / 2)\npalette(x, glow)\n"
)
_VERSION: dict[Any, Any] = {
    vol.Required("subscription"): int,
    vol.Required("formula"): str,
    **{vol.Optional(field): vol.Any(str, None) for field in ("palette", "a", "b")},
}


class _Subscription:
    """Calling it ends it."""

    def __init__(self, hass: HomeAssistant, editor: Editor) -> None:
        self._hass = hass
        self.editor = editor
        self._stop_waiting = hass.async_add_shutdown_job(HassJob(partial(editor.close, wait=False)))

    async def _close(self) -> None:
        await self.editor.close()
        self._stop_waiting()

    def __call__(self) -> None:
        self._hass.async_create_background_task(self._close(), f"{DOMAIN} discard")


def _start(hass: HomeAssistant, entity_id: str) -> Effect:
    """Return the running effect if it is an own one, a copy of a shipped one, or an example."""
    library, state = library_of(hass), hass.states.get(entity_id)
    name = str(state and state.attributes.get(ATTR_EFFECT)).removesuffix(effect_names.WITH_ZONES)
    if name in library.effects:
        return library.effects[name]
    if name in library.shipped:
        return replace(library.shipped[name], name=f"{name} (copy)")
    return _EXAMPLE


@websocket_api.require_admin
@websocket_api.websocket_command(
    {vol.Required("type"): f"{DOMAIN}/draft", vol.Required("entity_id"): cv.entity_id}
)
@callback
def edit(
    hass: HomeAssistant, connection: websocket_api.ActiveConnection, msg: dict[str, Any]
) -> None:
    """Send `start` at once, and `ended` whenever a draft has left the light."""
    entity_id, send = msg["entity_id"], partial(connection.send_event, msg["id"])
    if not description.is_ours(hass, entity_id):
        connection.send_error(msg["id"], "not_found", f"{entity_id} is not a Brighttek light.")
        return
    effect = _start(hass, entity_id)
    is_own = library_of(hass).effects.get(effect.name) is effect
    editor = Editor(hass, entity_id, effect if is_own else None, partial(send, {"ended": True}))
    connection.subscriptions[msg["id"]] = _Subscription(hass, editor)
    connection.send_result(msg["id"])
    start = {"subscription": msg["id"], "effect": asdict(effect), "palettes": built_in.PALETTES}
    send({"start": start})


def _editor(connection: websocket_api.ActiveConnection, msg: dict[str, Any]) -> Editor | None:
    subscription = connection.subscriptions.get(msg["subscription"])
    if isinstance(subscription, _Subscription):
        return subscription.editor
    connection.send_error(msg["id"], "not_found", "This editor has been closed.")
    return None


def _more(msg: dict[str, Any]) -> dict[str, Any]:
    return {field: msg.get(field) for field in ("palette", "a", "b")}


async def _answer(
    hass: HomeAssistant,
    connection: websocket_api.ActiveConnection,
    msg_id: int,
    work: Awaitable[Any],
) -> None:
    """A mistake is an answer, since Home Assistant would log each as an error."""
    try:
        connection.send_result(msg_id, {"name": await work})
    except Mistake as error:
        details = error.translation_placeholders or {}
        mistake: dict[str, object] = {
            "field": error.field,
            "reason": error.translation_key,
            "message": (await Texts.load(hass)).message(error),
            **{key: int(details[key]) for key in ("line", "column") if key in details},
        }
        connection.send_result(msg_id, {"mistake": mistake})
    except HomeAssistantError as error:
        message = (await Texts.load(hass)).message(error)
        connection.send_error(msg_id, str(error.translation_key), message)


@websocket_api.require_admin
@websocket_api.websocket_command({vol.Required("type"): f"{DOMAIN}/draft/show", **_VERSION})
@websocket_api.async_response
async def show(
    hass: HomeAssistant, connection: websocket_api.ActiveConnection, msg: dict[str, Any]
) -> None:
    """Run what has been typed, or answer with its `mistake`."""
    if editor := _editor(connection, msg):
        await _answer(hass, connection, msg["id"], editor.show(msg["formula"], **_more(msg)))


@websocket_api.require_admin
@websocket_api.websocket_command(
    {
        vol.Required("type"): f"{DOMAIN}/draft/save",
        vol.Required("name"): str,
        vol.Optional("replace", default=False): bool,
        **_VERSION,
    }
)
@websocket_api.async_response
async def save(
    hass: HomeAssistant, connection: websocket_api.ActiveConnection, msg: dict[str, Any]
) -> None:
    """Define the effect, and answer with its `name` or its `mistake`."""
    if editor := _editor(connection, msg):
        work = editor.save(msg["name"], msg["formula"], replace=msg["replace"], **_more(msg))
        await _answer(hass, connection, msg["id"], work)
