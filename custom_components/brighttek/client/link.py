"""A typed method for each of a bridge's actions. docs/protocol.md describes them."""

import asyncio
import base64
import struct
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import asdict, fields
from enum import StrEnum, auto
from itertools import batched
from typing import Any

import aioesphomeapi as api

from ..const import LOGGER, Kind, Relation
from ..leds.catalogue import SolderTest
from ..leds.profile import Layout
from ..leds.table import Table
from .address import Address
from .connection import Connection
from .errors import NoRowError, RefusedError
from .messages import (
    EffectClock,
    Formula,
    FormulaInputs,
    Own,
    OwnKind,
    Phases,
    Probe,
    Signal,
    Status,
    WholeState,
    Wifi,
    Wipe,
)
from .states import State

CANVAS_PIXEL_BYTES = 6  # A pixel of a canvas is three 16-bit words.
MOST_PHASE_LIGHTS = 16
# Messages of these sizes fit into a bridge whose heap is nearly full.
_RUNS_PER_MESSAGE = 64
_CANVAS_PIXELS_PER_MESSAGE = 64
_EMPTY_RUN = bytes(7)
_LAYOUT_RETRY_PAUSES_S = (0.2, 0.5)
_FIXED_POINT_ONE = 65536


class Action(StrEnum):
    """The actions. `Link.offers` says whether a bridge's firmware is new enough for one."""

    SYNC = auto()
    STATUS = auto()
    GET_TABLE = auto()
    GET_CHAIN = auto()
    BEGIN_LAYOUT = auto()
    STAGE_CHAIN = auto()
    COMMIT_LAYOUT = auto()
    END_TRIAL = auto()
    ALSO_FOR = auto()
    WIPE = auto()
    GET_STATE = auto()
    SET_STATE = auto()
    SET_PIXELS = auto()
    GET_CANVAS = auto()
    SET_CANVAS = auto()
    GET_PREVIEW = auto()
    SHOW_PROBE = auto()
    SEND_PATTERN = auto()
    SHOW_SIGNAL = auto()
    CLEAR_SIGNAL = auto()
    LOAD_OWN = auto()
    FEED_OWN = auto()
    UNLOAD_OWN = auto()
    GET_PHASE = auto()
    SET_PHASE = auto()
    GET_WIFI = auto()
    SET_WIFI = auto()
    UPDATE = auto()


def _base64(data: bytes) -> str:
    return base64.b64encode(data).decode()


def _without_none(**request: Any) -> dict[str, Any]:
    return {field: value for field, value in request.items() if value is not None}


def _fixed_point(inputs: FormulaInputs) -> dict[str, int]:
    known = _without_none(**inputs._asdict())
    return {field: round(value * _FIXED_POINT_ONE) for field, value in known.items()}


def _loaded(answer: dict[str, Any]) -> set[Own]:
    return {Own(kind, name) for kind in OwnKind for name in answer[f"own_{kind}s"]}


class Link(Connection):
    """A connection with the bridge's actions. Any of them can raise BridgeError.

    A method that says "and wait for the states" returns only after the subscriber has been given
    the states that resulted from it.
    """

    def __init__(self, client: api.APIClient, address: Address) -> None:
        super().__init__(client, address)
        self._layout_lock = asyncio.Lock()
        self.has_table = False  # `status` finds out whether this is a small board.

    async def sync(self) -> None:
        """Wait until all earlier commands are done, and their states have arrived."""
        await self.act(Action.SYNC)

    async def subscribe(self, on_state: Callable[[int, State], None]) -> None:
        """Subscribe to every entity's key and state, and wait for the states."""
        self._subscribe(on_state)
        await self.sync()

    async def read_entities(self) -> None:
        """Learn the effects and palettes again after a change of layout."""
        await self._list_entities()

    async def status(self) -> Status:
        """Ask the bridge about itself."""
        answer = await self.act(Action.STATUS)
        LOGGER.debug("%s: status %r", self._address, answer)
        self.has_table = "features" in answer
        return Status(**{f.name: answer[f.name] for f in fields(Status) if f.name in answer})

    async def table(self) -> Table | None:
        """Return what a board without PSRAM runs. Firmware 1.0 and 1.1 have no table."""
        return Table.read((await self.act(Action.GET_TABLE))["rows"]) if self.has_table else None

    async def stored_chains(self) -> list[str]:
        """Return the profiles that the bridge has stored."""
        lines: list[str] = []
        while line := (await self.act(Action.GET_CHAIN, {"index": len(lines)}))["chain"]:
            lines.append(line)
        return lines

    @property
    def is_sending_layout(self) -> bool:
        """Return whether a layout is on its way, or its answer has yet to be read."""
        return self._layout_lock.locked()

    async def send_layout(self, layout: Layout, trial_s: int = 0) -> bool:
        """Have the bridge store and run a layout, or run it unsaved for `trial_s` seconds.

        Returns whether the bridge is about to restart, which it does only for a stored layout.
        """
        async with self._layout_lock:
            for pause_s in _LAYOUT_RETRY_PAUSES_S:
                try:
                    return await self._offer_layout(layout, trial_s)
                except RefusedError as error:
                    if not error.may_pass:
                        raise
                await asyncio.sleep(pause_s)
            return await self._offer_layout(layout, trial_s)

    async def _offer_layout(self, layout: Layout, trial_s: int) -> bool:
        await self.act(Action.BEGIN_LAYOUT)
        for line in layout.lines:
            await self.act(Action.STAGE_CHAIN, line)
        commit = _without_none(
            digest=layout.digest, budget_ma=layout.budget_ma, trial_s=trial_s or None
        )
        try:
            return bool((await self.act(Action.COMMIT_LAYOUT, commit)).get("restarts"))
        except RefusedError as error:
            if self.has_table and error.code in NoRowError.CODES:
                raise NoRowError(str(error)) from error
            raise

    async def end_trial(self) -> bool:
        """Go back to the stored layout. Returns whether the bridge is about to restart."""
        return bool((await self.act(Action.END_TRIAL)).get("restarts"))

    async def relate(self, relation: Relation) -> None:
        """Say how the next light command relates to the last. Firmware 1.0 cannot be told."""
        await self._announce(relation, "")

    async def also_for(self, light_ids: Iterable[int]) -> None:
        """Have the next light command go to more lights of its chain, as part of one call."""
        await self._announce(Action.ALSO_FOR, ",".join(map(str, light_ids)))

    def press(self, button: Kind) -> None:
        """Press one of the bridge's buttons. This does not wait, since a restart never answers."""
        self.command(button.key(), {})

    async def wipe(self, light_id: int, wipe: Wipe) -> None:
        """Start a wipe, and wait for the states."""
        await self.act(Action.WIPE, _without_none(light=light_id, **asdict(wipe)))
        await self.sync()

    async def get_state(self, chain_id: int) -> dict[int, WholeState]:
        """Return the whole state of a chain's own light and of each zone, by their ids."""
        answer = await self.act(Action.GET_STATE, {"light": chain_id})
        return {row[0]: WholeState(*row) for row in answer["lights"]}

    async def set_state(self, chain_id: int, lights: Sequence[WholeState]) -> None:
        """Give some of a chain's lights these whole states at once, and wait for the states."""
        await self.act(Action.SET_STATE, {"light": chain_id, "lights": lights})
        await self.sync()

    async def set_pixels(self, light_id: int, runs: Sequence[bytes], *, clear: bool) -> None:
        """Paint a light with any number of packed runs, and wait for the states."""
        batches = list(batched(runs or [_EMPTY_RUN], _RUNS_PER_MESSAGE, strict=False))
        for number, batch in enumerate(batches):
            request = {"light": light_id, "runs": _base64(b"".join(batch)), "clear": clear}
            place = {"first": number == 0, "last": number == len(batches) - 1}
            await self.act(Action.SET_PIXELS, request | place)
        await self.sync()

    async def get_canvas(self, chain_id: int, pixels: range) -> bytes:
        """Return what is painted on some pixels. A chain that has no painting gives black."""
        words = b""
        for first in pixels[::_CANVAS_PIXELS_PER_MESSAGE]:
            count = min(_CANVAS_PIXELS_PER_MESSAGE, pixels.stop - first)
            request = {"light": chain_id, "first": first, "count": count}
            data = base64.b64decode((await self.act(Action.GET_CANVAS, request)).get("data", ""))
            words += data.ljust(CANVAS_PIXEL_BYTES * count, b"\0")
        return words

    async def get_canvas_crc(self, chain_id: int, pixels: range) -> int | None:
        """Return the CRC-32 of what is painted on some pixels, or None without a painting."""
        request = {"light": chain_id, "first": pixels.start, "count": len(pixels), "crc": True}
        return (await self.act(Action.GET_CANVAS, request)).get("crc")

    async def set_canvas(self, chain_id: int, first: int, words: bytes, *, hold: bool) -> None:
        """Paint a zone or a gap. With `hold`, the change waits for the effect that is sent next."""
        size = CANVAS_PIXEL_BYTES * _CANVAS_PIXELS_PER_MESSAGE
        for at in range(0, len(words), size):
            request = {
                "light": chain_id,
                "first": first + at // CANVAS_PIXEL_BYTES,
                "hold": hold and not at,
                "data": _base64(words[at : at + size]),
            }
            await self.act(Action.SET_CANVAS, request)

    async def get_preview(self, chain_ids: Sequence[int], step: int) -> bytes:
        """Return the bytes that were last sent to every `step`th LED of some chains."""
        return await self.act_for_bytes(Action.GET_PREVIEW, {"chains": chain_ids, "step": step})

    async def show_probe(self, chain_id: int, probe: Probe, seconds: int) -> None:
        """Light some pixels in place of whatever a chain shows. A time of 0 ends that."""
        await self.act(Action.SHOW_PROBE, {"light": chain_id, **asdict(probe), "seconds": seconds})

    async def send_pattern(self, chain_id: int, pin: int, test: SolderTest, seconds: int) -> None:
        """Send a part's test pattern to a pin, in place of a chain's frames."""
        request = {
            "light": chain_id,
            "pin": pin,
            "unit": _base64(test.unit),
            "repeat": test.repeat,
            "tail": _base64(test.tail),
            "reset_us": test.reset_us,
            "seconds": seconds,
        }
        await self.act(Action.SEND_PATTERN, request)

    async def show_signal(
        self, chain_id: int, signal: Signal, duration_ms: int | None = None
    ) -> None:
        """Show a signal in place of any of the same name, and wait for the states."""
        runs = _base64(b"".join(struct.pack(">HH", *run) for run in signal.runs or [(0, 0)]))
        request = _without_none(light=chain_id, runs=runs, duration_ms=duration_ms)
        await self.act(Action.SHOW_SIGNAL, asdict(signal) | request)
        await self.sync()

    async def clear_signal(self, light_id: int, name: str | None) -> None:
        """Clear a signal, or without a name all within a light, and wait for the states."""
        await self.act(Action.CLEAR_SIGNAL, _without_none(light=light_id, name=name or None))
        await self.sync()

    async def load_own(
        self, name: str, content: Formula | bytes, keep: Collection[str]
    ) -> set[Own]:
        """Load a formula, or a palette's sRGB bytes. Returns all that the bridge then holds.

        The bridge unloads whatever no light uses, unless `keep` names it.
        """
        request: dict[str, Any] = {"name": name, "keep": sorted(keep)}
        if isinstance(content, Formula):
            request |= {"code": _base64(content.code), "palette": content.palette}
            request |= _fixed_point(content.inputs)
        else:
            request["colours"] = _base64(content)
        return _loaded(await self.act(Action.LOAD_OWN, request))

    async def feed_own(self, name: str, inputs: FormulaInputs) -> None:
        """Move a loaded formula's inputs."""
        await self.act(Action.FEED_OWN, {"name": name, **_fixed_point(inputs)})

    async def unload_own(self, own: Own) -> set[Own]:
        """Unload a formula or a palette. Returns all that the bridge then holds."""
        return _loaded(await self.act(Action.UNLOAD_OWN, own._asdict()))

    async def get_phase(self, light_ids: Sequence[int] = ()) -> Phases:
        """Read the bridge's tick, and the clocks of up to `MOST_PHASE_LIGHTS` lights."""
        answer = await self.act(Action.GET_PHASE, {"lights": light_ids})
        clocks = {light_id: EffectClock(*clock) for light_id, *clock in answer["lights"]}
        return Phases(answer["tick"], clocks)

    async def set_phase(self, light_ids: Iterable[int], clock: EffectClock, tick: int) -> None:
        """Give a clock, as it reads at a tick, to those lights that have its effect and pace."""
        request = {
            "effect": clock.effect,
            "pace": clock.pace,
            "time": clock.time_ms,
            "remainder": clock.remainder,
            "laps": clock.laps,
            "tick": tick,
        }
        for batch in batched(light_ids, MOST_PHASE_LIGHTS, strict=False):
            await self.act(Action.SET_PHASE, request | {"lights": batch})

    async def get_wifi(self) -> Wifi:
        """Ask the bridge about its network."""
        answer = await self.act(Action.GET_WIFI)
        return Wifi(answer["ssid"], bool(answer["trying"]), bool(answer["kept"]))

    async def set_wifi(self, ssid: str, password: str) -> None:
        """Have the bridge hang up and attempt to join another network."""
        await self.act(Action.SET_WIFI, {"ssid": ssid, "password": password})

    async def begin_update(self) -> None:
        """Erase the firmware slot that is not running."""
        await self.act(Action.UPDATE, {"step": 1})

    async def append_to_update(self, name: str, data: bytes) -> None:
        """Append to a file of the new firmware."""
        await self.act(Action.UPDATE, {"step": 2, "name": name, "data": _base64(data)})

    async def finish_update(self, sha256: str) -> None:
        """Have the bridge check the new firmware against its digest, and restart into it."""
        await self.act(Action.UPDATE, {"step": 3, "sha256": sha256})
