"""The effects, on the decoded wire."""

import itertools

import numpy as np
import pytest

from tests.support import firmware
from tests.support.rig import PACKAGES, chain, colours, program

pytestmark = pytest.mark.slow


def effects_of(rig):
    return [name for name in rig.attributes()["effect_list"] if name not in ("off", "Pixels")]


async def film(rig, seconds, frames, **data):
    """Start an effect out of the dark, and return what shows at even times, from 0 to 1."""
    await rig.turn_off("all")
    for strip in rig.bridge.strips.values():
        strip.history.clear()
    await rig.send("light.turn_on", **data)
    await rig.wait(seconds + 0.5)
    history = list(rig.strip.history)
    starts = np.array([shown.time_s for shown in history]) - history[0].time_s
    picks = np.searchsorted(starts, np.linspace(0, seconds, frames), "right") - 1
    return np.array([history[i].pixels for i in picks]) / (2**rig.strip.sheet.bits - 1)


async def test_there_are_over_20_effects_and_no_two_look_alike(rig):
    promised = "Rainbow,Colour loop,Breathe,Candle,Fire,Twinkle,Comet,Wipe,Chase,Scanner,Aurora"
    assert {*promised.split(","), "Ocean", "Sunrise", "Gradient"} < set(effects_of(rig))
    films = {name: await film(rig, 6, 40, effect=name) ** 0.45 for name in effects_of(rig)}
    assert len(films) >= 20
    for (one, first), (other, second) in itertools.combinations(films.items(), 2):
        assert np.abs(first - second).mean() > 0.05, (one, other)
    assert [name for name, frames in films.items() if not np.ptp(frames, axis=0).any()] == [
        "Gradient"
    ]


@pytest.mark.parametrize("pixels", [1, 2, 3, 2000])
async def test_every_effect_lights_any_length(set_up, pixels):
    rig = await set_up(chain(pixels=pixels), micropython=program("micropython32"))
    for name in effects_of(rig):
        rig.strip.history.clear()
        await rig.turn_on(effect=name)
        for _ in range(100):
            if any(shown.pixels.any() for shown in rig.strip.history):
                break
            await rig.wait(1)
        else:
            pytest.fail(f"{name} stays dark")
        await rig.turn_off()
    assert not rig.issues


async def test_every_effect_runs_on_every_part_within_the_budget(set_up):
    chains = [chain(p, name=p, pin=4 + i, budget_ma=150) for i, p in enumerate(PACKAGES)]
    rig = await set_up(*chains)
    for name in rig.attributes("light.4020")["effect_list"]:
        await rig.turn_on("all", effect=name, transition=0.2)
    for strip in rig.bridge.strips.values():
        assert 140 < max(shown.current_ma for shown in strip.history) <= 150


async def test_an_effect_keeps_its_pace_at_any_frame_rate(set_up):
    rig = await set_up(chain(), chain(pixels=2000, name="Long", pin=5))
    fast = await film(rig, 16, 33, effect="Colour loop")
    assert rig.strip.frame_rate > 55
    slow = await film(rig, 16, 33, effect="Colour loop", entity_id="all")
    assert rig.strip.frame_rate < 18
    assert np.abs(fast - slow).mean() < 0.02 < np.abs(fast - np.roll(slow, 1, axis=0)).mean()


async def test_speed_intensity_and_palette_change_the_effect_but_never_turn_it_on(rig):
    usual = await film(rig, 8, 20, effect="Rainbow")
    await rig.turn_off()
    # This speed doubles the pace.
    await rig.call("number.set_value", "number.shelf_effect_speed", value=67)
    assert np.abs(await film(rig, 8 / 2.028, 20, effect="Rainbow") - usual).mean() < 0.02

    await rig.turn_on(effect="Gradient")
    looks = [rig.pixels.tobytes()]
    await rig.call("number.set_value", "number.shelf_effect_intensity", value=90)
    for palette in rig.attributes("select.shelf_palette")["options"][1:]:
        await rig.call("select.select_option", "select.shelf_palette", option=palette)
        looks.append(rig.pixels.tobytes())
    assert len(set(looks)) == len(looks) > 12

    await rig.turn_off()
    await rig.call("number.set_value", "number.shelf_effect_speed", value=1)
    await rig.call("number.set_value", "number.shelf_effect_intensity", value=1)
    await rig.call("select.select_option", "select.shelf_palette", option="Ice")
    assert (rig.state(), rig.pixels.any()) == ("off", False)


async def test_a_change_of_effect_cross_fades(rig):
    await rig.turn_on(effect="Gradient")
    for effect in ("Ocean", "Lava", "off"):
        await rig.turn_on(effect=effect, transition=2)
        await rig.wait(2)
    frames = np.array([shown.pixels for shown in rig.strip.history])
    assert np.abs(np.diff(frames, axis=0)).mean(axis=(1, 2)).max() < 4


async def test_an_effect_that_raises_stops_only_itself(set_up):
    found = "    if _MACHINE_CODE:\n"
    raising = '    if effect.name == "Fire":\n        return lambda *_: 1 // 0\n'
    broken = firmware.patched("effects/loops", found, raising + found)
    zoned = chain(zones=[("Left", 0, 19), ("Right", 40, 59)])
    rig = await set_up(zoned, firmware=broken, clean=False)
    await rig.turn_on("light.shelf_right", effect="Rainbow")
    await rig.turn_on("light.shelf_left", effect="Fire", color_name="red")
    await rig.wait(1)
    await rig.sync()
    assert colours(rig.pixels[:20]) == {(255, 0, 0)}
    assert rig.strip.frame_rate > 55
    assert rig.attributes("light.shelf_left")["effect"] == "off"
    assert rig.issues["effect"].translation_placeholders["detail"] == "Fire"
    assert rig.bridge.resets == []
