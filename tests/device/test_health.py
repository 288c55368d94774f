"""Safe mode and the watchdog."""

import dataclasses

from homeassistant.components.repairs import repairs_flow_manager

from bridge_firmware.simulator.chips import CHIPS
from tests.support.flows import chain_flow, edit
from tests.support.rig import chain, colours, until


async def test_a_brown_out_loop_ends_dark_and_reachable_with_a_repair(set_up):
    rig = await set_up(chain())
    await rig.turn_on(rgb_color=[255, 255, 255])
    await rig.wait(35)
    rig.bridge.options.brownout_ma = 1000
    await until(lambda: "safe_mode" in rig.issues and rig.state() == "off")
    await rig.wait(60)
    assert (rig.bridge.resets, rig.pixels.any()) == (["power"] * 5, False)

    await edit(rig, "basics", budget_ma=900)
    await rig.turn_on()
    await rig.sync()
    assert (rig.issues, rig.pixels.all()) == ({}, True)


async def test_a_layout_that_crashes_the_bridge_ends_in_safe_mode_and_can_be_corrected(set_up):
    rig = await set_up(chain(pin=16), chip="esp32", clean=False)
    await rig.wait(35)
    # On an ESP32-PICO this pin is wired to the flash, which no build of MicroPython knows.
    rig.bridge.options.chip = dataclasses.replace(CHIPS["esp32"], fatal_pins=(16,))
    await rig.power_cycle()
    assert rig.bridge.resets == ["crash"] * 6
    assert ("safe_mode" in rig.issues, rig.state()) == (True, "unavailable")
    await edit(rig, "basics", pin="4")
    assert (rig.issues, rig.state()) == ({}, "on")


async def test_trying_a_pin_that_crashes_the_bridge_stores_nothing(set_up):
    rig = await set_up(chain(), chip="esp32", clean=False)
    rig.bridge.options.chip = dataclasses.replace(CHIPS["esp32"], fatal_pins=(16,))
    await rig.power_cycle()
    flow = await (await chain_flow(rig, "Shelf")).pick("basics")
    assert (await flow.submit(pin="16")).errors
    await rig.reconnected()
    assert (rig.bridge.resets, rig.issues, rig.state()) == (["crash"], {}, "off")


async def test_the_repair_restarts_the_bridge_out_of_safe_mode(set_up):
    rig = await set_up(chain())
    for _ in range(5):
        await rig.bridge.power_cycle()
        await rig.wait(1)
    await until(lambda: "safe_mode" in rig.issues and rig.hub.online)
    boot = rig.hub.status.boot
    await rig.load("repairs")
    flows = repairs_flow_manager(rig.hass)
    form = await flows.async_init("brighttek", data={"issue_id": rig.issues["safe_mode"].issue_id})
    assert form["description_placeholders"]["bridge"] == "Bridge 1"
    await flows.async_configure(form["flow_id"], {})
    await rig.reconnected(boot)
    assert rig.issues == {}


async def test_a_restart_clears_the_report_of_states_that_had_no_good_copy(set_up):
    rig = await set_up(chain(), files={"data/states": b"damaged"})
    assert list(rig.issues) == ["damaged"]
    boot = rig.hub.status.boot
    await rig.send("button.press", "button.bridge_1_restart")
    await rig.reconnected(boot)
    assert rig.issues == {}


async def test_the_repair_says_so_if_it_cannot_reach_the_bridge(set_up):
    rig = await set_up(chain(), files={"data/states": b"damaged"})
    await rig.hass.config_entries.async_unload(rig.entry.entry_id)
    await rig.load("repairs")
    flows = repairs_flow_manager(rig.hass)
    form = await flows.async_init("brighttek", data={"issue_id": rig.issues["damaged"].issue_id})
    assert (await flows.async_configure(form["flow_id"], {}))["reason"] == "cannot_connect"
    assert "damaged" in rig.issues


async def test_after_ctrl_c_the_watchdog_gives_the_installer_an_hour(start_bridge):
    bridge = await start_bridge(clean=False)
    await bridge.order("interrupt")
    await bridge.wait_ready()
    assert bridge.resets == ["watchdog"]
    assert bridge.time_s > 3600


async def test_the_watchdog_recovers_a_hang_and_the_light_stays_as_it_was(set_up):
    rig = await set_up(chain(power_on="off"), clean=False)
    await rig.turn_on(color_name="red")
    await rig.wait(10)
    boot = rig.hub.status.boot
    await rig.bridge.order("stall", 20_000)
    await rig.reconnected(boot)
    assert rig.bridge.resets == ["watchdog"]
    assert [colours(shown.pixels) for shown in rig.strip.history] == [{(255, 0, 0)}]
