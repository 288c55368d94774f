"""Running the demo, and describing it in demo.json."""

from __future__ import annotations

import asyncio
import importlib.util
import json
import os
import shutil
import sys
import webbrowser
from argparse import Namespace
from pathlib import Path
from typing import Any

from ...simulator import datasheets
from ...simulator.bridge import ARTNET_PORT, DDP_PORT, E131_PORT, WLED_PORT, Options, VirtualBridge
from ...simulator.leds import Strip
from .. import identity, integration, serving
from ..errors import CommandError
from ..stored_chains import stored_chains
from . import home_assistant, matrix, setup


def _chains(bridge: VirtualBridge, entities: dict[str, dict[str, str]]) -> list[dict[str, Any]]:
    """Describe the chains as the bridge has stored them, with whatever the user has changed."""
    return [
        {
            "part": chain.part.number,
            "pin": chain.pin,
            "pixels": chain.pixels,
            "max_current_ma": chain.budget_ma,
            "entity_id": entities[str(chain.id)]["light"],
            "ddp_port": bridge.ports[DDP_PORT],
            "ddp_offset": chain.ddp_offset,
            "e131_port": bridge.ports[E131_PORT],
            "universe": chain.universe,
            "artnet_port": bridge.ports[ARTNET_PORT],
            "artnet_universe": chain.artnet_universe,
            "wled_port": bridge.ports[WLED_PORT],
            "wled_offset": chain.wled_offset,
            "entities": entities[str(chain.id)],
        }
        | ({"shape": shape} if (shape := chain.shape.to_dict()) else {})
        for chain in stored_chains(bridge)
    ]


def _address(bridge: VirtualBridge) -> dict[str, Any]:
    key = json.loads(bridge.flash.read("data/key").splitlines()[0])["key"]
    return {"host": "127.0.0.1", "port": bridge.port, "key": key}


def _install(config: Path) -> None:
    shutil.rmtree(config / "custom_components/brighttek", ignore_errors=True)
    caches = shutil.ignore_patterns("__pycache__")
    for name in ("blueprints", "custom_components", "custom_sentences"):
        shutil.copytree(integration.CONFIG / name, config / name, ignore=caches, dirs_exist_ok=True)


def _publish(path: Path, description: dict[str, Any]) -> None:
    unfinished = path.with_suffix(".new")
    with os.fdopen(os.open(unfinished, os.O_WRONLY | os.O_CREAT | os.O_TRUNC, 0o600), "w") as file:
        json.dump(description, file, indent=2)
    unfinished.replace(path)


async def _demo(options: Namespace, folder: Path, port: int) -> None:
    strips = {c.pin: Strip(datasheets.find(c.part), setup.PIXELS) for c in setup.CHAINS}
    mac = identity.mac(folder / "bridge")
    board = Options(folder / "bridge", strips=strips, mac=mac, real_time_stalls=False)
    print("Starting Home Assistant and two virtual bridges…", flush=True)
    async with (
        VirtualBridge(board) as bridge,
        matrix.bridge(folder / "matrix") as second,
        serving.serve_viewer(second, 0) as matrix_url,
        serving.serve_viewer(bridge, options.viewer_port, {"The matrix": matrix_url}) as viewer_url,
        home_assistant.running(sys.executable, folder / "config", port) as hass,
    ):
        entry_id = await setup.add_bridge(hass, bridge.port, mac)
        first_run = not (folder / "set-up").exists()
        if first_run:
            await setup.add_chains(hass, entry_id)
        chains = _chains(bridge, await setup.entities(hass, entry_id))
        second_id = await setup.add_bridge(hass, second.port, second.options.mac)
        matrices = _chains(second, await setup.entities(hass, second_id))
        if first_run:
            await setup.add_dashboard(hass, [chain["entity_id"] for chain in chains + matrices])
            await setup.light_up(hass, chains + matrices)
            (folder / "set-up").touch()
        for each in (bridge, second):
            await each.order("real_time_stalls", 1)
        _publish(
            folder / "demo.json",
            {
                "home_assistant": {"url": hass.url, "token": hass.token},
                "viewer_url": viewer_url,
                "bridge": _address(bridge),
                "chains": chains,
                "matrix": {
                    "viewer_url": matrix_url,
                    "bridge": _address(second),
                    "chains": matrices,
                },
            },
        )
        print(f"Home Assistant: {hass.url}\nViewer: {viewer_url}")
        print(f"The matrix: {matrix_url}\nCtrl-C stops everything.", flush=True)
        for url in () if options.no_browser else (viewer_url, hass.url):
            await asyncio.to_thread(webbrowser.open, url)
        await hass.run_on()


def run(options: Namespace) -> None:
    if not importlib.util.find_spec("homeassistant"):
        raise CommandError("The demo needs Python 3.14 and this package's [demo] extra.")
    folder: Path = options.state_dir or Path(".demo").resolve()
    with serving.locked(folder):
        port = serving.claim_port(options.ha_port, "--ha-port")
        _install(folder / "config")
        (folder / "demo.json").unlink(missing_ok=True)
        try:
            serving.until_stopped(_demo(options, folder, port))
        finally:
            (folder / "demo.json").unlink(missing_ok=True)
