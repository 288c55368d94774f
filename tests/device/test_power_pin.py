"""Switching a chain's supply. The virtual LEDs report any pulse that comes without power."""

import pytest

from tests.support.flows import chain_flow, edit
from tests.support.rig import chain, colours


async def milliamps(rig, name="shelf"):
    await rig.wait(2)
    await rig.sync()
    return float(rig.state(f"sensor.{name}_estimated_current"))


@pytest.mark.parametrize(
    "settings",
    [
        {},
        {"output": "uart", "power_inverted": True, "wake_ms": 700},
        {"output": "i2s", "clock_pins": (17, 18)},
        {"part": "2020"},
    ],
    ids=["rmt", "uart", "i2s", "2020"],
)
async def test_the_supply_is_on_for_the_first_frame_and_off_a_while_after_the_last(
    set_up, settings
):
    rig = await set_up(chain(power_pin=9, **settings))
    assert (await milliamps(rig), rig.strip.has_power, rig.strip.frames) == (0, False, 0)
    for _ in range(2):
        await rig.turn_on(color_name="red")
        await rig.wait(0.7)
        assert rig.pixels[:, 0].all()
        await rig.send("light.turn_off", transition=3)
        await rig.wait(3)
        assert await milliamps(rig) == pytest.approx(60 * rig.strip.sheet.idle_ma)
        await rig.wait(6)
        assert rig.strip.has_power
        await rig.wait(3)
        assert (await milliamps(rig), rig.strip.current_ma) == (0, 0)


async def test_chains_share_a_supply_and_an_edit_does_not_interrupt_it(set_up):
    rig = await set_up(chain(power_pin=9), chain(name="Desk", pin=5, power_pin=9))
    desk = rig.bridge.strips[5]
    await rig.turn_on(color_name="red")
    await rig.wait(12)
    assert await milliamps(rig, "desk") == desk.current_ma == 60
    await edit(rig, "further", transition_s=1)
    assert [colours(shown.pixels) for shown in rig.strip.history] == [{(255, 0, 0)}]
    await rig.wait(8)
    await rig.power_cycle()
    assert colours(rig.pixels) == {(255, 0, 0)}


async def test_a_flash_powers_a_dark_chain(set_up):
    rig = await set_up(chain(power_pin=9))
    await rig.turn_on(flash="short", color_name="blue")
    await rig.wait(13)
    assert {(0, 0, 255)} in [colours(shown.pixels) for shown in rig.strip.history]
    assert not rig.strip.has_power


async def test_the_dialog_refuses_a_pin_in_use_or_shared_at_the_other_level(set_up):
    rig = await set_up(chain(power_pin=9), chain("2020", 9, "Desk", 5))
    flow = await (await chain_flow(rig, "Desk")).pick("output")
    await flow.submit(power_pin="17")
    assert "GPIO 17 is in use" in flow.errors["power_pin"]
    await flow.submit(power_pin="9", power_inverted=True)
    assert "Shelf" in flow.errors["power_inverted"]
    await flow.submit(power_pin="9", power_inverted=False)
    assert "Power pin: 9" in flow.description
    flow.close()


async def test_a_power_pin_that_is_taken_away_is_let_go(set_up):
    rig = await set_up(chain(power_pin=9), clean=False)
    await rig.turn_on()
    assert rig.strip.has_power
    await edit(rig, "output", power_pin=None)
    assert not rig.strip.has_power
