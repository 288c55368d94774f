"""DDP and E1.31. tests/end_to_end/test_multicast.py has the real E1.31 senders."""

import asyncio
import json
import socket

import numpy as np
import pytest
from ledfx_senders import DDPSender

from bridge_firmware.simulator.bridge import DDP_PORT, E131_PORT
from tests.support import packets
from tests.support.flows import edit
from tests.support.packets import ddp, e131
from tests.support.rig import PACKAGES, chain, colours, until

STREAM = "binary_sensor.shelf_stream"
RED, GREEN, BLUE = (255, 0, 0), (0, 255, 0), (0, 0, 255)
PICTURE = np.random.default_rng(1).integers(0, 256, (2000, 3))


@pytest.fixture
async def lit(set_up):
    rig = await set_up(chain(ddp_offset=0, universe=1))
    await rig.turn_on(color_name="blue")
    return rig


async def stream(rig, *datagrams, port=DDP_PORT):
    packets.send(rig.bridge.ports[port], *datagrams)
    await rig.wait(0.4)


def raw(pixels):
    return np.asarray(pixels, np.uint8).tobytes()


async def test_streams_are_off_until_they_are_enabled(rig):
    await rig.turn_on(color_name="blue")
    await stream(rig, ddp(RED * 60))
    await stream(rig, e131(RED * 60), port=E131_PORT)
    assert colours(rig.pixels) == {BLUE}
    await edit(rig, "streaming", ddp=True)
    await stream(rig, e131(RED * 60), port=E131_PORT)
    assert colours(rig.pixels) == {BLUE}
    await stream(rig, ddp(RED * 60))
    assert colours(rig.pixels) == {RED}


@pytest.mark.parametrize("part", PACKAGES)
async def test_ledfx_streams_to_every_part_and_the_limit_holds(set_up, part):
    rig = await set_up(chain(part, ddp_offset=0, budget_ma=1500))
    await rig.turn_on(brightness=1)
    sender = DDPSender(180, destination="127.0.0.1", port=rig.bridge.ports[DDP_PORT])
    sender.send(raw(PICTURE[:60] // 2))
    await rig.wait(0.4)
    assert np.array_equal(rig.pixels, PICTURE[:60] // 2 * (257 if part == "2020" else 1))
    sender.send(b"\xff" * 180)
    await rig.wait(0.4)
    assert 1450 < rig.strip.current_ma <= 1500
    sender.close()


async def test_ledfx_at_full_rate_gets_whole_frames_through_the_six_datagram_queue(set_up):
    rig = await set_up(chain(pixels=1024, ddp_offset=0))
    await rig.turn_on(color_name="blue")
    sender = DDPSender(3072, destination="127.0.0.1", port=rig.bridge.ports[DDP_PORT])
    sender.send(bytes(3072))  # Until its first push, it looks like a sender that never pushes.
    await rig.wait()
    rig.strip.history.clear()
    for level in range(1, 61):  # The board's clock paces these at 30 frames a second.
        sender.send(bytes([level]) * 3072)
        await rig.wait(1 / 30)
    await rig.wait()
    sender.close()
    assert [colours(s.pixels) for s in rig.strip.history] == [{(n,) * 3} for n in range(1, 61)]


async def test_a_flood_loses_frames_but_leaves_no_backlog(set_up):
    rig = await set_up(chain(pixels=1024, ddp_offset=0))
    await rig.turn_on(color_name="blue")
    sender = DDPSender(3072, destination="127.0.0.1", port=rig.bridge.ports[DDP_PORT])
    for level in range(200):
        sender.send(bytes([level]) * 3072)
        await asyncio.sleep(0.003)
    await rig.wait(0.3)
    sender.send(bytes(RED * 1024))
    await rig.wait(0.15)
    sender.close()
    assert colours(rig.pixels) == {RED}
    assert len(rig.strip.history) < 150


async def test_16_bit_ddp_reaches_the_2020_whole(set_up):
    rig = await set_up(chain("2020", ddp_offset=0))
    await rig.turn_on()
    picture = PICTURE[:60] * 256 + PICTURE[60:120]
    data = picture.astype(">u2").tobytes()
    await stream(rig, ddp(data[:101], push=False, kind=0x0C), ddp(data[101:], 101, kind=0x0C))
    assert np.array_equal(rig.pixels, picture)


@pytest.mark.parametrize(
    "habit",
    [
        pytest.param([ddp(raw(PICTURE[:60]), kind=1, push=False)], id="old LedFx, no push"),
        pytest.param([ddp(raw(PICTURE[:60]), flags=0x50, target=255)], id="timecode, to all"),
        pytest.param([ddp(raw(PICTURE[:100]))], id="more pixels than there are"),
        pytest.param(
            [
                ddp(raw(PICTURE[:60])[:100], 0, False, kind=0),
                ddp(raw(PICTURE[:60])[100:], 100, False, kind=0),
                ddp(b"", kind=0x80),
            ],
            id="xLights, a split pixel and a separate push",
        ),
        pytest.param([b"", b"\x41", ddp(raw(PICTURE[:60]))], id="after an empty datagram"),
    ],
)
async def test_the_habits_of_real_ddp_senders_work(lit, habit):
    await stream(lit, *habit)
    await stream(lit, *habit[-1:])
    assert np.array_equal(lit.pixels, PICTURE[:60])


async def test_chains_share_one_stream_that_need_not_start_at_0(set_up):
    rig = await set_up(chain(ddp_offset=3000), chain(name="Desk", pin=5, ddp_offset=3180))
    await rig.turn_on("all")
    await stream(rig, ddp(raw(PICTURE[:120]), 3000))
    shown = np.vstack([strip.pixels for strip in rig.bridge.strips.values()])
    assert np.array_equal(shown, PICTURE[:120])


async def test_xlights_discovery_is_answered(lit):
    loop = asyncio.get_running_loop()
    answers = {}
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as sock:
        sock.setblocking(False)
        sock.connect(("127.0.0.1", lit.bridge.ports[DDP_PORT]))
        for target in (251, 250):
            sock.send(ddp(b"", push=False, target=target, flags=0x42))
            answers |= json.loads((await loop.sock_recv(sock, 1500))[10:])
    assert answers["status"]["man"] == "Brighttek"
    assert answers["config"]["ports"] == [{"port": 4, "l": 60, "ss": 0}]


async def test_a_stream_shows_as_live_and_the_earlier_state_returns_when_it_dies(lit):
    await stream(lit, ddp(RED * 60))
    await until(lambda: lit.state(STREAM) == "on")
    await lit.wait(3)
    *_, started, ended = lit.strip.history
    assert (colours(started.pixels), colours(ended.pixels)) == ({RED}, {BLUE})
    assert ended.time_s - started.time_s == pytest.approx(2.5, abs=0.05)
    await until(lambda: lit.state(STREAM) == "off")


async def test_turning_the_light_off_wins_over_a_stream(lit):
    await stream(lit, ddp(RED * 60))
    await lit.turn_off()
    await stream(lit, ddp(RED * 60))
    assert (lit.state(), lit.pixels.any()) == ("off", False)
    await lit.turn_on()
    await stream(lit, ddp(RED * 60))
    assert colours(lit.pixels) == {RED}


@pytest.mark.parametrize(
    ("fields", "taken"),
    [
        ({"sequence": 51}, True),
        ({"sequence": 50}, False),
        ({"sequence": 31}, False),
        ({"sequence": 30}, True),
        ({"sequence": 51, "previewData": True}, False),
        ({"sequence": 51, "dmxStartCode": 0xDD}, False),
        ({"sequence": 51, "universe": 2}, False),
        ({"sender": 2, "priority": 99}, False),
        ({"sender": 2, "priority": 101}, True),
    ],
)
async def test_e131_keeps_to_the_standards_rules(lit, fields, taken):
    await stream(lit, e131(RED * 60, sequence=50), port=E131_PORT)
    await stream(lit, e131(GREEN * 60, **fields), port=E131_PORT)
    assert colours(lit.pixels) == {GREEN if taken else RED}


async def test_a_terminated_e131_stream_ends_at_once(lit):
    await stream(lit, e131(RED * 60), port=E131_PORT)
    await stream(lit, e131(RED * 60, sequence=1, streamTerminated=True), port=E131_PORT)
    assert colours(lit.pixels) == {BLUE}


async def test_each_multicast_group_is_joined_once_a_connection(set_up):
    rig = await set_up(chain(pixels=200, universe=7), chain(name="Desk", pin=5, universe=8))
    await rig.wait(2)
    await edit(rig, "further", reversed=True)
    groups = ["224.0.0.251", "239.255.0.7", "239.255.0.8"]
    assert sorted(rig.bridge.joined) == groups
    for up in (False, True):
        await rig.bridge.set_wifi(up)
        await rig.wait(2)
    assert sorted(rig.bridge.joined) == sorted(groups * 2)
