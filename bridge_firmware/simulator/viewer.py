"""The viewer: a page that shows the virtual LEDs, and routes for scripts."""

from __future__ import annotations

import contextlib
import functools
import time
from collections.abc import AsyncIterator, Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from aiohttp import web

from . import vcd
from .bridge import VirtualBridge
from .interpreter import SimulatorError
from .leds import Strip

_PAGE = Path(__file__).parent / "page"
_ZOOM_BITS = 6
# By part number: each channel at full duty, as linear sRGB.
Looks = Mapping[str, Sequence[Sequence[float]]]
# By pin: `length`, `width`, and in `leds` the pixel of each LED.
Shapes = Callable[[], Mapping[int, Mapping[str, Any]]]


def _describe(strip: Strip) -> dict[str, Any]:
    return {
        "part": strip.sheet.number,
        "pixels": strip.pixels.tolist(),
        "frames": strip.frames,
        "violations": strip.violations,
        "package": strip.sheet.package,
        "bits": strip.sheet.bits,
        "current_ma": round(strip.current_ma, 1),
        "frame_rate": round(strip.frame_rate, 1),
        "solder_tests": strip.solder_tests,
    }


def _zoom(strip: Strip) -> list[dict[str, Any]]:
    """Return a few bits of the last frame, from where it has both kinds, with their windows."""
    if not strip.recent or len((wave := strip.recent[-1].wave).lows_ns) < _ZOOM_BITS:
        return []
    ones, windows = strip.read(wave)
    first = max(0, int(np.argmax(ones != ones[0])) - _ZOOM_BITS // 2)
    first = min(first, len(wave.lows_ns) - _ZOOM_BITS)
    return [
        {
            "value": int(ones[i]),
            "high_ns": round(wave.highs_ns[i]),
            "low_ns": round(wave.lows_ns[i]),
            "windows_ns": windows[2:] if ones[i] else windows[:2],
        }
        for i in range(first, first + _ZOOM_BITS)
    ]


def _application(
    bridge: VirtualBridge, looks: Looks, shapes: Shapes, links: Mapping[str, str]
) -> web.Application:
    @functools.lru_cache(maxsize=1)
    def shapes_at(second: int) -> Mapping[int, Mapping[str, Any]]:
        # This reads the flash, which is too slow to do for each of the page's frames.
        return shapes()

    def strip_of(request: web.Request) -> Strip:
        if strip := bridge.strips.get(int(request.match_info["pin"])):
            return strip
        pins = ", ".join(map(str, bridge.strips))
        raise web.HTTPNotFound(text=f"Nothing is soldered to this pin. These have LEDs: {pins}")

    async def page(request: web.Request) -> web.FileResponse:
        return web.FileResponse(_PAGE / "index.html")

    async def overview(request: web.Request) -> web.Response:
        chains = [
            {
                "pin": pin,
                **_describe(strip),
                "shape": shapes_at(int(time.monotonic())).get(pin),
                "look": looks[strip.sheet.number],
                "zoom": _zoom(strip),
            }
            for pin, strip in bridge.strips.items()
        ]
        chip = bridge.options.chip.machine
        return web.json_response({"chip": chip, "chains": chains, "links": dict(links)})

    async def pin(request: web.Request) -> web.Response:
        shape = shapes_at(int(time.monotonic())).get(int(request.match_info["pin"]))
        return web.json_response({**_describe(strip_of(request)), "shape": shape})

    async def capture(request: web.Request) -> web.Response:
        return web.Response(text=vcd.dump(strip_of(request)))

    application = web.Application()
    application.router.add_get("/", page)
    application.router.add_get("/pins", overview)
    application.router.add_get(r"/pins/{pin:\d{1,3}}", pin)
    application.router.add_get(r"/pins/{pin:\d{1,3}}.vcd", capture)
    application.router.add_static("/page", _PAGE)
    return application


@contextlib.asynccontextmanager
async def serve(
    bridge: VirtualBridge, port: int, looks: Looks, shapes: Shapes, links: Mapping[str, str]
) -> AsyncIterator[str]:
    """Serve on loopback, and yield the URL. Port 0 takes any free one. `links` are by label."""
    application = _application(bridge, looks, shapes, links)
    runner = web.AppRunner(application, access_log=None, shutdown_timeout=1)
    await runner.setup()
    try:
        try:
            await web.TCPSite(runner, "127.0.0.1", port).start()
        except OSError as error:
            raise SimulatorError(
                f"Port {port} is taken. Choose another with --viewer-port."
            ) from error
        yield f"http://127.0.0.1:{runner.addresses[0][1]}"
    finally:
        await runner.cleanup()
