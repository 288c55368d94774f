"""One boot of a virtual board, which is one MicroPython process with pipes to the simulator."""

from __future__ import annotations

import asyncio
import contextlib
import dataclasses
import json
import os
from collections.abc import AsyncIterator, Callable
from dataclasses import dataclass
from pathlib import Path

from .. import build
from ..build import tracebacks
from . import events, interpreter
from .code_size import code_bytes
from .console import Console
from .flash import Flash
from .options import Options

_BOARD = Path(__file__).parent / "board"
# The stand-ins need about 360 kB. They fill the rest with ballast, which slows every collection.
_STAND_IN_BYTES = 420_000
_WIDE_OBJECT_BYTES = 80_000  # With 64-bit words, the firmware's code and objects grow by this.


def prepare(options: Options, flash: Flash) -> None:
    """Put the stand-ins into the board's folder, and the firmware on its flash. This blocks."""
    architecture = interpreter.find(options.micropython).architecture
    interpreter.write_files(options.folder, build.compile_package(_BOARD, architecture))
    code_bytes(options.chip.architecture)  # This fills its cache, so that no boot has to compile.
    files = {}
    if options.install:
        flash.remove("a")
        firmware = options.firmware or build.firmware(architecture, bool(options.chip.psram_bytes))
        files = {f"a/{name}": content for name, content in firmware.items()}
        files |= {"main.py": build.loader(), "slot.json": build.slot_file("a")}
        if not flash.exists("data/wifi"):
            ssid, password = options.network
            files["data/wifi"] = build.data_file(ssid=ssid, password=password)
    flash.write(files)


@dataclass(frozen=True, kw_only=True)
class Boot:
    """What a boot starts from, besides the options."""

    flash: str  # This names the image, in the board's folder.
    ports: dict[int, int]
    reset_cause: str
    raw_repl: bool  # After a soft reset in the raw REPL, the board goes straight back there.
    boot_host_us: int | None  # A board on a time axis starts at this time of the host's clock.


class Process:
    """A running board."""

    def __init__(
        self,
        process: asyncio.subprocess.Process,
        pipe: asyncio.StreamReader,
        orders_fd: int,
        console: asyncio.Task[None],
    ) -> None:
        self.events = events.read(pipe)
        self._process = process
        self._orders_fd = orders_fd
        self._console = console

    def order(self, name: str, value: int) -> None:
        """Send one of board/control.py's orders. A board that has just ended misses it."""
        with contextlib.suppress(BrokenPipeError):
            os.write(self._orders_fd, f"{name} {value:d}\n".encode())

    async def has_left_repl(self) -> bool:
        """Wait for the process to end, and return whether Ctrl-D ended it and not a crash."""
        if await self._process.wait():
            return False
        await asyncio.shield(self._console)
        return True

    async def kill(self) -> None:
        with contextlib.suppress(ProcessLookupError):
            self._process.kill()
        await asyncio.shield(asyncio.gather(self._process.wait(), self._console))


def _config(options: Options, boot: Boot) -> dict[str, object]:
    """Return what the stand-ins read as `link.config`."""
    return dataclasses.asdict(boot) | {
        "ssid": options.network[0],
        "password": options.network[1],
        "address": options.address,
        "chip": dataclasses.asdict(options.chip),
        "code_bytes": code_bytes(options.chip.architecture),
        "drift_ppm": options.drift_ppm,
        "first_tick_ms": options.first_tick_ms,
        "mac": options.mac,
        "neighbours": options.neighbours,
        "pixel_cycles": options.pixel_cycles,
        "real_time_stalls": options.real_time_stalls,
        "round_trip_ms": options.round_trip_ms,
        "wide_bytes": _wide_bytes(options),
        "wifi_up": options.wifi_up,
    }


def _wide_bytes(options: Options) -> int:
    return _WIDE_OBJECT_BYTES if interpreter.find(options.micropython).architecture == "x64" else 0


def _command(options: Options) -> list[str]:
    chip = options.chip
    heap_bytes = chip.first_area_bytes + (chip.psram_bytes or sum(chip.region_bytes))
    heap_bytes += _wide_bytes(options) + _STAND_IN_BYTES
    # Packing the stand-ins tightly is slow, and matters only in a small heap.
    threshold = -1 if chip.psram_bytes else 1024
    return [
        *interpreter.find(options.micropython).command,
        *(["-i"] if options.console else []),
        *("-X", f"heapsize={heap_bytes}"),
        *("-c", f"import gc; gc.threshold({threshold}); import board.boot"),
    ]


async def _read_console(
    output: asyncio.StreamReader, serial: Console | None, on_line: Callable[[str], None]
) -> None:
    pending, translator = b"", tracebacks.Translator()
    while said := await output.read(4096):
        if serial:
            serial.say(said)
        *lines, pending = (pending + said).split(b"\n")
        for line in lines:
            for shown in translator.translate(line.decode(errors="replace").rstrip()):
                on_line(shown)


@contextlib.asynccontextmanager
async def running(
    options: Options, boot: Boot, on_line: Callable[[str], None]
) -> AsyncIterator[Process]:
    """Start a board, and kill it at the end. `on_line` gets each line that it prints."""
    async with contextlib.AsyncExitStack() as stack:
        events_read, events_write = os.pipe()
        orders_read, orders_write = os.pipe()
        stack.callback(os.close, orders_write)
        pipe = asyncio.StreamReader()
        transport, _ = await asyncio.get_running_loop().connect_read_pipe(
            lambda: asyncio.StreamReaderProtocol(pipe), os.fdopen(events_read, "rb", 0)
        )
        stack.callback(transport.close)
        serial = options.console
        typed, notices = (
            stack.enter_context(serial.wired(boot.raw_repl)) if serial else (None, None)
        )
        pipes = {"events_fd": events_write, "orders_fd": orders_read, "notices_fd": notices}
        # Without a HOME, the REPL writes no history file.
        environment = {name: value for name, value in os.environ.items() if name != "HOME"}
        environment["BOARD"] = json.dumps(_config(options, boot) | pipes, ensure_ascii=False)
        try:
            child = await asyncio.create_subprocess_exec(
                *_command(options),
                env=environment,
                cwd=options.folder,
                stdin=typed or asyncio.subprocess.DEVNULL,
                stdout=asyncio.subprocess.PIPE,
                stderr=asyncio.subprocess.STDOUT,
                pass_fds=[fd for fd in pipes.values() if fd],
                start_new_session=True,  # So Ctrl-C in a terminal reaches only the simulator.
            )
        finally:
            os.close(events_write)
            os.close(orders_read)
        assert child.stdout
        console = asyncio.create_task(_read_console(child.stdout, serial, on_line))
        process = Process(child, pipe, orders_write, console)
        stack.push_async_callback(process.kill)
        yield process
