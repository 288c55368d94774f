"""The current limit, measured on what the virtual LEDs decode."""

import math
import random

import numpy as np
import pytest

from bridge_firmware.simulator.bridge import DDP_PORT
from tests.support import packets
from tests.support.firmware import micropython
from tests.support.flows import edit
from tests.support.rig import PACKAGES, chain

SEEDS = [
    1,
    pytest.param(2, marks=pytest.mark.slow),
    *(pytest.param(seed, marks=pytest.mark.soak) for seed in (0, 3)),
]


def peak_ma(*strips):
    """Return the most that some chains ever drew together."""
    drawn = {strip: strip.count * strip.sheet.idle_ma for strip in strips}
    changes = sorted(
        ((s, strip) for strip in strips for s in strip.history), key=lambda c: c[0].time_s
    )
    peak = 0
    for shown, strip in changes:
        drawn[strip] = shown.current_ma
        peak = max(peak, sum(drawn.values()))
    return peak


async def anything(rig, luck, light):
    """Do one of the things that can put pixels on a chain."""
    rgb = luck.choice([[255, 255, 255], list(luck.randbytes(3))])
    fade = {"transition": luck.choice([0, 0, 0.2]), "brightness": luck.choice([255, 255, 90, 2])}
    match luck.randrange(7):
        case 0:
            await rig.send("light.turn_off", light, transition=fade["transition"])
        case 1:
            effect = luck.choice(rig.attributes(light)["effect_list"])
            await rig.send("light.turn_on", light, effect=effect, **fade)
        case 2:
            await rig.send("brighttek.set_gradient", light, colors=[rgb, "white"])
        case 3:
            await rig.send("light.turn_on", light, flash="short", rgb_color=rgb)
        case 4:
            packets.send(rig.bridge.ports[DDP_PORT], packets.ddp(luck.randbytes(1440)))
        case _:
            await rig.send("light.turn_on", light, rgb_color=rgb, effect="off", **fade)
    await rig.wait(luck.choice([0.01, 0.1, 0.3]))


def random_chains(luck, spare_ma):
    for pin, part in enumerate(PACKAGES, 4):
        pixels = luck.choice([1, 7, 60, luck.randint(100, 400)])
        idle_ma = math.ceil(chain(part, pixels).idle_ma)
        settings = {name: luck.random() < 0.5 for name in ("dither", "raw", "reversed")}
        settings["budget_ma"] = idle_ma + luck.choice(spare_ma(pixels))
        zones = [("Start", 0, pixels // 2)]
        yield chain(part, pixels, part, pin, zones, ddp_offset=0, **settings)


@pytest.mark.parametrize("seed", SEEDS)
async def test_no_frame_from_any_source_is_over_its_chains_budget(set_up, seed):
    luck = random.Random(seed)
    chains = list(random_chains(luck, lambda n: [0, 1, n, 5 * n, luck.randint(1, 20 * n)]))
    rig = await set_up(*chains, micropython=micropython(32 << seed % 2))
    for light in luck.choices(rig.hass.states.async_entity_ids("light"), k=120):
        await anything(rig, luck, light)
    for each in chains:
        assert peak_ma(rig.bridge.strips[each.pin]) <= each.budget_ma + 1e-6
    assert any(peak_ma(rig.bridge.strips[c.pin]) > 0.95 * c.budget_ma > c.idle_ma for c in chains)


@pytest.mark.parametrize("seed", SEEDS)
async def test_the_chains_together_are_never_over_the_bridges_budget(set_up, seed):
    luck = random.Random(seed)
    chains = list(random_chains(luck, lambda n: [10 * n, 60 * n]))
    budget_ma = round(sum(each.idle_ma + 3 * each.pixels for each in chains))
    rig = await set_up(*chains, budget_ma=budget_ma, micropython=micropython(32 << seed % 2))
    for light in luck.choices(rig.hass.states.async_entity_ids("light"), k=120):
        await anything(rig, luck, light)
    await edit(rig, "further", "4020", reversed=not chains[1].reversed)
    assert 0.9 * budget_ma < peak_ma(*rig.bridge.strips.values()) <= budget_ma + 1e-6


@pytest.mark.parametrize("part", PACKAGES)
async def test_solid_white_uses_its_budget_without_pulsing(set_up, part):
    rig = await set_up(chain(part, 144, budget_ma=2000))
    await rig.turn_on(rgb_color=[255, 255, 255])
    await rig.wait(10)
    (shown,) = rig.strip.history
    assert 1980 < shown.current_ma <= 2000


async def test_the_limit_keeps_the_hue(set_up):
    rig = await set_up(chain(), chain(name="Tight", pin=5, budget_ma=130))
    for colour in ("orange", "hotpink", "teal"):
        await rig.turn_on("all", color_name=colour)
        free, limited = (strip.pixels.mean(axis=0) for strip in rig.bridge.strips.values())
        assert limited.max() < 0.5 * free.max()
        assert np.allclose(limited / limited.max(), free / free.max(), atol=0.005)
