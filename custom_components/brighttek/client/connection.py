"""An encrypted connection to a bridge, through aioesphomeapi."""

import asyncio
import base64
import contextlib
import json
import socket
from collections.abc import Callable, Coroutine
from typing import Any, Self

import aioesphomeapi as api
from homeassistant.components import zeroconf
from homeassistant.core import HomeAssistant

from ..const import LOGGER, Kind
from .address import Address
from .errors import BridgeError, NotABridgeError, RefusedError, WrongBridgeError, WrongKeyError
from .states import CommandValues, State, read_state

ZERO_KEY = base64.b64encode(bytes(32)).decode()
CALL_TIMEOUT_S = 9
_REACH_TIMEOUT_S = 5
_HANDSHAKE_TIMEOUT_S = 20
_TOO_FREQUENT_TO_LOG = ("sync", "get_preview")
_WITH_SECRETS = ("set_wifi",)  # The requests of these actions are never logged.
_KEEPALIVE_S = 4  # aioesphomeapi gives up on a silent bridge after 4.5 times this.
_LOGGED_CHARACTERS = 200
_TCP_CORK: int = getattr(socket, "TCP_CORK", 0)
_DEFAULT_SLIDER = 50.0  # A new light has this speed and this intensity.
# A bridge hangs up on a message of over 4200 bytes, of which up to 39 are not the request's.
_MOST_REQUEST_BYTES = 4161


class Connection:
    """One connection, from its handshake until it drops. It does not reconnect."""

    def __init__(self, client: api.APIClient, address: Address) -> None:
        self._client = client
        self._address = address
        self._actions: dict[str, api.UserService] = {}
        self._is_gathering = False
        self.closed: asyncio.Future[None] = asyncio.get_running_loop().create_future()
        self.mac = ""
        # A light's key gives its effects, and a select's key gives its options.
        self.options: dict[int, list[str]] = {}

    @classmethod
    async def open(cls, hass: HomeAssistant, address: Address, key: str, mac: str | None) -> Self:
        """Connect, to the bridge with this MAC address if one is given."""
        resolver = await zeroconf.async_get_async_instance(hass) if address.needs_mdns else None
        client = api.APIClient(
            *address,
            # The last word asks the bridge for its short list of entities.
            client_info="Home Assistant (Brighttek, brief)",
            keepalive=_KEEPALIVE_S,
            zeroconf_instance=resolver,
            noise_psk=key,
            expected_mac=mac and mac.replace(":", ""),
            provide_time=False,
        )
        client.set_debug(False)  # The library's debug log would show a key that is being set.
        connection = cls(client, address)
        try:
            await connection._connect()
        except BaseException as error:
            LOGGER.debug("%s: not connected: %r", address, error)
            connection.close()
            raise
        LOGGER.debug("%s: connected to %s", address, connection.mac)
        return connection

    async def _connect(self) -> None:
        async def on_stop(expected: bool) -> None:
            self.close()

        try:
            async with asyncio.timeout(_REACH_TIMEOUT_S):
                await self._client.start_resolve_host(on_stop, log_errors=False)
                await self._client.start_connection()
            async with asyncio.timeout(_HANDSHAKE_TIMEOUT_S):
                await self._client.finish_connection()
        except api.BadMACAddressAPIError as error:
            raise WrongBridgeError("another device has its address") from error
        except api.InvalidEncryptionKeyAPIError as error:
            if not (error.received_mac and (error.received_name or "").startswith("brighttek-")):
                raise NotABridgeError("another kind of device answered") from error
            raise WrongKeyError(error.received_mac) from error
        except (api.EncryptionPlaintextAPIError, api.ProtocolAPIError) as error:
            raise NotABridgeError("another kind of device answered") from error
        except (api.APIConnectionError, TimeoutError) as error:
            # The library turns a cancellation into an error of its own.
            if (task := asyncio.current_task()) and task.cancelling():
                raise asyncio.CancelledError from error
            raise BridgeError(str(error) or "no answer") from error
        info, entities, actions = await self._call(self._client.device_info_and_list_entities())
        if info.project_name != "brighttek.bridge":
            raise NotABridgeError("another kind of device answered")
        self.mac = info.mac_address
        self._learn(entities, actions)

    def close(self) -> None:
        """Drop the connection, and fail the calls that are waiting on it."""
        if not self.closed.done():
            LOGGER.debug("%s: connection closed", self._address)
            self.closed.set_result(None)
            self._client.force_disconnect()

    def _gather(self) -> None:
        """Send in one packet whatever is written during this turn of the event loop.

        Until it is read, each packet holds 1.8 kB of a bridge's memory, however short it is.
        aioesphomeapi has no way to ask for this, so it is done on its socket, where Linux can.
        """
        sock = getattr(self._client._connection, "_socket", None)
        if sock and _TCP_CORK and not self._is_gathering:
            self._cork(sock, True)
            asyncio.get_running_loop().call_soon(self._cork, sock, False)

    def _cork(self, sock: socket.socket, is_gathering: bool) -> None:
        self._is_gathering = is_gathering
        with contextlib.suppress(OSError):  # The connection may just have closed.
            sock.setsockopt(socket.IPPROTO_TCP, _TCP_CORK, is_gathering)

    async def _call[T](self, call: Coroutine[Any, Any, T]) -> T:
        """Wait for an answer. A bridge that gives none in time counts as gone."""
        self._gather()
        task = asyncio.Task(call, loop=asyncio.get_running_loop(), eager_start=True)
        try:
            either: list[asyncio.Future[Any]] = [task, self.closed]
            await asyncio.wait(either, timeout=CALL_TIMEOUT_S, return_when=asyncio.FIRST_COMPLETED)
            if not task.done():
                # An answer may have come in the same packet as the goodbye.
                await asyncio.wait([task], timeout=0.05)
            if task.done():
                return task.result()
            raise BridgeError("the connection was lost" if self.closed.done() else "no answer")
        except (api.APIConnectionError, BridgeError, TimeoutError) as error:
            self.close()
            raise BridgeError(str(error) or "no answer") from error
        finally:
            task.cancel()

    async def _list_entities(self) -> None:
        self._learn(*await self._call(self._client.list_entities_services()))

    def _learn(self, entities: list[api.EntityInfo], actions: list[api.UserService]) -> None:
        LOGGER.debug("%s: listed %d entities", self._address, len(entities))
        self._actions = {action.name: action for action in actions}
        selects: dict[Kind, list[str]] = {}
        for entity in entities:
            if isinstance(entity, api.LightInfo):
                self.options[entity.key] = entity.effects[1:]
            elif isinstance(entity, api.SelectInfo):
                self.options[entity.key] = selects[Kind.of(entity.key)] = entity.options
        # The short list has the selects of one light only. All lights have the same options.
        for light in (entity for entity in entities if isinstance(entity, api.LightInfo)):
            self.options.update({kind.key(light.key >> 4): each for kind, each in selects.items()})

    def offers(self, action: str) -> bool:
        """Return whether the bridge's firmware has an action."""
        return action in self._actions

    async def act(self, name: str, request: dict[str, Any] | str = "") -> dict[str, Any]:
        """Run any action, and return its answer. Only `Link` and tests should call this."""
        return dict(json.loads(await self.act_for_bytes(name, request) or "{}"))

    async def act_for_bytes(self, name: str, request: dict[str, Any] | str) -> bytes:
        """Run any action, and return its answer without decoding it."""
        if name not in self._actions:
            raise RefusedError(f"invalid: this firmware has no action {name}")
        # MicroPython does not join the two escapes that JSON has for an emoji.
        text = request if isinstance(request, str) else json.dumps(request, ensure_ascii=False)
        if len(text.encode()) > _MOST_REQUEST_BYTES:
            raise RefusedError(f"invalid: a request can have {_MOST_REQUEST_BYTES} bytes")
        if name not in _TOO_FREQUENT_TO_LOG:
            logged = "" if name in _WITH_SECRETS else text
            LOGGER.debug("%s: action %s %.*r", self._address, name, _LOGGED_CHARACTERS, logged)
        answer = await self._call(
            self._client.execute_service(
                self._actions[name], {"request": text}, return_response=True
            )
        )
        assert answer
        if not answer.success:
            LOGGER.debug("%s: %s was refused: %r", self._address, name, answer.error_message)
            raise RefusedError(answer.error_message)
        return bytes(answer.response_data)

    async def set_key(self, key: str) -> None:
        """Give the bridge a key, or take it away with an empty one."""
        LOGGER.debug("%s: %s its key", self._address, "setting" if key else "clearing")
        if not await self._call(self._client.noise_encryption_set_key(key.encode())):
            raise RefusedError("storage: the key was not stored")

    def _defaults(self, light_id: int) -> dict[int, State]:
        """Return a light's settings that a bridge leaves out when it gives the short list."""
        keys = [kind.key(light_id) for kind in (Kind.PALETTE, Kind.TRANSITION_STYLE)]
        defaults: dict[int, State] = {k: self.options[k][0] for k in keys if k in self.options}
        return defaults | {
            kind.key(light_id): _DEFAULT_SLIDER for kind in (Kind.SPEED, Kind.INTENSITY)
        }

    def _subscribe(self, on_state: Callable[[int, State], None]) -> None:
        heard: set[int] = set()

        def take(state: api.EntityState) -> None:
            if isinstance(state, api.LightState) and state.key not in heard:
                for key, value in self._defaults(state.key >> 4).items():
                    if key not in heard:
                        on_state(key, value)
            heard.add(state.key)
            on_state(state.key, read_state(state))

        try:
            self._client.subscribe_states(take)
        except api.APIConnectionError as error:
            raise BridgeError(str(error)) from error

    async def _announce(self, name: str, request: str) -> None:
        """Send an action that has no answer, unless the firmware is too old for it."""
        if action := self._actions.get(name):
            LOGGER.debug("%s: %s %s", self._address, name, request)
            self._gather()
            try:
                await self._client.execute_service(action, {"request": request})
            except api.APIConnectionError as error:
                raise BridgeError(str(error)) from error

    def command(self, key: int, values: CommandValues) -> None:
        """Send a command to an entity, without waiting for it. `Commands` also waits."""
        LOGGER.debug(
            "%s: command to %s of %d: %r", self._address, Kind.of(key).name, key >> 4, values
        )
        self._gather()
        arguments: dict[str, Any] = dict(values)
        try:
            match Kind.of(key):
                case Kind.LIGHT:
                    self._client.light_command(key, **arguments)
                case Kind.SPEED | Kind.INTENSITY:
                    self._client.number_command(key, **arguments)
                case Kind.PALETTE | Kind.TRANSITION_STYLE:
                    self._client.select_command(key, **arguments)
                case _:
                    self._client.button_command(key)
        except api.APIConnectionError as error:
            raise BridgeError(str(error)) from error
