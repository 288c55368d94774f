"""`brighttek simulate`."""

from __future__ import annotations

import asyncio
import contextlib
import logging
import re
import sys
import tempfile
import webbrowser
from argparse import Namespace
from collections.abc import Awaitable, Callable
from pathlib import Path

from ..simulator import datasheets
from ..simulator.bridge import (
    API_PORT,
    ARTNET_PORT,
    DDP_PORT,
    E131_PORT,
    WLED_PORT,
    Options,
    VirtualBridge,
)
from ..simulator.chips import CHIPS, Chip
from ..simulator.leds import Strip
from . import identity, serving
from .errors import CommandError


def _strips(specifications: list[str], chip: Chip) -> dict[int, Strip]:
    strips = {}
    for text in specifications:
        found = re.fullmatch(
            r"(?:GPIO)?(\d+):(\w+):(\d+)(?::(\w+))?", "".join(text.upper().split())
        )
        try:
            if not found:
                raise ValueError("Write PIN:PART:PIXELS, such as 4:N0M67S19ICSV:60.")
            pin, count, order = int(found[1]), int(found[3]), found[4]
            if pin not in chip.pins or pin in strips:
                raise ValueError(f"GPIO {pin} is taken, or this chip has none.")
            if not 1 <= count <= 10_000:
                raise ValueError("A chain has 1 to 10000 pixels.")
            if order and sorted(order) != sorted("RGB"):
                raise ValueError("An order is R, G and B, each once.")
            strips[pin] = Strip(datasheets.find(found[2]), count, order)
        except ValueError as error:
            raise CommandError(f"--solder {text}: {error}") from None
    return strips


async def _inject_faults(bridge: VirtualBridge) -> None:
    faults: dict[str, Callable[[], Awaitable[object]]] = {
        "power cut": bridge.power_cycle,
        "power cut at write": lambda: bridge.order("cut_power_after", 0),
        "wifi off": lambda: bridge.set_wifi(False),
        "wifi on": lambda: bridge.set_wifi(True),
        "disk full": lambda: bridge.order("disk_full", 1),
        "disk free": lambda: bridge.order("disk_full", 0),
        "erase": lambda: bridge.order("erase"),
        "bitstream fails": lambda: bridge.order("fail_bitstream", 1),
        "network starves": lambda: bridge.order("leak", 1000),
        "stall": lambda: bridge.order("stall", 500),
        "hang": lambda: bridge.order("stall", 60_000),
    }
    keyboard = asyncio.StreamReader()
    loop = asyncio.get_running_loop()
    await loop.connect_read_pipe(lambda: asyncio.StreamReaderProtocol(keyboard), sys.stdin)
    menu = "Type a fault: " + ", ".join(faults)
    print(menu, flush=True)
    async for line in keyboard:
        if fault := faults.get(" ".join(line.decode(errors="replace").lower().split())):
            await fault()
        else:
            print(menu, flush=True)


async def _simulate(options: Namespace, board: Options) -> None:
    async with (
        VirtualBridge(board) as bridge,
        serving.serve_viewer(bridge, options.viewer_port) as url,
    ):
        print(f"Bridge: 127.0.0.1:{bridge.port}")
        ports = bridge.ports
        print(
            f"Streams: DDP on UDP {ports[DDP_PORT]}, E1.31 on {ports[E131_PORT]},"
            f" Art-Net on {ports[ARTNET_PORT]}, WLED realtime on {ports[WLED_PORT]}"
        )
        print(f"Viewer: {url}", flush=True)
        if not options.no_browser:
            await asyncio.to_thread(webbrowser.open, url)
        if options.faults:
            await _inject_faults(bridge)
        await asyncio.Event().wait()


def run(options: Namespace) -> None:
    logging.basicConfig(level=logging.INFO, format="%(message)s")
    chip = CHIPS[options.chip]
    if options.chip == "esp32s2":
        raise CommandError("An S2 without PSRAM has no memory left for Wi-Fi. Use esp32s2-psram.")
    strips = _strips(options.solder or ["4:4020:60"], chip)
    with contextlib.ExitStack() as stack:
        folder = options.state_dir or Path(stack.enter_context(tempfile.TemporaryDirectory()))
        stack.enter_context(serving.locked(folder))
        board = Options(
            folder,
            chip,
            strips,
            mac=identity.mac(folder),
            ports={API_PORT: serving.claim_port(options.port, "--port")},
            micropython=options.micropython,
            brownout_ma=options.brownout_ma or float("inf"),
        )
        serving.until_stopped(_simulate(options, board))
