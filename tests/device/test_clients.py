"""Clients without the key, and clients that misbehave."""

import asyncio
import contextlib
import json

import numpy as np
import pytest
from aioesphomeapi import api_pb2

from custom_components.brighttek.client import ZERO_KEY, RefusedError
from tests.support import clients
from tests.support.clients import LIGHT_COMMAND, PING, PONG, connected, framed, raw_client
from tests.support.firmware import micropython
from tests.support.rig import KEY, chain

pytestmark = pytest.mark.slow
TURN_ON = api_pb2.LightCommandRequest(key=4 << 4, has_state=True, state=True).SerializeToString()


@pytest.fixture
async def small(set_up):
    return await set_up(chain(), chip="esp32", micropython=micropython(32))


async def test_without_the_key_there_is_only_the_name_and_the_mac_address(rig):
    async with raw_client(rig.bridge, None) as client:
        client.write(clients.opening(ZERO_KEY)[1])
        hello = framed(b"\1brighttek-000001\00002b7ee000001\0")
        assert await client.rest() == hello + framed(b"\1Handshake MAC failure")
    async with raw_client(rig.bridge, None) as client:
        client.write(bytes([0, len(TURN_ON), LIGHT_COMMAND]) + TURN_ON)
        assert await client.rest() in (b"", framed(b"\1Bad indicator byte"))
    await rig.wait()
    assert not rig.strip.history


async def test_a_bridge_without_a_key_shows_and_does_nothing_until_it_has_one(rig):
    await rig.hass.config_entries.async_remove(rig.entry.entry_id)
    status = api_pb2.ExecuteServiceRequest(key=2, call_id=1).SerializeToString()
    async with raw_client(rig.bridge, ZERO_KEY) as client:
        client.write(client.seal(LIGHT_COMMAND, TURN_ON) + client.seal(clients.SUBSCRIBE))
        client.write(client.seal(clients.ACTION, status) + client.seal(clients.LIST_ENTITIES))
        client.write(client.seal(PING))
        # The list of entities is empty.
        assert [await client.receive(), await client.receive()] == [19, PONG]
    await rig.wait()
    assert not rig.strip.history


async def test_of_two_who_set_a_new_bridges_key_only_the_first_succeeds(start_bridge):
    bridge = await start_bridge(key=None)
    async with raw_client(bridge, ZERO_KEY) as late, connected(bridge, ZERO_KEY) as first:
        await first.set_key(KEY)
        request = api_pb2.NoiseEncryptionSetKeyRequest(key=b"x" * 42 + b"w=")
        late.write(late.seal(124, request.SerializeToString()))
        await late.rest()
    assert await clients.takes(bridge, KEY)


@pytest.mark.parametrize("trick", ["replayed", "reordered", "altered", "from another session"])
async def test_a_forged_frame_closes_the_connection_and_does_nothing(rig, trick):
    async with raw_client(rig.bridge) as client, raw_client(rig.bridge) as other:
        ping = client.seal(PING)
        client.write(ping)
        assert await client.receive() == PONG
        other.seal(PING)
        first, second = (client.seal(LIGHT_COMMAND, TURN_ON) for _ in range(2))
        forged = {
            "replayed": ping,
            "reordered": second,
            "altered": first[:9] + bytes([first[9] ^ 1]) + first[10:],
            "from another session": other.seal(LIGHT_COMMAND, TURN_ON),
        }
        client.write(forged[trick] + first)
        assert await client.rest() == b""
    await rig.wait()
    assert (rig.state(), len(rig.strip.history)) == ("off", 0)


async def test_a_message_over_the_limit_is_refused_at_its_header(small):
    async with raw_client(small.bridge) as client:
        client.write(client.seal(999) + client.seal(999, bytes(4180)) + client.seal(PING))
        assert await client.receive() == PONG
        await client.read_frame()  # This is the ping that ends each of a small board's writes.
        client.write(b"\1" + (4201).to_bytes(2))
        assert await client.rest() == b""


async def test_clients_that_stall_trickle_never_read_and_pile_up_harm_nobody(small):
    await small.turn_on(effect="Rainbow")
    small.strip.history.clear()
    link = small.hub.link
    async with contextlib.AsyncExitStack() as stack:
        for _ in range(2):
            deaf = await stack.enter_async_context(raw_client(small.bridge))
            deaf.write(b"".join(deaf.seal(clients.LIST_ENTITIES) for _ in range(300)))
        trickler = await stack.enter_async_context(raw_client(small.bridge))
        trickler.write(trickler.seal(PING) + b"\1\x10\0")
        for number in range(30):
            idler = await stack.enter_async_context(raw_client(small.bridge, None))
            idler.write(clients.opening(ZERO_KEY)[1][: number % 10])
            trickler.write(b"x")
            await small.turn_on(brightness=100 + number)
            assert (await small.bridge.usage()).sockets <= 10
        assert small.hub.link is link
        await small.reload()
        await small.turn_on(brightness=255)
        assert np.diff([shown.time_s for shown in small.strip.history]).max() < 0.1

        await small.wait(200)
        # They are the listener's, mDNS's and Home Assistant's.
        assert (await small.bridge.usage()).sockets == 3


async def test_replayed_handshakes_cannot_push_out_a_client_that_has_the_key(small):
    link = small.hub.link
    _, overheard = clients.opening(KEY)
    async with contextlib.AsyncExitStack() as stack:
        for _ in range(8):
            replay = await stack.enter_async_context(raw_client(small.bridge, None))
            replay.write(overheard)
            await small.wait(1.5)
        await small.turn_on()
    assert small.hub.link is link


BAD_PROFILES = [
    ({"pin": 6}, "pin: 6"),
    ({"pin": 34}, "pin: 34"),
    ({"pin": 1}, "pin: 1"),
    ({"pin": True}, "pin must be"),
    ({"pulses_ns": [0, 625, 625, 300]}, "pulses_ns must be 100 to 2500"),
    ({"pulses_ns": [310, 625, 625, 300]}, "pulses_ns"),
    ({"pulses_ns": [625, 300, 300, 625]}, "pulses_ns"),
    ({"reset_us": 10**9}, "reset_us must be"),
    ({"bit_ns": 1200, "reset_us": 300, "clock_pins": [7, 18]}, "pin: 7"),
    ({"bit_ns": 100, "clock_pins": [18, 19]}, "bit_ns must be"),
    ({"pixels": 2049}, "pixels must be 1 to 2048"),
    ({"pixels": 2048}, "no_memory"),
    ({"budget_ma": 59}, "budget: 60"),
    ({"budget_ma": float("nan")}, "not a JSON object"),
    ({"name": "x" * 65}, "name must be 1 to 64 bytes"),
    ({"zones": [[1, "a", 0, 9], [2, "b", 8, 9]]}, "zones overlap"),
    ({"zones": [[1, "a", 55, 6]]}, "count must be 1 to 5"),
    ({"zones": [[i + 9, "a", i, 1] for i in range(17)]}, "invalid: zones"),
    ({"extra": json.loads("[" * 900 + "]" * 900)}, "over 100 brackets"),
    ({"extra": json.loads("[" * 90 + "]" * 90), "pin": 6}, "pin: 6"),
]


async def test_the_bridge_checks_every_layout_itself(small):
    await small.turn_on(color_name="red")
    good = small.hub.layout(small.hub.chains.values())
    for changes, reason in BAD_PROFILES:
        line = json.dumps(json.loads(good.lines[0]) | changes)
        with pytest.raises(RefusedError, match=reason):
            await small.hub.link.send_layout(type(good)((line,), 0))
    for lines, reason in ((good.lines * 2, "pin: 4"), (good.lines * 9, "too_many_chains: 8")):
        with pytest.raises(RefusedError, match=reason):
            await small.hub.link.send_layout(type(good)(lines, 0))
    await small.wait(3)
    assert len(small.strip.history) == 1


async def test_layouts_in_a_row_are_slowed_down_to_spare_the_flash(rig):
    layout = rig.hub.layout(rig.hub.chains.values())
    results = [
        await asyncio.gather(rig.hub.link.send_layout(layout), return_exceptions=True)
        for _ in range(40)
    ]
    assert results[:29] == [[False]] * 29
    assert "too_often: 10" in [str(result) for (result,) in results]
    await rig.wait(10)
    await rig.hub.link.send_layout(layout)
