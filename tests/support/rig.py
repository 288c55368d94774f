"""Home Assistant with a virtual bridge, as the tests drive it."""

import asyncio
import base64
import shutil
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from homeassistant.config_entries import ConfigEntry, ConfigSubentryData
from homeassistant.core import HomeAssistant
from homeassistant.helpers import issue_registry as ir
from homeassistant.helpers.device_registry import format_mac
from homeassistant.setup import async_setup_component
from pytest_homeassistant_custom_component.common import MockConfigEntry

from bridge_firmware.simulator import datasheets
from bridge_firmware.simulator.bridge import VirtualBridge
from bridge_firmware.simulator.leds import Strip, Switch
from custom_components.brighttek.flows.chain import forms
from custom_components.brighttek.leds import catalogue
from custom_components.brighttek.leds.settings import Chain, Zone

ROOT = Path(__file__).parents[2]
KEY = base64.b64encode(bytes(range(1, 33))).decode()
PACKAGES = [part.package for part in catalogue.PARTS]
SHELF = "light.shelf"


def program(name):
    """Return a program's path. scripts/test installs them all."""
    path = shutil.which(name)
    assert path, f"{name} is missing"
    return path


def chain(part="4020", pixels=60, name="Shelf", pin=4, zones=(), **settings):
    """Return a chain that neither fades nor limits unless told to. Its id is its pin.

    That makes its pixels easy to predict. `new_chain` has the settings that users start with.
    """
    defaults = {"budget_ma": 100_000, "transition_s": 0}
    if part == "2020":
        defaults["clock_pins"] = (17, 18)
    return Chain(
        id=pin,
        name=name,
        part_number=catalogue.find(part).number,
        pin=pin,
        pixels=pixels,
        zones=tuple(
            Zone(id=100 * pin + i, name=zone, first=first, last=last)
            for i, (zone, first, last) in enumerate(zones)
        ),
        **defaults | settings,
    )


def new_chain(part="4020", pixels=60, zones=()):
    """Return the chain that a user gets who fills in only what the dialog leaves empty."""
    plain = chain(part, pixels, zones=zones)
    typed = {"name": plain.name, "part_number": plain.part_number, "pin": "4", "pixels": pixels}
    made = forms.with_basics(None, forms.basics(str, ())(typed), plain.id)
    return replace(made, zones=plain.zones, clock_pins=plain.clock_pins)


def strips_for(chains):
    strips = {c.pin: Strip(datasheets.find(c.part_number), c.pixels) for c in chains}
    for c in chains:
        if c.power_pin is not None:
            strips[c.pin].switch = Switch(c.power_pin, int(not c.power_inverted), c.wake_ms)
    return strips


def colours(pixels):
    """Return the different colours among some pixels."""
    return {tuple(pixel) for pixel in np.asarray(pixels).tolist()}


async def until(condition, timeout_s=30):
    async with asyncio.timeout(timeout_s):
        while not condition():
            await asyncio.sleep(0.01)


def entry_for(bridge, chains, budget_ma=0):
    return MockConfigEntry(
        domain="brighttek",
        title=f"Bridge {int(bridge.options.mac[-2:], 16)}",
        unique_id=format_mac(bridge.options.mac),
        data={"host": "127.0.0.1", "port": bridge.port, "key": KEY},
        options={"budget_ma": budget_ma},
        subentries_data=[
            ConfigSubentryData(
                data=c.to_dict(), subentry_type="chain", title=c.name, unique_id=str(c.id)
            )
            for c in chains
        ],
    )


async def add_entry(hass, bridge, chains, budget_ma=0):
    entry = entry_for(bridge, chains, budget_ma)
    entry.add_to_hass(hass)
    assert await hass.config_entries.async_setup(entry.entry_id)
    await until(lambda: entry.runtime_data.online)
    await hass.async_block_till_done()
    return entry


@dataclass
class Rig:
    hass: HomeAssistant
    bridge: VirtualBridge
    entry: ConfigEntry

    @property
    def hub(self):
        return self.entry.runtime_data

    @property
    def strip(self):
        """Return the LEDs of the first chain."""
        return next(iter(self.bridge.strips.values()))

    @property
    def pixels(self):
        return self.strip.pixels

    @property
    def issues(self):
        return {i.translation_key: i for i in ir.async_get(self.hass).issues.values()}

    def state(self, entity_id=SHELF):
        return self.hass.states.get(entity_id).state

    def attributes(self, entity_id=SHELF):
        return self.hass.states.get(entity_id).attributes

    async def load(self, domain, config=None):
        """Set up one of Home Assistant's own integrations."""
        assert await async_setup_component(self.hass, domain, {domain: config} if config else {})
        await self.hass.async_block_till_done()

    async def wait(self, seconds=0.25):
        """Let the board's time pass, by default long enough for a command to show on any part."""
        await self.bridge.advance(seconds)

    async def send(self, action, entity_id=SHELF, context=None, **data):
        domain, service = action.split(".")
        data = {"entity_id": entity_id, **data} if entity_id else data
        await self.hass.services.async_call(domain, service, data, blocking=True, context=context)

    async def call(self, action, entity_id=SHELF, **data):
        await self.send(action, entity_id, **data)
        await self.wait()

    async def turn_on(self, entity_id=SHELF, **data):
        await self.call("light.turn_on", entity_id, **data)

    async def turn_off(self, entity_id=SHELF, **data):
        await self.call("light.turn_off", entity_id, **data)

    async def sync(self):
        """Wait for the states that the bridge has yet to send."""
        await self.hub.link.act("sync")
        await self.hass.async_block_till_done()

    async def reconnected(self, boot=None):
        """Wait until Home Assistant has the bridge, in another boot than this one."""
        await self.hass.async_block_till_done()
        await until(lambda: self.hub.online and self.hub.status.boot != boot)
        await self.hass.async_block_till_done()
        await self.wait()

    async def power_cycle(self):
        boot = self.hub.status.boot
        await self.bridge.power_cycle()
        await self.reconnected(boot)

    async def reload(self):
        await self.hass.config_entries.async_reload(self.entry.entry_id)
        await self.reconnected()


async def lit(rig):
    """Return the indices of the pixels that are lit, once the light has settled."""
    await rig.wait()
    return np.flatnonzero(rig.pixels.any(axis=1)).tolist()
