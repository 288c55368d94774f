"""A virtual bridge, as its users switch it on and off, run it ahead and give it faults."""

from __future__ import annotations

import asyncio
import contextlib
import logging
from collections import deque
from collections.abc import AsyncIterator
from typing import NamedTuple, Self

from . import process
from .events import Event, Kind
from .flash import Flash
from .interpreter import SimulatorError
from .observer import FlashChange, Observer
from .options import (
    API_PORT,
    ARTNET_PORT,
    DDP_PORT,
    E131_PORT,
    FORM_PORT,
    MDNS_PORT,
    WLED_PORT,
    Network,
    Options,
    free_port,
    host_ports,
)

__all__ = [
    "API_PORT",
    "ARTNET_PORT",
    "DDP_PORT",
    "E131_PORT",
    "FORM_PORT",
    "MDNS_PORT",
    "WLED_PORT",
    "FlashChange",
    "Network",
    "Options",
    "Usage",
    "VirtualBridge",
    "free_port",
]

_LOGGER = logging.getLogger(__name__)
_MOST_FAILED_STARTS = 10


class Usage(NamedTuple):
    free_bytes: int  # Python's heap has this much free after a collection.
    idf_free_bytes: int  # ESP-IDF has this much internal memory free.
    sockets: int


class VirtualBridge(Observer):
    """A board with its flash and its LEDs. It boots again after each reset until it is off."""

    def __init__(self, options: Options) -> None:
        super().__init__(options)
        self.flash = Flash(options.folder)
        self.ports = host_ports(options.ports)
        self.console: deque[str] = deque(maxlen=1000)
        self.resets: list[str] = []  # Each reset adds its cause.
        self._skipped_ms = 0  # The board has been told of this much of its time axis's skips.
        self._process: process.Process | None = None
        self._task: asyncio.Task[None] | None = None
        self._ready = asyncio.Event()
        self._answers: asyncio.Queue[Event | None] = asyncio.Queue()
        self._ordering = asyncio.Lock()
        self._cause = "power"
        self._returns_to_raw_repl = False

    @property
    def port(self) -> int:
        return self.ports[API_PORT]

    async def __aenter__(self) -> Self:
        await asyncio.to_thread(process.prepare, self.options, self.flash)
        try:
            await self.power_on()
        except BaseException:
            await self.power_off()
            raise
        return self

    async def __aexit__(self, *error: object) -> None:
        await self.power_off()

    async def power_on(self) -> None:
        self._cause = "power"
        self._ready.clear()
        self.flash.in_use = True
        self._task = asyncio.create_task(self._run())
        if axis := self.options.time_axis:
            axis.followers.append(self._catch_up)
        await self.wait_ready()

    async def wait_ready(self) -> None:
        """Wait until the firmware or the REPL is up, after however many resets."""
        assert self._task
        ready = asyncio.create_task(self._ready.wait())
        try:
            await asyncio.wait([ready, self._task], timeout=60, return_when=asyncio.FIRST_COMPLETED)
        finally:
            ready.cancel()
        if not self._ready.is_set():
            if self._task.done():
                self._task.result()
            raise SimulatorError("The firmware did not start:\n" + "\n".join(self.console))

    async def power_off(self) -> None:
        """Cut the power to the board and its LEDs."""
        if task := self._task:
            self._task = None
            self._cause = "power"
            task.cancel()
            if axis := self.options.time_axis:
                axis.followers.remove(self._catch_up)
            with contextlib.suppress(asyncio.CancelledError, SimulatorError):
                await task
        self.flash.in_use = False

    async def power_cycle(self) -> None:
        await self.power_off()
        await self.power_on()

    async def order(self, name: str, value: int = 0) -> Event | None:
        """Give one of board/control.py's orders. Returns None if the board reset instead."""
        async with self._ordering:
            await self.wait_ready()
            assert self._process
            self._answers = asyncio.Queue()
            self._process.order(name, value)
            return await self._answers.get()

    async def _catch_up(self) -> None:
        await self.wait_ready()
        assert self.options.time_axis
        skipped_ms, self._skipped_ms = self._skipped_ms, self.options.time_axis.skipped_ms
        await self.order("skip", self._skipped_ms - skipped_ms)

    async def advance(self, seconds: float) -> None:
        """Run the board ahead as fast as the host can, in steps that let clients answer pings."""
        if axis := self.options.time_axis:
            await axis.skip(seconds)
            return
        end_ns = self._now_ns + seconds * 1e9
        left_ms = seconds * 1000
        while left_ms > 0:
            await self.order("advance", max(1, min(round(left_ms), 10_000)))
            left_ms = (end_ns - self._now_ns) / 1e6

    @contextlib.asynccontextmanager
    async def held(self) -> AsyncIterator[None]:
        """Let the board's time pass only in `advance`, so that a busy host makes no gap for it."""
        await self.order("hold", True)
        try:
            yield
        finally:
            await self.order("hold", False)

    async def set_wifi(self, up: bool) -> None:
        self.options.wifi_up = up
        await self.order("wifi", up)

    async def usage(self) -> Usage:
        """Return the memory that the board has left, and its open sockets."""
        answer = await self.order("collect")
        assert answer
        return Usage(answer.a, answer.b, answer.pin)

    async def _run(self) -> None:
        failed_starts = 0
        while failed_starts < _MOST_FAILED_STARTS:
            try:
                await self._run_until_reset()
                failed_starts = 0 if self._ready.is_set() else failed_starts + 1
            finally:
                self._ready.clear()
                self._answers.put_nowait(None)
                self._observe_reset(power_lost=self._cause == "power")
            self.resets.append(self._cause)
            _LOGGER.info("Reset: %s", self._cause)

    def _join_axis(self) -> int | None:
        """Boot at the axis's time, if there is one. Returns that by the host's clock, in µs."""
        if not (axis := self.options.time_axis):
            return None
        self._boot_ns = self._now_ns = max(self._now_ns, axis.now_ns)
        self._skipped_ms = axis.skipped_ms
        return axis.host_ns(self._boot_ns) // 1000 % 2**30

    def _log(self, line: str) -> None:
        self.console.append(line)
        _LOGGER.info("%s", line)

    async def _run_until_reset(self) -> None:
        """Run one boot, and note what ended it."""
        boot = process.Boot(
            flash=self.flash.image.name,
            ports=self.ports,
            reset_cause=self._cause,
            raw_repl=self._returns_to_raw_repl,
            boot_host_us=self._join_axis(),
        )
        self._returns_to_raw_repl = False
        async with process.running(self.options, boot, self._log) as self._process:
            async for batch in self._process.events:
                for event in batch:
                    if event.kind == Kind.READY:
                        self._ready.set()
                    elif event.kind == Kind.DONE:
                        self._answers.put_nowait(event)
                    if cause := self._observe(event):
                        self._cause = cause
                        return
            self._cause = "crash"
            serial = self.options.console
            if serial and await self._process.has_left_repl():
                self._cause, self._returns_to_raw_repl = "soft", serial.soft_reset()
