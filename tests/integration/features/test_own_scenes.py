"""Scenes that give many lights own effects and palettes, of which a bridge holds 20."""

import asyncio

import numpy as np
import pytest
from homeassistant.exceptions import HomeAssistantError
from homeassistant.setup import async_setup_component

from custom_components.brighttek.client import RefusedError
from tests.support.rig import SHELF, chain, colours

LIMIT = "can show 20 different"


def colour(number):
    """Return a colour that no other number below 125 has, and that no plain light shows."""
    return tuple(80 + 40 * digit for digit in (number // 25, number // 5 % 5, number % 5))


class Stage:
    """A bridge with zones of one pixel, and a library in which each number has its own colour.

    The last chain is painted with those colours, to compare the zones with.
    """

    def __init__(self, rig, kind, names, zones):
        self.rig, self.kind, self.names, self.zones = rig, kind, names, zones
        self.link = rig.hub.link

    def entities(self, numbers):
        """Return a scene's entities, for a mapping of zones to what each should show."""
        entities = {}
        for zone, number in numbers.items():
            light, name = self.zones[zone], self.names[number]
            entities[light] = {"state": "on", "effect": name}
            if self.kind == "palette":
                entities[light]["effect"] = "Gradient"
                entities[light.replace("light.", "select.") + "_palette"] = name
        return entities

    async def show(self, numbers, **others):
        await self.rig.call("scene.apply", None, entities=self.entities(numbers) | others)

    def showing(self):
        """Return the lit zones, each with the number whose colour its LED has, or else None."""
        assert self.rig.hub.link is self.link
        *strips, samples = (strip.pixels for strip in self.rig.bridge.strips.values())
        return {
            zone: next(iter(np.flatnonzero(abs(samples - pixel).max(axis=1) <= 2)), None)
            for zone, pixel in enumerate(np.concatenate(strips))
            if pixel.any()
        }


@pytest.fixture
def stage(home, set_up):
    async def stage(kind, zones, count, name="No. {}"):
        names = [name.format(number) for number in range(count)]
        await async_setup_component(home, "brighttek", {})
        for number, each in enumerate(names):
            formula = "rgb({} / 255, {} / 255, {} / 255)".format(*colour(number))
            data = {"formula": formula} if kind == "effect" else {"colors": [colour(number)] * 2}
            await home.services.async_call(
                "brighttek", f"define_{kind}", {"name": each, **data}, blocking=True
            )
        chains, lights = [], []
        for pin, first in enumerate(range(0, zones, 16), 4):
            spans = [(f"Z{i}", i, i) for i in range(min(16, zones - first))]
            title = "Shelf" if pin == 4 else f"Desk {pin}"
            chains.append(chain(pixels=len(spans), name=title, pin=pin, zones=spans))
            lights += [f"light.{title} {zone}".lower().replace(" ", "_") for zone, *_ in spans]
        rig = await set_up(*chains, chain(pixels=count, name="Samples", pin=12))
        await rig.call("brighttek.set_pixels", "light.samples", pixels=[*map(colour, range(count))])
        await rig.load("scene")
        return Stage(rig, kind, names, lights)

    return stage


def numbered(zones, first):
    return {zone: first + place for place, zone in enumerate(zones)}


@pytest.mark.parametrize("kind", ["effect", "palette"])
async def test_a_scene_gives_11_zones_11_others_whether_they_are_on_or_off(stage, kind, caplog):
    stage = await stage(kind, 11, 22)
    first, second = numbered(range(11), 0), numbered(range(11), 11)
    await stage.show(first)
    assert stage.showing() == first
    stage.rig.strip.history.clear()
    await stage.show(second)
    assert stage.showing() == second
    for shown in stage.rig.strip.history:
        assert shown.pixels.max() < 250, "a zone showed its plain colour in between"
    await stage.rig.turn_off()
    await stage.show(first)
    assert stage.showing() == first
    assert "taken from" not in caplog.text


@pytest.mark.parametrize("kind", ["effect", "palette"])
async def test_a_full_bridge_changes_all_20_and_lights_that_are_off_make_way(stage, kind, caplog):
    stage = await stage(kind, 22, 40)
    await stage.show(numbered(range(20), 0))
    await stage.show(others := numbered(range(20), 20))
    assert stage.showing() == others

    with pytest.raises(HomeAssistantError, match=LIMIT):
        await stage.show({20: 0})
    assert {zone: stage.showing()[zone] for zone in others} == others
    assert "taken from" not in caplog.text

    await stage.show(two := {20: 0, 21: 1}, **dict.fromkeys(stage.zones[:11], "off"))
    assert stage.showing() == numbered(range(11, 20), 31) | two
    assert caplog.text.count("was taken from lights that are off") == 2
    await stage.rig.turn_on(stage.zones[:11])
    assert sum(stage.showing()[zone] == others[zone] for zone in range(11)) == 9


async def test_a_full_bridge_lets_a_chain_take_its_zones_along_to_another_effect(stage, caplog):
    stage = await stage("effect", 22, 23)
    await stage.show(numbered(range(20), 0))
    await stage.rig.turn_on(SHELF, effect="No. 20")
    await stage.show(two := {20: 21, 21: 22})  # the zones that follow still name their old ones
    assert stage.showing() == dict.fromkeys(range(16), 20) | numbered(range(16, 20), 16) | two
    assert "taken from" not in caplog.text


async def test_a_scene_cannot_give_21_palettes_to_lights_that_are_off(stage):
    stage = await stage("palette", 21, 21)
    entities = stage.entities(numbered(range(21), 0))
    palettes = {entity: name for entity, name in entities.items() if entity.startswith("select")}
    with pytest.raises(HomeAssistantError, match=LIMIT):
        await stage.rig.call("scene.apply", None, entities=palettes)
    assert sum(stage.rig.state(entity) == name for entity, name in palettes.items()) == 20


async def test_a_scene_with_100_effects_of_the_longest_names_names_the_limit(stage):
    stage = await stage("effect", 100, 100, "🌈" * 38 + "{:02}")
    wanted = numbered(range(100), 0)
    with pytest.raises(HomeAssistantError, match=LIMIT):
        await stage.show(wanted)
    await stage.show(fewer := {zone: 80 + zone % 20 for zone in wanted})
    assert stage.showing() == fewer


async def test_a_request_that_is_too_long_is_refused_and_the_connection_stays(rig):
    link = rig.hub.link
    assert await link.act("status", " " * 4161)
    with pytest.raises(RefusedError, match="4161 bytes"):
        await link.act("status", "é" * 2081)
    await rig.turn_on(color_name="red")
    assert (rig.hub.link, colours(rig.pixels)) == (link, {(255, 0, 0)})


async def test_a_load_that_a_reload_cuts_short_fails_aloud(stage):
    stage = await stage("effect", 1, 1)
    rig = stage.rig
    await rig.bridge.set_wifi(False)
    call = asyncio.create_task(rig.send("light.turn_on", effect="No. 0"))
    await asyncio.sleep(0.05)
    await rig.hass.config_entries.async_unload(rig.entry.entry_id)
    with pytest.raises(HomeAssistantError, match="could not be reached"):
        await call
