"""Discovery and real E1.31 senders, inside a network namespace that leads nowhere."""

import asyncio
import socket
import subprocess
import sys

import numpy as np
import pytest
import pytest_socket
import sacn
from ledfx_senders.e131 import ChannelLayout, E131Sender
from zeroconf import AddressResolverIPv4
from zeroconf.asyncio import AsyncServiceBrowser, AsyncServiceInfo, AsyncZeroconf

from bridge_firmware.simulator.bridge import E131_PORT, MDNS_PORT
from custom_components.brighttek.client import pairing
from custom_components.brighttek.client.address import Address
from custom_components.brighttek.const import Kind
from custom_components.brighttek.leds import profile
from tests.support.rig import KEY, ROOT, chain, colours, program, until

BRIDGE, HOST = "198.51.100.1", "198.51.100.2"
SERVICE = "_brighttek._tcp.local."
NETWORK = f"""
ip link set lo up
ip link add name near type veth peer name far
ip address add {BRIDGE}/24 dev near
ip address add {HOST}/24 dev near
ip link set near up
ip link set far up
ip route add 224.0.0.0/4 dev near
"""
PICTURE = np.random.default_rng(1).integers(0, 256, (400, 3), np.uint8)


@pytest.mark.slow
def test_in_a_network_namespace():
    tests = [sys.executable, "-m", "pytest", "-m", "namespace", "--show-capture=no", __file__]
    command = [program("unshare"), "--map-root-user", "--net", "sh", "-ec", NETWORK + 'exec "$@"']
    done = subprocess.run([*command, "sh", *tests], cwd=ROOT, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr


@pytest.fixture
async def bridge(start_bridge):
    assert {name for _, name in socket.if_nameindex()} >= {"near", "far"}, "not in the namespace"
    pytest_socket.socket_allow_hosts(["127.0.0.1", BRIDGE])
    shelf = chain(pixels=400, universe=7)
    ports = {MDNS_PORT: MDNS_PORT, E131_PORT: E131_PORT}
    bridge = await start_bridge(shelf, address=BRIDGE, ports=ports)
    async with pairing.connected(None, Address(BRIDGE, bridge.port), KEY, None) as link:
        await link.send_layout(profile.layout([shelf], 0, 25))
        link.command(Kind.LIGHT.key(shelf.id), {"state": True, "rgb": (0, 0, 1)})
        await link.act("sync")
    await bridge.advance(5)  # Its announcements end, so only a query can find it.
    return bridge


@pytest.mark.namespace
async def test_zeroconf_finds_the_bridge_and_resolves_its_name(bridge):
    found = []
    async with AsyncZeroconf(interfaces=[HOST]) as resolver:
        handlers = [lambda name, **_: found.append(name)]
        async with AsyncServiceBrowser(resolver.zeroconf, SERVICE, handlers):
            await until(lambda: found)
        info = AsyncServiceInfo(SERVICE, found[0])
        assert await info.async_request(resolver.zeroconf, 5000)
    assert (found[0], info.server) == (f"brighttek-000001.{SERVICE}", "brighttek-000001.local.")
    assert (info.parsed_addresses(), info.port) == ([BRIDGE], 6053)
    assert info.decoded_properties == {"mac": bridge.options.mac}

    async with AsyncZeroconf(interfaces=[HOST]) as resolver:
        name = AddressResolverIPv4("brighttek-000001.local.")
        assert await name.async_request(resolver.zeroconf, 10_000)
    assert name.parsed_addresses() == [BRIDGE]


@pytest.mark.namespace
@pytest.mark.parametrize("multicast", [False, True])
async def test_sacn_streams_three_universes_and_ends_the_stream(bridge, multicast):
    sender = sacn.sACNsender(bind_address=HOST, bind_port=0)
    sender.manual_flush = True  # A flush then sends a sync packet too.
    sender.start()
    try:
        for i, universe in enumerate((7, 8, 9)):
            sender.activate_output(universe)
            sender[universe].destination, sender[universe].multicast = BRIDGE, multicast
            sender[universe].dmx_data = tuple(PICTURE.tobytes()[510 * i : 510 * (i + 1)])
        sender.flush()
        history = bridge.strips[4].history
        await until(lambda: any(np.array_equal(shown.pixels, PICTURE) for shown in history))
        for universe in (7, 8, 9):
            # This sends three packets, and the board queues only six.
            sender.deactivate_output(universe)
            await bridge.advance(0.1)
    finally:
        await asyncio.to_thread(sender.stop)
    assert colours(bridge.strips[4].pixels) == {(0, 0, 255)}


@pytest.mark.namespace
@pytest.mark.parametrize("destination", [BRIDGE, "multicast"])
async def test_ledfx_streams_whole_frames_by_e131(bridge, destination):
    sender = E131Sender(ChannelLayout(1200, 7), destination=destination, source_name="LedFx")
    # If the sender seemed to stall, the bridge would rightly show what it has of a frame.
    async with bridge.held():
        for shift in range(20):
            sender.send(np.roll(PICTURE, shift, axis=0))
            await bridge.advance(0.04)
        await bridge.advance(0.1)
    shown = [shown.pixels for shown in bridge.strips[4].history][-19:]
    sender.close()
    assert np.array_equal(shown, [np.roll(PICTURE, shift, axis=0) for shift in range(1, 20)])
