"""Fixtures that start virtual bridges, alone or with Home Assistant."""

import contextlib
import gc
import itertools
import logging
import re

import pytest
from homeassistant.setup import async_setup_component

from bridge_firmware import build
from bridge_firmware.simulator import interpreter
from bridge_firmware.simulator.bridge import Options, VirtualBridge
from bridge_firmware.simulator.chips import CHIPS
from custom_components.brighttek.client import bundle

pytest.register_assert_rewrite("tests.support")

from tests.support.firmware import OUT_OF_BOUNDS, architecture  # noqa: E402
from tests.support.rig import KEY, Rig, add_entry, chain, strips_for  # noqa: E402


def pytest_sessionstart():
    # By default, Python looks for cycles so often that it takes a tenth of a firmware build.
    gc.set_threshold(50_000)
    logging.getLogger("sqlalchemy.engine").setLevel(logging.WARNING)


def pytest_terminal_summary(terminalreporter):
    reports = terminalreporter.getreports("passed")
    for line in sorted(value for report in reports for _, value in report.user_properties):
        terminalreporter.write_line(line)


@pytest.fixture
def figure(request):
    """Return a function that has a figure for the docs printed at the end of the run."""
    return lambda text: request.node.user_properties.append(("figure", text))


@pytest.fixture(autouse=True)
def _loopback_sockets(socket_enabled):
    """Home Assistant's test plug-in still refuses every address but 127.0.0.1."""


@pytest.fixture(autouse=True)
def enable_event_loop_debug():
    """Replace the plug-in's fixture, which makes everything several times slower."""


@pytest.fixture
async def start_bridge(tmp_path):
    """Return a function that starts a bridge. Each must end without a violation or a traceback."""
    numbers = itertools.count(1)
    strict = []

    async with contextlib.AsyncExitStack() as stack:

        async def start(*chains, chip="esp32s3-psram", key=KEY, files=(), clean=True, **options):
            number = next(numbers)
            defaults = {
                "folder": tmp_path / f"bridge{number}",
                "mac": f"02b7ee0000{number:02x}",
                "strips": strips_for(chains),
                "real_time_stalls": False,
            }
            bridge = VirtualBridge(Options(chip=CHIPS[chip], **defaults | options))
            keyed = {"data/key": build.data_file(key=key)} if key else {}
            bridge.flash.write(keyed | dict(files))
            if clean:
                strict.append(bridge)
            return await stack.enter_async_context(bridge)

        yield start

    for bridge in strict:
        console = "\n".join(bridge.console)
        if re.search(f"Traceback|{OUT_OF_BOUNDS}", console) or {"crash", "watchdog"} & {
            *bridge.resets
        }:
            pytest.fail(f"The firmware failed, with the resets {bridge.resets}:\n{console[:3000]}")
        assert bridge.starved == [], "the network ran out of memory"
        assert [v for strip in bridge.strips.values() for v in strip.violations] == []


@pytest.fixture
async def home(start_bridge, hass, enable_custom_integrations):
    """Return a Home Assistant that can load the integration, and stops before the bridges do."""
    await async_setup_component(hass, "homeassistant", {})
    return hass


@pytest.fixture
def set_up(home, start_bridge):
    """Return a function that gives Home Assistant a bridge with these chains soldered on."""

    async def set_up(*chains, budget_ma=0, **options):
        bridge = await start_bridge(*chains, **options)
        return Rig(home, bridge, await add_entry(home, bridge, chains, budget_ma))

    return set_up


@pytest.fixture
async def rig(set_up):
    """Return a set-up with 60 pixels of the 4020, as light.shelf."""
    return await set_up(chain())


@pytest.fixture
def carried(tmp_path, monkeypatch):
    """Give the integration the firmware folder of a release, for the simulator's processor.

    Returns the folder from which a board with PSRAM is updated.
    """
    monkeypatch.setattr(bundle, "FOLDER", tmp_path / "firmware")
    interpreter.write_files(bundle.FOLDER, build.bundle([architecture()]))
    return bundle.FOLDER / f"{architecture()}-psram"
