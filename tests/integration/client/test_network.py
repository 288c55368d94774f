"""The link fails in every way that it can. The lights carry on, and the states agree again."""

import asyncio
import contextlib
import logging
import re

import pytest
from homeassistant.exceptions import HomeAssistantError

from bridge_firmware.simulator.bridge import API_PORT
from tests.support.clients import connected
from tests.support.rig import chain, colours, until


def warnings(caplog):
    return [
        r.getMessage()
        for r in caplog.records
        if r.levelno >= logging.WARNING
        and "custom integration" not in r.getMessage()
        and r.name != "asyncio"
    ]


@contextlib.asynccontextmanager
async def silent_relay(port):
    """Yield a port that leads to the bridge, and never tells its client that the bridge hung up."""
    tasks = []

    async def pipe(reader, writer):
        with contextlib.suppress(OSError):
            while data := await reader.read(4096):
                writer.write(data)

    async def relay(reader, writer):
        tasks.append(asyncio.current_task())
        with contextlib.closing(writer), contextlib.suppress(OSError, asyncio.CancelledError):
            far_reader, far_writer = await asyncio.open_connection("127.0.0.1", port)
            with contextlib.closing(far_writer):
                await asyncio.gather(pipe(reader, far_writer), pipe(far_reader, writer))

    server = await asyncio.start_server(relay, "127.0.0.1", 0)
    try:
        yield server.sockets[0].getsockname()[1]
    finally:
        server.close()
        for task in tasks:
            task.cancel()
        await asyncio.gather(*tasks)


@pytest.mark.slow
async def test_without_wifi_at_boot_the_light_comes_on_and_is_found_later(rig):
    await rig.turn_on(color_name="red")
    await rig.wait(10)
    await rig.bridge.set_wifi(False)
    await rig.bridge.power_cycle()
    await rig.wait(600)
    assert (colours(rig.pixels), rig.state()) == ({(255, 0, 0)}, "unavailable")
    await rig.bridge.set_wifi(True)
    await until(lambda: rig.state() == "on", 30)


async def test_wifi_drops_in_an_action_which_fails_in_time_and_is_logged_once(rig, caplog):
    await rig.turn_on(effect="Rainbow")
    await rig.bridge.set_wifi(False)
    async with asyncio.timeout(10):
        calls = [
            rig.send("light.turn_on", brightness=200),
            rig.send("brighttek.show_progress", percent=50),
        ]
        errors = await asyncio.gather(*calls, return_exceptions=True)
    assert [type(error) for error in errors] == [HomeAssistantError] * 2
    assert "could not be reached" in str(errors[0])
    await until(lambda: rig.state() == "unavailable")
    await rig.wait(120)
    assert rig.strip.frame_rate > 55

    await rig.bridge.set_wifi(True)
    await until(lambda: rig.state() == "on", 30)
    await rig.turn_on(color_name="blue", brightness=255, effect="off")
    assert colours(rig.pixels) == {(0, 0, 255)}
    assert len(warnings(caplog)) == 1
    assert caplog.text.count("is back") == 1


async def test_a_long_outage_is_logged_once(rig, caplog):
    await rig.bridge.power_off()
    await asyncio.sleep(4)  # three more attempts
    await rig.power_cycle()
    assert len(warnings(caplog)) == 1, warnings(caplog)


@pytest.mark.slow
async def test_a_reboot_that_leaves_the_connection_half_open_needs_no_reload(set_up):
    rig = await set_up(chain(power_on="off"))
    async with silent_relay(rig.bridge.port) as port:
        rig.hass.config_entries.async_update_entry(rig.entry, data={**rig.entry.data, "port": port})
        await rig.reconnected()
        await rig.turn_on()
        hub = rig.hub
        await rig.bridge.power_cycle()
        assert rig.state() == "on"
        await until(lambda: rig.state() == "off", 30)
        assert rig.hub is hub


async def test_a_fade_goes_on_while_home_assistant_restarts(rig):
    await rig.send("light.turn_on", color_name="red", transition=100)
    await rig.hass.config_entries.async_unload(rig.entry.entry_id)
    await rig.wait(50)
    writes = len(rig.bridge.flash_log)
    await rig.reload()
    assert (rig.state(), len(rig.bridge.flash_log)) == ("on", writes)
    assert 40 < rig.pixels[:, 0].mean() < 60


async def test_a_bridge_that_is_away_at_start_has_its_entities_and_comes_later(rig):
    await rig.bridge.power_off()
    await rig.hass.config_entries.async_reload(rig.entry.entry_id)
    assert rig.state() == "unavailable"
    await rig.bridge.power_on()
    await until(lambda: rig.state() == "off", 30)
    assert "Fire" in rig.attributes()["effect_list"]


@pytest.mark.parametrize("keyed", [True, False], ids=["with the same key", "new"])
async def test_another_bridge_at_the_old_address_is_sent_nothing(rig, start_bridge, keyed, caplog):
    await rig.hass.config_entries.async_unload(rig.entry.entry_id)
    await rig.bridge.power_off()
    other = await start_bridge(
        ports={API_PORT: rig.bridge.port}, **({} if keyed else {"key": None})
    )
    await other.advance(3)
    other.flash_log.clear()
    await rig.hass.config_entries.async_setup(rig.entry.entry_id)
    assert "another device has its address" in caplog.text
    assert (rig.state(), list(other.flash_log)) == ("unavailable", [])
    assert not rig.hass.config_entries.flow.async_progress()


async def test_a_layout_that_someone_else_changed_is_put_right(rig):
    async with connected(rig.bridge) as link:
        await link.send_layout(rig.hub.layout([chain(order="RGB")]))
    await until(lambda: not rig.hub.online)
    await rig.reconnected()
    await rig.turn_on(color_name="red")
    assert colours(rig.pixels) == {(255, 0, 0)}


async def test_a_bridge_is_asked_once_for_its_entities_at_a_start_and_after_a_change(rig, caplog):
    def asked():
        found = re.findall(r"(?<=: )listed|(?<=: action )(?:status|commit_layout)", caplog.text)
        caplog.clear()
        return found

    caplog.set_level(logging.DEBUG, "custom_components.brighttek")
    asked()
    await rig.reload()
    assert asked() == ["listed", "status"]
    rig.hass.config_entries.async_update_entry(rig.entry, options={"budget_ma": 900})
    await rig.hass.async_block_till_done()
    assert asked() == ["status", "commit_layout", "listed"]
