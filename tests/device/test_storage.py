"""Power cuts, damaged files, full disks and flash wear."""

import contextlib

import pytest

from custom_components.brighttek.client import ZERO_KEY, BridgeError, pairing
from custom_components.brighttek.client.address import Address
from tests.support.clients import connected, takes
from tests.support.flows import chain_flow, edit
from tests.support.power import cuts, disarm
from tests.support.rig import KEY, chain, colours, until

RED, BLUE = (255, 0, 0), (0, 0, 255)


@pytest.mark.slow
async def test_a_cut_at_any_write_of_a_layout_leaves_the_old_or_the_new(rig):
    layouts = [rig.hub.layout([chain(pixels=n), chain(name="B", pin=5)]) for n in (30, 40)]
    await rig.hass.config_entries.async_unload(rig.entry.entry_id)
    async with connected(rig.bridge) as link:
        await link.send_layout(layouts[0])
    async for _ in cuts(rig.bridge):
        with contextlib.suppress(BridgeError):
            async with connected(rig.bridge) as link:
                await link.send_layout(layouts[1])
        await disarm(rig.bridge)
        async with connected(rig.bridge) as link:
            status = await link.status()
            stored = (status.layout, tuple(await link.stored_chains()), status.faults)
            assert stored in [(layout.digest, layout.lines, []) for layout in layouts]
            await link.send_layout(layouts[0])
    await rig.reload()
    assert (rig.state(), rig.issues) == ("off", {})


async def test_a_cut_at_any_write_of_the_states_leaves_the_old_or_the_new(set_up):
    rig = await set_up(chain(zones=[("Left", 0, 29)]))
    await rig.turn_on(color_name="red")
    async for _ in cuts(rig.bridge):
        await rig.send("light.turn_on", color_name="blue")
        await rig.send("light.turn_on", "light.shelf_left", color_name="lime")
        resets, boot = len(rig.bridge.resets), rig.hub.status.boot
        await rig.wait(10)
        await disarm(rig.bridge)
        await rig.reconnected(boot if len(rig.bridge.resets) > resets else None)
        assert colours(rig.pixels) in ({RED}, {BLUE, (0, 255, 0)})
        assert rig.issues == {}
        await rig.turn_on(color_name="red")


@pytest.mark.slow
async def test_a_cut_at_any_write_of_a_key_never_locks_home_assistant_out(home, start_bridge):
    bridge = await start_bridge(key=None)
    address, mac = Address("127.0.0.1", bridge.port), "02:b7:ee:00:00:01"
    async for _ in cuts(bridge):
        with contextlib.suppress(BridgeError):
            await pairing.release(
                home, address, mac, await pairing.obtain_key(home, address, mac, None)
            )
        await disarm(bridge)
        key = await pairing.obtain_key(home, address, mac, None)
        assert await takes(bridge, key)
        await pairing.release(home, address, mac, key)


DAMAGE = {
    "emptied": lambda data: b"",
    "cut short": lambda data: data[:-20],
    "one bit flipped": lambda data: data[:-15] + bytes([data[-15] ^ 1]) + data[-14:],
    "erased": lambda data: b"\xff" * 200_000,
}


@pytest.mark.parametrize("damage", DAMAGE)
async def test_damaged_files_fall_back_to_the_last_good_ones_and_are_reported(set_up, damage):
    rig = await set_up(chain(), chip="esp32")
    await edit(rig, "further", reversed=True)
    await rig.hub.link.set_key(rig.entry.data["key"])
    await rig.turn_on(color_name="red")
    await rig.wait(10)
    await rig.bridge.power_off()
    flash = rig.bridge.flash
    flash.write({path: DAMAGE[damage](flash.read(path)) for path in ("data/key", "data/layout")})
    await rig.power_cycle()
    assert colours(rig.pixels) == {RED}
    assert rig.issues["damaged"].translation_placeholders["detail"] == r"key\, layout"
    await rig.wait(2)
    await rig.power_cycle()
    assert rig.issues == {}


async def test_a_full_disk_gives_an_error_and_loses_nothing(rig):
    await rig.turn_on(color_name="red")
    await rig.wait(10)
    await rig.bridge.order("disk_full", 1)
    flow = await (await chain_flow(rig, "Shelf")).pick("further")
    await flow.submit(order="RGB")
    assert "could not write to its flash" in (await flow.pick("save")).errors["base"]
    flow.close()
    await until(lambda: "storage" in rig.issues)
    await rig.turn_on(color_name="blue")
    await rig.wait(10)
    await rig.power_cycle()
    assert colours(rig.pixels) == {BLUE}


async def test_files_of_a_newer_format_are_kept(set_up):
    newer = b'{"version": 2}\nwho knows\n'
    rig = await set_up(chain(), files={"data/layout": newer, "data/states": newer})
    await rig.wait(100)
    await rig.sync()
    assert set(rig.issues) == {"newer", "layout_refused"}
    assert {rig.bridge.flash.read(f"data/{n}") for n in ("layout", "states")} == {newer}


async def test_a_key_of_a_newer_format_cannot_be_replaced(start_bridge):
    bridge = await start_bridge(key=None, files={"data/key": b'{"version": 2}\n'})
    async with connected(bridge, ZERO_KEY) as link:
        with pytest.raises(BridgeError, match="the key was not stored"):
            await link.set_key(KEY)


@pytest.mark.slow
async def test_1000_changes_in_a_minute_cost_few_writes_and_the_last_survives(rig, figure):
    await rig.wait(40)
    rig.bridge.flash_log.clear()
    started_s = rig.bridge.time_s
    for change in range(1000):
        await rig.send("light.turn_on", color_name="red", brightness=1 + change % 200)
        if change % 50 == 0:  # Sending takes some of that minute too, and more on a busy host.
            await rig.wait(started_s + change / 25 - rig.bridge.time_s)
    quiet_s = rig.bridge.time_s
    await rig.wait(10)
    saves = [change.time_s for change in rig.bridge.flash_log]
    assert 1 <= len(saves) <= 2
    assert saves[-1] - quiet_s < 10
    await rig.power_cycle()
    assert rig.attributes()["brightness"] == 200
    figure(f"1000 changes in {quiet_s - 40:.0f} s: {len(saves)} saves")


async def test_flash_is_never_written_during_a_frame(set_up):
    rig = await set_up(chain(pixels=1024))
    frames = []
    rig.strip.on_change = lambda: frames.append(rig.strip.recent[-1])
    await rig.turn_on(effect="Fire")
    for brightness in (250, 240, 230, 220):
        await rig.turn_on(brightness=brightness)
        await rig.wait(7.5)
    writes = [t * 1e9 for t, _, _ in rig.bridge.flash_log if t * 1e9 > frames[0].start_ns]
    assert len(writes) > 3
    assert not [t for t in writes for frame in frames if frame.start_ns <= t <= frame.end_ns]
