"""One connection to a bridge. This is the only module that touches aioesphomeapi."""

import asyncio
import base64
import contextlib
import json
import socket
from collections.abc import Callable, Coroutine, Iterable
from dataclasses import dataclass, fields
from typing import Any, Self

import aioesphomeapi as api
from homeassistant.components import zeroconf
from homeassistant.core import HomeAssistant

from ..const import LOGGER, Kind, Relation
from ..leds.profile import Layout
from ..leds.table import Table
from .address import Address

ZERO_KEY = base64.b64encode(bytes(32)).decode()
CALL_TIMEOUT_S = 9
_REACH_TIMEOUT_S = 5
_HANDSHAKE_TIMEOUT_S = 20
_LOGGED_CHARACTERS = 200
_TCP_CORK: int = getattr(socket, "TCP_CORK", 0)
_MIDDLE = 50.0  # the speed and intensity of a new light
# A bridge hangs up on a message of over 4200 bytes, of which up to 39 are not the request's.
_MOST_REQUEST_BYTES = 4161
_KEEPALIVE_S = 4  # a silent bridge is given up after 4.5 times this
# MicroPython's collector keeps whatever a stale word points at, which can be a whole module.
_UNCOLLECTED_BYTES = 5000
_RETRY_PAUSES_S = (0.2, 0.5)


class BridgeError(Exception):
    """Talking to a bridge failed. `reason` is a translation key."""

    reason = "cannot_connect"


class NotABridgeError(BridgeError):
    """Something else answered."""

    reason = "not_a_bridge"


class WrongBridgeError(BridgeError):
    """A device with another MAC address answered."""

    reason = "wrong_bridge"


class WrongKeyError(BridgeError):
    """The bridge has another key."""

    reason = "wrong_key"

    def __init__(self, mac: str) -> None:
        super().__init__("the bridge has another key")
        self.mac = mac


class RefusedError(BridgeError):
    """The bridge understood, and said no. docs/protocol.md lists the codes."""

    reason = "refused"

    def __init__(self, message: str) -> None:
        super().__init__(message)
        self.code, _, self.detail = message.partition(": ")

    @property
    def may_pass(self) -> bool:
        """Return whether the bridge may only be short of memory that it has not collected yet."""
        is_little = self.detail.isdecimal() and int(self.detail) <= _UNCOLLECTED_BYTES
        return self.code == "no_memory" and is_little


class NoRowError(RefusedError):
    """The table of a board without PSRAM has no row for a layout."""

    CODES = ("not_listed", "no_memory", "no_ring")

    @property
    def may_pass(self) -> bool:
        """Return False, since the table does not change."""
        return False


@dataclass(frozen=True)
class Status:
    """The answer to `status`. Only the first four fields are the same in every protocol."""

    protocol: int
    firmware: str
    boot: str
    arch: int
    chip: str = ""
    pins: tuple[int, ...] = ()
    strapping_pins: tuple[int, ...] = ()
    clock_step_ns: int = 0
    layout: str = ""
    budget_ma: int = 0
    faults: tuple[str, ...] = ()
    free_bytes: int = 0
    spare_bytes: int | None = None  # for more pixels; firmware 1.0 does not say
    psram: bool = False
    outputs: tuple[str, ...] = ()  # what each running chain is sent through, as "id:name"
    own_effects: tuple[str, ...] | None = None  # that are loaded; firmware 1.0 takes none
    own_palettes: tuple[str, ...] = ()
    # Firmware 1.0 and 1.1 do not give the .mpy version, but they run on no other than this.
    mpy: str = "6.3"
    features: tuple[str, ...] | None = None  # of the running layout's row, if the board has a table

    @property
    def is_first_release(self) -> bool:
        """Return whether the firmware is 1.0, which passes over the settings that came later."""
        return self.spare_bytes is None

    @property
    def has_psram(self) -> bool:
        """Return whether the board has PSRAM, which firmware 1.0 shows only by its free memory."""
        return self.psram or self.free_bytes > 500_000

    @property
    def runs_endless(self) -> bool:
        """Return whether the board has the memory for a part that needs an endless signal."""
        return self.has_psram or self.chip == "ESP32S3"


@dataclass(frozen=True)
class LightState:
    """A light as the user set it, or as far as a long fade has come."""

    on: bool
    brightness: int
    rgb: tuple[int, int, int]
    kelvin: int
    is_white: bool  # whether `kelvin` or `rgb` is showing
    has_colour: bool  # not while a palette or a painting decides it
    effect: str | None


type State = LightState | float | bool | str | None


def _convert(state: api.EntityState) -> State:
    if not isinstance(state, api.LightState):
        return None if getattr(state, "missing_state", True) else getattr(state, "state", None)
    red, green, blue = (
        round(value * state.color_brightness * 255)
        for value in (state.red, state.green, state.blue)
    )
    return LightState(
        on=state.state,
        brightness=round(state.brightness * 255),
        rgb=(red, green, blue),
        kelvin=round(1e6 / state.color_temperature),
        is_white=state.color_mode == api.ColorMode.COLOR_TEMPERATURE,
        has_colour=state.color_mode != api.ColorMode.BRIGHTNESS,
        effect=None if state.effect == "None" else state.effect,
    )


class Link:
    """A connection, from its handshake until it drops. It does not reconnect."""

    def __init__(self, client: api.APIClient, address: Address) -> None:
        self._client = client
        self._address = address
        self._actions: dict[str, api.UserService] = {}
        self._layout_lock = asyncio.Lock()
        self._is_gathering = False
        self.has_table = False  # known once `status` has been asked
        self.closed: asyncio.Future[None] = asyncio.get_running_loop().create_future()
        self.mac = ""
        self.options: dict[int, list[str]] = {}  # each light's effects and palettes, by key

    @classmethod
    async def open(cls, hass: HomeAssistant, address: Address, key: str, mac: str | None) -> Self:
        """Connect, to the bridge with this MAC address if one is given."""
        resolver = await zeroconf.async_get_async_instance(hass) if address.needs_mdns else None
        client = api.APIClient(
            *address,
            client_info="Home Assistant (Brighttek, brief)",  # which asks for the short list
            keepalive=_KEEPALIVE_S,
            zeroconf_instance=resolver,
            noise_psk=key,
            expected_mac=mac and mac.replace(":", ""),
            provide_time=False,
        )
        client.set_debug(False)  # its debug log would show a key that is being set
        link = cls(client, address)
        try:
            await link._connect()
        except BaseException as error:
            LOGGER.debug("%s: not connected: %r", address, error)
            link.close()
            raise
        LOGGER.debug("%s: connected to %s", address, link.mac)
        return link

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
        with contextlib.suppress(OSError):  # the connection has just closed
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
        except (api.APIConnectionError, BridgeError) as error:
            self.close()
            raise BridgeError(str(error)) from error
        finally:
            task.cancel()

    async def read_entities(self) -> None:
        """Learn the actions, effects and palettes again, after a change of layout."""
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
        """Run one of the bridge's actions, and return its answer."""
        return dict(json.loads(await self.act_for_bytes(name, request) or "{}"))

    async def act_for_bytes(self, name: str, request: dict[str, Any] | str) -> bytes:
        """Do the same, and leave the answer as it came."""
        if name not in self._actions:
            raise RefusedError(f"invalid: this firmware has no action {name}")
        # MicroPython does not join the two escapes that JSON has for an emoji.
        text = request if isinstance(request, str) else json.dumps(request, ensure_ascii=False)
        if len(text.encode()) > _MOST_REQUEST_BYTES:
            raise RefusedError(f"invalid: a request can have {_MOST_REQUEST_BYTES} bytes")
        if name not in ("sync", "get_preview"):
            logged = "" if name == "set_wifi" else text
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

    async def status(self) -> Status:
        """Ask the bridge about itself."""
        answer = await self.act("status")
        LOGGER.debug("%s: status %r", self._address, answer)
        self.has_table = "features" in answer
        return Status(**{f.name: answer[f.name] for f in fields(Status) if f.name in answer})

    async def table(self) -> Table | None:
        """Return what a board without PSRAM runs. Firmware 1.0 and 1.1 have no table."""
        return Table.read((await self.act("get_table"))["rows"]) if self.has_table else None

    async def stored_chains(self) -> list[str]:
        """Return the profiles that the bridge has stored."""
        lines: list[str] = []
        while line := (await self.act("get_chain", {"index": len(lines)}))["chain"]:
            lines.append(line)
        return lines

    @property
    def is_sending_layout(self) -> bool:
        """Return whether a layout is on its way, or its answer has yet to be read."""
        return self._layout_lock.locked()

    async def send_layout(self, layout: Layout, trial_s: int = 0) -> bool:
        """Have the bridge run a layout: for good, or for a while without storing it.

        Returns whether the bridge is about to restart, which it does only for a stored layout.
        """
        async with self._layout_lock:
            for pause_s in _RETRY_PAUSES_S:
                try:
                    return await self._offer_layout(layout, trial_s)
                except RefusedError as error:
                    if not error.may_pass:
                        raise
                await asyncio.sleep(pause_s)
            return await self._offer_layout(layout, trial_s)

    async def _offer_layout(self, layout: Layout, trial_s: int) -> bool:
        await self.act("begin_layout")
        for line in layout.lines:
            await self.act("stage_chain", line)
        commit = {"digest": layout.digest, "budget_ma": layout.budget_ma}
        commit |= {"trial_s": trial_s} if trial_s else {}
        try:
            return bool((await self.act("commit_layout", commit)).get("restarts"))
        except RefusedError as error:
            if self.has_table and error.code in NoRowError.CODES:
                raise NoRowError(str(error)) from error
            raise

    async def set_key(self, key: str) -> None:
        """Give the bridge a key, or take it away with an empty one."""
        LOGGER.debug("%s: %s its key", self._address, "setting" if key else "clearing")
        if not await self._call(self._client.noise_encryption_set_key(key.encode())):
            raise RefusedError("storage: the key was not stored")

    def _defaults(self, light_id: int) -> dict[int, State]:
        """Return a light's settings that a bridge leaves out when it gives the short list."""
        keys = [kind.key(light_id) for kind in (Kind.PALETTE, Kind.TRANSITION_STYLE)]
        defaults: dict[int, State] = {k: self.options[k][0] for k in keys if k in self.options}
        return defaults | {kind.key(light_id): _MIDDLE for kind in (Kind.SPEED, Kind.INTENSITY)}

    def subscribe(self, on_state: Callable[[int, State], None]) -> None:
        """Get every entity's key and state, now and whenever it changes."""
        heard: set[int] = set()

        def take(state: api.EntityState) -> None:
            if isinstance(state, api.LightState) and state.key not in heard:
                for key, value in self._defaults(state.key >> 4).items():
                    if key not in heard:
                        on_state(key, value)
            heard.add(state.key)
            on_state(state.key, _convert(state))

        try:
            self._client.subscribe_states(take)
        except api.APIConnectionError as error:
            raise BridgeError(str(error)) from error

    async def relate(self, relation: Relation) -> None:
        """Say how the next light command stands to the last. Firmware 1.0 cannot be told."""
        await self._announce(relation, "")

    async def also_for(self, light_ids: Iterable[int]) -> None:
        """Have the next light command go to more lights of its chain, as part of one call."""
        await self._announce("also_for", ",".join(map(str, light_ids)))

    async def _announce(self, name: str, request: str) -> None:
        if action := self._actions.get(name):
            LOGGER.debug("%s: %s %s", self._address, name, request)
            self._gather()
            try:
                await self._client.execute_service(action, {"request": request})
            except api.APIConnectionError as error:
                raise BridgeError(str(error)) from error

    def command(self, key: int, values: dict[str, Any]) -> None:
        """Send a command to an entity. The action `sync` confirms it."""
        LOGGER.debug(
            "%s: command to %s of %d: %r", self._address, Kind.of(key).name, key >> 4, values
        )
        self._gather()
        try:
            match Kind.of(key):
                case Kind.LIGHT:
                    self._client.light_command(key, **values)
                case Kind.SPEED | Kind.INTENSITY:
                    self._client.number_command(key, **values)
                case Kind.PALETTE | Kind.TRANSITION_STYLE:
                    self._client.select_command(key, **values)
                case _:
                    self._client.button_command(key)
        except api.APIConnectionError as error:
            raise BridgeError(str(error)) from error
