"""What each protocol can carry: DDP's types, DMX universes, Art-Net and WLED's formats."""

import asyncio
import contextlib
import socket
import struct

import numpy as np
import pytest
from ledfx_senders import ArtNetSender, UDPRealtimeSender

from bridge_firmware.simulator.bridge import ARTNET_PORT, DDP_PORT, E131_PORT, WLED_PORT
from tests.support import packets
from tests.support.clients import connected
from tests.support.flows import edit
from tests.support.packets import ART_POLL, ART_SYNC, art_dmx, artnet, ddp, e131
from tests.support.rig import chain, colours

RED, GREEN, BLUE = (255, 0, 0), (0, 255, 0), (0, 0, 255)
PICTURE = np.random.default_rng(2).integers(0, 256, (600, 3), np.uint8)


async def lit(set_up, *arguments, **settings):
    rig = await set_up(chain(*arguments, **settings))
    await rig.turn_on(color_name="blue")
    return rig


async def stream(rig, port, *datagrams, **origin):
    packets.send(rig.bridge.ports[port], *datagrams, **origin)
    await rig.wait(0.3)


async def test_ddp_takes_rgb_however_it_is_labelled(set_up):
    rig = await lit(set_up, ddp_offset=0)
    hyperion, hyperhdr, openrgb, xlights = 0x8B, 0x0B, 0x01, 0x00
    for i, kind in enumerate((hyperion, hyperhdr, openrgb, xlights, 0x03, 0x08, 0x0A, 0x0D, 0xFF)):
        await stream(rig, DDP_PORT, ddp(PICTURE[i : i + 60].tobytes(), kind=kind))
        assert np.array_equal(rig.pixels, PICTURE[i : i + 60]), hex(kind)


async def test_ddp_mixes_white_in_even_where_a_packet_splits_a_pixel(set_up):
    rig = await lit(set_up, "2020", ddp_offset=8)
    picture = np.random.default_rng(3).integers(0, 40_000, (60, 4))
    for kind, values, scale in (
        (0x1B, (picture >> 8).astype("u1"), 257),
        (0x9B, (picture >> 9).astype("u1"), 257),
        (0x1C, picture.astype(">u2"), 1),
    ):
        data = b"\xff" * 8 + values.tobytes() + b"\xff" * 8
        await stream(
            rig, DDP_PORT, ddp(data[:103], 0, False, kind), ddp(data[103:], 103, True, kind)
        )
        wide = values.astype(int) * scale
        assert np.array_equal(rig.pixels, np.minimum(wide[:, :3] + wide[:, 3:], 65535))


async def test_e131_with_512_channels_a_universe_is_red_to_the_end(set_up):
    rig = await lit(set_up, pixels=200, universe=1, universe_size=512)
    data = RED * 200
    await stream(rig, E131_PORT, e131(data[:512]), e131(data[512:], 2))
    assert colours(rig.pixels) == {RED}


async def test_an_e131_chain_can_start_at_channel_31(set_up):
    rig = await lit(set_up, pixels=165, universe=1, start_channel=31)
    data = b"\xff" * 30 + PICTURE[:165].tobytes()
    await stream(rig, E131_PORT, e131(data[:510] + b"\xff\xff"), e131(data[510:], 2))
    assert np.array_equal(rig.pixels, PICTURE[:165])
    assert "239.255.0.2" in rig.bridge.joined


@pytest.mark.parametrize(("size", "channel"), [(510, 1), (512, 31)])
async def test_ledfx_streams_by_artnet(set_up, size, channel):
    rig = await lit(
        set_up, pixels=400, artnet_universe=255, universe_size=size, start_channel=channel
    )
    sender = ArtNetSender(
        destination="127.0.0.1",
        port=rig.bridge.ports[ARTNET_PORT],
        broadcast=False,
        universe=255,
        packet_size=size,
        even_packet_size=True,
        dmx_start_address=channel,
        pixel_count=400,
        pixels_per_device=0,
        pre_amble=b"",
        post_amble=b"",
        rgb_order="RGB",
        white_mode="None",
    )
    for first in range(3):
        sender.send(PICTURE[first : first + 400])
        await rig.wait(0.3)
        assert np.array_equal(rig.pixels, PICTURE[first : first + 400])
    sender.close(blackout=False)
    await rig.wait(4)  # A sender of a still picture pauses this long.
    assert np.array_equal(rig.pixels, PICTURE[2:402])
    await rig.wait(1.2)
    assert colours(rig.pixels) == {BLUE}


async def test_artnet_waits_for_its_senders_sync_until_there_is_none_for_4_s(set_up):
    rig = await lit(set_up, artnet_universe=0)
    await stream(rig, ARTNET_PORT, art_dmx(RED * 60), ART_SYNC)
    await stream(rig, ARTNET_PORT, art_dmx(GREEN * 60))
    await stream(rig, ARTNET_PORT, ART_SYNC, source="127.0.0.2")
    assert colours(rig.pixels) == {RED}
    await stream(rig, ARTNET_PORT, ART_SYNC)
    assert colours(rig.pixels) == {GREEN}
    await rig.wait(3.8)
    await stream(rig, ARTNET_PORT, art_dmx(RED * 60))
    assert colours(rig.pixels) == {RED}


async def test_artnet_drops_late_packets_and_a_second_sender(set_up):
    rig = await lit(set_up, artnet_universe=0)
    await stream(rig, ARTNET_PORT, art_dmx(RED * 60, 0, 9), art_dmx(GREEN * 60, 0, 8))
    await stream(rig, ARTNET_PORT, art_dmx(GREEN * 60, 0, 10), source="127.0.0.2")
    assert colours(rig.pixels) == {RED}
    # Some senders never count their packets up.
    await stream(rig, ARTNET_PORT, art_dmx(GREEN * 60, 0, 9))
    assert colours(rig.pixels) == {GREEN}


async def test_a_poll_is_answered_with_every_universe(set_up):
    rig = await lit(set_up, pixels=1024, name="Shelf", artnet_universe=0x12E)
    port = rig.bridge.ports[ARTNET_PORT]

    async def poll(packet, count):
        sock.sendto(packet, ("127.0.0.1", port))
        loop = asyncio.get_running_loop()
        replies = [await loop.sock_recv(sock, 1500) for _ in range(count)]
        await rig.wait()
        with pytest.raises(BlockingIOError):
            sock.recv(1500)
        return replies

    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as sock:
        sock.setblocking(False)
        # No other test has this address.
        sock.bind((f"127.64.{port >> 8}.{port & 255}", ARTNET_PORT))
        replies = await poll(ART_POLL[:12], 3)
        assert await poll(artnet(0x2000, struct.pack(">BBHH", 0x20, 0, 0x200, 0x134)), 1) == [
            replies[2]
        ]
    universes = [r[18] << 8 | r[19] << 4 | low for r in replies for low in r[190 : 190 + r[173]]]
    assert universes == list(range(0x12E, 0x135))
    assert [(len(r), r[211]) for r in replies] == [(239, 1), (239, 2), (239, 3)]
    first = replies[0]
    assert first[:16] == b"Art-Net\0\0\x21\x7f\0\0\x01\x36\x19"
    assert first[44:108].rstrip(b"\0") == b"Brighttek Shelf"
    assert first[174:178] == b"\x80\x80\0\0"
    assert first[201:207].hex() == rig.hub.mac.replace(":", "")


async def test_ledfx_streams_in_each_of_wleds_formats_that_it_has(set_up):
    rig = await lit(set_up, pixels=595, wled_offset=5)
    for i, (kind, count) in enumerate(
        (("WARLS", 255), ("DRGB", 490), ("DRGBW", 367), ("DNRGB", 600))
    ):
        picture = np.roll(PICTURE, i, 0)[:count]
        sender = UDPRealtimeSender(
            destination="127.0.0.1",
            port=rig.bridge.ports[WLED_PORT],
            pixel_count=count,
            packet_type=kind,
            timeout=2,
            minimise_traffic=False,
        )
        sender.send(picture, now=0)
        await rig.wait(0.3)
        sender.close()
        assert np.array_equal(rig.pixels[: count - 5], picture[5:]), kind
    rig.strip.history.clear()
    halves = b"\4\1\0\0" + bytes(RED * 489), b"\4\1\1\xe9" + bytes(RED * 111)
    await stream(rig, WLED_PORT, *halves)
    assert [colours(each.pixels) for each in rig.strip.history] == [{RED}]
    await stream(rig, WLED_PORT, b"\5\1\0\7" + bytes((250, 2, 3, 10)))
    assert rig.pixels[1:4].tolist() == [list(RED), [255, 12, 13], list(RED)]


async def test_wleds_second_byte_says_when_the_stream_ends(set_up):
    rig = await lit(set_up, wled_offset=0)
    await stream(rig, WLED_PORT, b"\2\1" + bytes(RED * 60))
    assert colours(rig.pixels) == {RED}
    await rig.wait(1)
    assert colours(rig.pixels) == {BLUE}
    await stream(rig, WLED_PORT, b"\2\xff" + bytes(RED * 60))
    await rig.wait(6)
    assert colours(rig.pixels) == {RED}
    await stream(rig, WLED_PORT, b"\2\0")
    assert colours(rig.pixels) == {BLUE}


async def test_artnet_and_wled_are_off_until_enabled_and_then_limited(set_up):
    rig = await lit(set_up, ddp_offset=0, budget_ma=500)
    white = {ARTNET_PORT: art_dmx(b"\xff" * 180), WLED_PORT: b"\3\1" + b"\xff" * 240}
    for port, packet in white.items():
        await stream(rig, port, packet)
        assert not rig.pixels[:, 0].any()
    await edit(rig, "streaming", ddp=False, artnet=True, wled=True)
    for port, packet in white.items():
        await stream(rig, port, packet)
        assert rig.pixels.all()
        assert 450 < rig.strip.current_ma <= 500
        await stream(rig, WLED_PORT, b"\2\0")


async def test_clients_still_get_in_with_every_protocol_on(set_up):
    rig = await set_up(chain(ddp_offset=0, universe=1, artnet_universe=0, wled_offset=0))
    async with contextlib.AsyncExitStack() as stack:
        for _ in range(5):
            stack.enter_context(socket.create_connection(("127.0.0.1", rig.bridge.port)))
        await rig.wait(0.5)
        for _ in range(5):
            await (await stack.enter_async_context(connected(rig.bridge))).status()
    await rig.reconnected()  # The newcomers have pushed Home Assistant out, and it comes back.
