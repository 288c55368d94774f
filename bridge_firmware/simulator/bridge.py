"""A virtual bridge: a MicroPython process, its flash folder, and the LEDs on its pins."""

from __future__ import annotations

import asyncio
import contextlib
import dataclasses
import json
import logging
import os
import socket
import time
from collections import deque
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple, Self

from .. import build
from ..build import tracebacks
from . import events, interpreter
from .chips import CHIPS, Chip
from .code_size import code_bytes
from .console import Console
from .events import Event, Kind
from .flash import Flash
from .interpreter import SimulatorError
from .leds import Strip
from .time_axis import TimeAxis
from .wire import Burst, SampleStream, rmt_wave, uart_wave

_LOGGER = logging.getLogger(__name__)
API_PORT, DDP_PORT, E131_PORT, MDNS_PORT, FORM_PORT = 6053, 4048, 5568, 5353, 80
ARTNET_PORT, WLED_PORT = 6454, 21324
_STAND_IN_BYTES = 420_000  # more than the stand-ins need; they use up the rest
_WIDE_OBJECT_BYTES = 80_000  # what the firmware's code and objects grow by with 64-bit words
_RESET_NS = 300_000_000
_BOARD = Path(__file__).parent / "board"


def free_port(kind: socket.SocketKind = socket.SOCK_STREAM) -> int:
    with socket.socket(socket.AF_INET, kind) as probe:
        probe.bind(("127.0.0.1", 0))
        return int(probe.getsockname()[1])


class FlashChange(NamedTuple):
    time_s: float
    erase: bool  # or else a program
    block: int


class Network(NamedTuple):
    ssid: str
    password: str
    reachable: bool = True  # whether this computer can talk to a board that is on it


class Usage(NamedTuple):
    free_bytes: int  # inside Python's heap, after a collection
    idf_free_bytes: int  # of ESP-IDF's internal memory
    sockets: int


@dataclass
class Options:
    folder: Path  # holds the flash, which a later run takes up again
    chip: Chip = CHIPS["esp32s3-psram"]
    strips: dict[int, Strip] = field(default_factory=dict)  # by pin
    mac: str = "02b7ee00c0de"
    address: str = "127.0.0.1"
    ports: dict[int, int] = field(
        default_factory=dict
    )  # the host's for the board's; else free ones
    micropython: str | None = None
    firmware: dict[str, bytes] | None = None  # in place of this package's
    install: bool = True  # whether to put firmware on the flash at all
    network: tuple[str, str] = ("Virtual", "not a secret")  # the access point's name and password
    neighbours: tuple[Network, ...] = ()  # more networks in range
    first_tick_ms: int = 0
    drift_ppm: int = 0  # how much faster its ticks are than true time, up to 1000 either way
    time_axis: TimeAxis | None = None  # in place of a true time of its own
    pixel_cycles: int = 1350  # that a frame is charged: 900 instructions of 1.5 cycles
    real_time_stalls: bool = True  # whether handshakes and flash writes also take wall-clock time
    wifi_up: bool = True
    brownout_ma: float = float("inf")  # the supply collapses above this
    console: Console | None = None  # its serial port, which also gives it a REPL
    round_trip_ms: int = 5  # of the network; 5 is good Wi-Fi, and 50 poor


class VirtualBridge:
    def __init__(self, options: Options) -> None:
        self.options = options
        self.strips = options.strips
        self.flash = Flash(options.folder)
        self.ports = {
            port: options.ports.get(port)
            or free_port(socket.SOCK_STREAM if port in (API_PORT, FORM_PORT) else socket.SOCK_DGRAM)
            for port in (
                API_PORT,
                DDP_PORT,
                E131_PORT,
                ARTNET_PORT,
                WLED_PORT,
                MDNS_PORT,
                FORM_PORT,
            )
        }
        self.console: deque[str] = deque(maxlen=1000)
        self.resets: list[str] = []  # their causes
        self.flash_log: deque[FlashChange] = deque(maxlen=100_000)
        self.starved: list[float] = []  # when the network ran out of memory
        self.low_water_bytes = sum(options.chip.region_bytes)  # of ESP-IDF's heap, in any boot
        self.joined: list[str] = []  # a multicast group for each time that one was joined
        self.driven: set[int] = set()  # the pins that have ever been outputs
        self.access_point: Network | None = None  # the board's own, while it is open
        self.pulsed_s = 0.0  # when the RMT last started a frame, by time.monotonic()
        self._now_ns = self._boot_ns = 0
        self._skipped_ms = 0  # as much of the time axis's as the board knows of
        self._orders: int | None = None
        self._task: asyncio.Task[None] | None = None
        self._ready = asyncio.Event()
        self._answers: asyncio.Queue[Event | None] = asyncio.Queue()
        self._ordering = asyncio.Lock()
        self._cause = "power"
        self._raw_repl = False  # whether the next boot goes straight there, after a soft reset

    @property
    def port(self) -> int:
        return self.ports[API_PORT]

    @property
    def time_s(self) -> float:
        """Return the board's time, which goes on through resets."""
        return self._now_ns / 1e9

    async def __aenter__(self) -> Self:
        await asyncio.to_thread(self._prepare)
        try:
            await self.power_on()
        except BaseException:
            await self.power_off()
            raise
        return self

    async def __aexit__(self, *error: object) -> None:
        await self.power_off()

    def _prepare(self) -> None:
        self._interpreter = interpreter.find(self.options.micropython)
        architecture = self._interpreter.architecture
        interpreter.write_files(self.options.folder, build.compile_package(_BOARD, architecture))
        files = {}
        if self.options.install:
            self.flash.remove("a")
            psram = bool(self.options.chip.psram_bytes)
            firmware = self.options.firmware or build.firmware(architecture, psram)
            files = {f"a/{name}": content for name, content in firmware.items()}
            files |= {"main.py": build.loader(), "slot.json": build.slot_file("a")}
            if not self.flash.exists("data/wifi"):
                ssid, password = self.options.network
                files["data/wifi"] = build.data_file(ssid=ssid, password=password)
        self.flash.write(files)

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
            assert self._orders
            self._answers = asyncio.Queue()
            with contextlib.suppress(BrokenPipeError):
                os.write(self._orders, f"{name} {value:d}\n".encode())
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

    async def set_wifi(self, up: bool) -> None:
        self.options.wifi_up = up
        await self.order("wifi", up)

    async def usage(self) -> Usage:
        """Return what the board has left."""
        answer = await self.order("collect")
        assert answer
        return Usage(answer.a, answer.b, answer.pin)

    async def _run(self) -> None:
        failed_starts = 0
        while failed_starts < 10:
            try:
                came_up = await self._run_until_reset()
            finally:
                self._ready.clear()
                self._answers.put_nowait(None)
                self.access_point = None
                for strip in self.strips.values():
                    strip.cut_off(self._now_ns, self._cause == "power")
                    strip.drive_switch(self._now_ns, None)
                self._boot_ns = self._now_ns = self._now_ns + _RESET_NS
            self.resets.append(self._cause)
            _LOGGER.info("Reset: %s", self._cause)
            failed_starts = 0 if came_up else failed_starts + 1

    def _join_axis(self) -> int | None:
        """Boot at the axis's time, if there is one. Returns that by the host's clock, in µs."""
        if not (axis := self.options.time_axis):
            return None
        self._boot_ns = self._now_ns = max(self._now_ns, axis.now_ns)
        self._skipped_ms = axis.skipped_ms
        return axis.host_ns(self._boot_ns) // 1000 % 2**30

    def _config(self, events_fd: int, orders_fd: int, notices_fd: int | None) -> tuple[int, str]:
        options = self.options
        chip = options.chip
        wide_bytes = _WIDE_OBJECT_BYTES if self._interpreter.architecture == "x64" else 0
        heap = chip.first_area_bytes + (chip.psram_bytes or sum(chip.region_bytes)) + wide_bytes
        return heap + _STAND_IN_BYTES, json.dumps(
            {
                "ssid": options.network[0],
                "password": options.network[1],
                "address": options.address,
                "boot_host_us": self._join_axis(),
                "chip": dataclasses.asdict(options.chip),
                "code_bytes": code_bytes(chip.architecture),
                "drift_ppm": options.drift_ppm,
                "events_fd": events_fd,
                "first_tick_ms": options.first_tick_ms,
                "flash": self.flash.image.name,
                "mac": options.mac,
                "neighbours": options.neighbours,
                "notices_fd": notices_fd,
                "orders_fd": orders_fd,
                "pixel_cycles": options.pixel_cycles,
                "ports": self.ports,
                "raw_repl": self._raw_repl,
                "real_time_stalls": options.real_time_stalls,
                "reset_cause": self._cause,
                "round_trip_ms": options.round_trip_ms,
                "wide_bytes": wide_bytes,
                "wifi_up": options.wifi_up,
            },
            ensure_ascii=False,
        )

    async def _run_until_reset(self) -> bool:
        """Run one boot. Returns whether the firmware came up."""
        async with contextlib.AsyncExitStack() as stack:
            events_read, events_write = os.pipe()
            orders_read, self._orders = os.pipe()
            stack.callback(os.close, self._orders)
            pipe = asyncio.StreamReader()
            transport, _ = await asyncio.get_running_loop().connect_read_pipe(
                lambda: asyncio.StreamReaderProtocol(pipe), os.fdopen(events_read, "rb", 0)
            )
            stack.callback(transport.close)
            serial = self.options.console
            typed, notices = (
                stack.enter_context(serial.wired(self._raw_repl)) if serial else (None, None)
            )
            heap, config = self._config(events_write, orders_read, notices)
            self._raw_repl = False
            # Packing the stand-ins tightly is slow, and matters only in a small heap.
            threshold = -1 if self.options.chip.psram_bytes else 1024
            try:
                process = await asyncio.create_subprocess_exec(
                    *self._interpreter.command,
                    *(["-i"] if serial else []),
                    *(
                        "-X",
                        f"heapsize={heap}",
                        "-c",
                        f"import gc; gc.threshold({threshold}); import board.boot",
                    ),
                    # Without a HOME, the REPL keeps no history there.
                    env={k: v for k, v in os.environ.items() if k != "HOME"} | {"BOARD": config},
                    cwd=self.options.folder,
                    stdin=typed or asyncio.subprocess.DEVNULL,
                    stdout=asyncio.subprocess.PIPE,
                    stderr=asyncio.subprocess.STDOUT,
                    pass_fds=(events_write, orders_read, *([notices] if notices else [])),
                    start_new_session=True,  # Ctrl-C is for the simulator
                )
            finally:
                os.close(events_write)
                os.close(orders_read)
            console = asyncio.create_task(self._read_console(process))
            stack.push_async_callback(self._kill, process, console)
            async for batch in events.read(pipe):
                for event in batch:
                    if cause := self._take(event):
                        self._cause = cause
                        return self._ready.is_set()
            self._cause = "crash"
            if serial and await process.wait() == 0:  # Ctrl-D ended the REPL
                await asyncio.shield(console)
                self._cause, self._raw_repl = "soft", serial.soft_reset()
        return self._ready.is_set()

    async def _kill(self, process: asyncio.subprocess.Process, console: asyncio.Task[None]) -> None:
        with contextlib.suppress(ProcessLookupError):
            process.kill()
        await asyncio.shield(asyncio.gather(process.wait(), console))

    async def _read_console(self, process: asyncio.subprocess.Process) -> None:
        assert process.stdout
        pending, translator = b"", tracebacks.Translator()
        while said := await process.stdout.read(4096):
            if self.options.console:
                self.options.console.say(said)
            *lines, pending = (pending + said).split(b"\n")
            for line in lines:
                for shown in translator.translate(line.decode(errors="replace").rstrip()):
                    self.console.append(shown)
                    _LOGGER.info("%s", shown)

    def _take(self, event: Event) -> str | None:
        """Act on an event, and return the cause if the board resets."""
        self._now_ns = now_ns = self._boot_ns + event.uptime_ns
        strip = self.strips.get(event.pin)
        if event.kind == Kind.RESET:
            return event.data.decode()
        if event.kind in (Kind.CLOCK, Kind.DONE):
            for strip in self.strips.values():
                strip.run_to(now_ns)
            if event.kind == Kind.DONE:
                self._answers.put_nowait(event)
            limit_ma = self.options.brownout_ma
            if (
                limit_ma < float("inf")
                and sum(s.current_ma for s in self.strips.values()) > limit_ma
            ):
                return "power"
        elif event.kind == Kind.READY:
            self._ready.set()
        elif event.kind == Kind.FLASH:
            self.flash_log.append(FlashChange(self.time_s, bool(event.b), event.a))
        elif event.kind == Kind.STARVED:
            self.starved.append(self.time_s)
        elif event.kind == Kind.LOW_WATER:
            self.low_water_bytes = min(self.low_water_bytes, event.a)
        elif event.kind == Kind.ACCESS_POINT:
            ssid, _, password = event.data.decode().partition("\n")
            self.access_point = Network(ssid, password) if ssid else None
        elif event.kind == Kind.JOINED:
            self.joined.append(socket.inet_ntoa(event.data))
        elif event.kind == Kind.PIN:
            self.driven.update([event.pin] if event.a else [])
            for strip in self.strips.values():
                if strip.switch and strip.switch.pin == event.pin:
                    strip.drive_switch(now_ns, event.a - 1 if event.a else None)
        elif strip:
            if event.kind == Kind.PULSES:
                host_us = time.monotonic_ns() // 1000
                self.pulsed_s = (host_us - (host_us - event.b) % 2**30) / 1e6
            _pass_to(strip, event, now_ns)
        return None


def _pass_to(strip: Strip, event: Event, now_ns: int) -> None:
    """Tell LEDs what happened on their data pin."""
    if event.kind == Kind.PULSES:
        if event.a != 1:
            strip.report("the pin does not rest low between frames")
        strip.expect([Burst(now_ns, rmt_wave(event.data))])
    elif event.kind == Kind.CHARACTERS:
        strip.expect([Burst(now_ns + 1000 * event.a, uart_wave(event.data, event.b))])
    elif event.kind == Kind.VIOLATION:
        strip.report(event.data.decode())
    elif event.kind == Kind.STREAM_OPENED:
        strip.stream = SampleStream(now_ns, event.a)
    elif strip.stream and event.kind == Kind.STREAM_DATA:
        strip.expect(strip.stream.write(event.a, event.data))
    elif event.kind == Kind.STREAM_CLOSED:
        strip.close_stream(now_ns)
