"""Clients cannot take the network's memory, and a bridge recovers if something else does."""

import contextlib
import socket
import struct

import pytest

from bridge_firmware.simulator.bridge import DDP_PORT
from tests.support import clients, packets
from tests.support.boards import MARGIN_BYTES, SMALL
from tests.support.clients import connected, raw_client
from tests.support.firmware import patched
from tests.support.rig import chain, colours, until

pytestmark = pytest.mark.slow
ZONES = [("Left", 0, 9), ("Right", 50, 59)]


@pytest.mark.parametrize("round_trip_ms", [5, 50])
async def test_a_new_plain_esp32_is_listed_with_the_margin_to_spare(set_up, round_trip_ms):
    rig = await set_up(chain(zones=ZONES), round_trip_ms=round_trip_ms, **SMALL)
    async with raw_client(rig.bridge) as other:
        other.write(other.seal(clients.LIST_ENTITIES))
        kinds = []
        while clients.LIST_DONE not in kinds:
            kinds.append(await other.receive())
    assert kinds.count(clients.LISTED_SELECT) == 6  # Any other ESPHome client gets the whole list.
    assert rig.bridge.low_water_bytes >= MARGIN_BYTES


@pytest.mark.parametrize(("board", "most_bytes"), [(SMALL, 2000), ({}, 18_000)])
async def test_a_client_that_goes_out_of_range_holds_little_and_delays_nobody(
    set_up, board, most_bytes
):
    rig = await set_up(chain(zones=ZONES), **board)
    link, before = rig.hub.link, (await rig.bridge.usage()).idf_free_bytes
    async with connected(rig.bridge) as leaving:
        await leaving.subscribe(lambda key, state: None)
        await leaving.act("sync")
        await rig.bridge.order("lose_client", -1)
        for brightness in range(200, 240):
            await rig.send("light.turn_on", color_name="red", brightness=brightness)
        await rig.wait()
        assert 0 < before - (await rig.bridge.usage()).idf_free_bytes <= most_bytes
    assert (rig.attributes()["brightness"], rig.hub.link) == (239, link)


async def test_clients_that_ask_and_never_read_leave_the_margin(set_up):
    rig = await set_up(chain(zones=ZONES), **SMALL)
    async with contextlib.AsyncExitStack() as stack:
        for kind in (clients.LIST_ENTITIES, clients.PING):
            deaf = await stack.enter_async_context(raw_client(rig.bridge))
            deaf.write(b"".join(deaf.seal(kind) for _ in range(300)))
        await rig.wait(3)
        await rig.turn_on(color_name="red")
    assert colours(rig.pixels) == {(255, 0, 0)}
    assert rig.bridge.low_water_bytes >= MARGIN_BYTES


async def test_a_call_reaches_the_bridge_in_one_packet(set_up):
    """Each packet that waits to be read holds 1.8 kB there, however short it is."""
    rig = await set_up(chain(zones=ZONES))
    sock = rig.hub.link._client._connection._socket

    def packets_sent():
        tcp_info = sock.getsockopt(socket.IPPROTO_TCP, socket.TCP_INFO, 160)
        return struct.unpack_from("I", tcp_info, 156)[0]  # This field is tcpi_data_segs_out.

    before = packets_sent()
    await rig.send("light.turn_on", rig.hass.states.async_entity_ids("light"), color_name="red")
    assert (packets_sent() - before, rig.state("light.shelf_left")) == (1, "on")


@pytest.mark.parametrize("board", [SMALL, {}])
async def test_a_starved_bridge_is_back_within_30_s_with_its_lights_as_they_were(
    set_up, board, figure
):
    rig = await set_up(chain(zones=ZONES, power_on="off"), clean=False, **board)
    await rig.turn_on(color_name="red")
    await rig.turn_on("light.shelf_left", color_name="blue")
    shown, boot, started_s = rig.pixels.tolist(), rig.hub.status.boot, rig.bridge.time_s
    rig.strip.history.clear()
    await rig.bridge.order("leak", 1000)
    while not rig.bridge.resets and rig.bridge.time_s < started_s + 30:
        await rig.wait(1)
    await rig.bridge.wait_ready()
    back_s = rig.bridge.time_s - started_s
    await rig.reconnected(boot)
    figure(f"A starved bridge is on the network again after {back_s:.0f} s")
    assert (bool(rig.bridge.starved), rig.bridge.resets, back_s < 30) == (True, ["software"], True)
    assert (rig.pixels.tolist(), list(rig.strip.history)) == (shown, [])
    assert rig.attributes("light.shelf_left")["rgb_color"] == (0, 0, 255)


async def test_nothing_that_measures_the_heap_tears_a_uarts_frame(set_up):
    rig = await set_up(chain(pixels=1024, output="uart"))
    await rig.turn_on(effect="Fire")
    for _ in range(5):
        await rig.hub.link.act_for_bytes("get_preview", {"chains": [4], "step": 16})
        assert (await rig.hub.link.status()).outputs == ["4:uart"]
    await rig.send("brighttek.show_signal", name="Bell", color="red")
    await rig.turn_on(effect="Clouds")
    await rig.wait(4)
    assert (rig.strip.violations, rig.strip.frame_rate > 30) == ([], True)


@pytest.mark.parametrize(
    ("error", "reason"), [("MemoryError", "no_memory"), ("OSError(23)", "not_listening")]
)
async def test_streams_that_cannot_be_opened_say_why_and_are_tried_again(set_up, error, reason):
    opening = "        heap.need(_STREAMS_BYTES)\n"
    fault = f"        if bridge.health.uptime_s < 20:\n            raise {error}\n"
    rig = await set_up(chain(ddp_offset=0), firmware=patched("wiring", opening, fault))
    await rig.turn_on(color_name="red")
    assert rig.attributes("binary_sensor.shelf_stream")["reason"] == reason
    await rig.wait(25)
    packets.send(rig.bridge.ports[DDP_PORT], packets.ddp(b"\0\0\xff" * 60))
    await until(lambda: colours(rig.pixels) == {(0, 0, 255)})
    await rig.sync()
    assert not rig.attributes("binary_sensor.shelf_stream").get("reason")
