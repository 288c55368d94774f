"""A stream and its light: waking, dimming, and the reason why packets are not shown."""

import numpy as np
import pytest

from bridge_firmware.simulator.bridge import ARTNET_PORT, DDP_PORT, E131_PORT, WLED_PORT
from custom_components.brighttek import const
from custom_components.brighttek.leds import profile
from tests.support import packets
from tests.support.firmware import micropython
from tests.support.flows import TEXTS, chain_flow, edit
from tests.support.packets import art_dmx, ddp, e131
from tests.support.rig import chain, colours

STREAM, LEFT = "binary_sensor.shelf_stream", "light.shelf_left"
RED, GREEN, BLUE, DARK = (255, 0, 0), (0, 255, 0), (0, 0, 255), (0, 0, 0)
ALL_RED = ddp(RED * 60)


async def stream(rig, *datagrams, port=DDP_PORT, seconds=0.4):
    packets.send(rig.bridge.ports[port], *datagrams)
    await rig.wait(seconds)
    await rig.sync()


async def silence(rig, seconds=3):
    await stream(rig, seconds=seconds)


async def reason_for(rig, *datagrams, port=DDP_PORT):
    await stream(rig, *datagrams, port=port, seconds=1.3)
    return rig.attributes(STREAM).get("reason")


async def test_a_stream_wakes_a_light_and_leaves_it_as_it_was(set_up):
    rig = await set_up(chain(ddp_offset=0, stream_wakes=True, zones=[("Left", 0, 9)]))
    await rig.turn_on(color_name="blue")
    await rig.turn_on(LEFT, color_name="lime")
    await rig.turn_off()
    await stream(rig, ALL_RED)
    assert (rig.state(), rig.state(STREAM), colours(rig.pixels)) == ("on", "on", {RED})
    await rig.turn_off(LEFT)  # That zone is off already.
    assert colours(rig.pixels) == {RED}
    await silence(rig)
    assert (rig.state(), rig.state(STREAM), colours(rig.pixels)) == ("off", "off", {DARK})
    await rig.turn_on()
    assert colours(rig.pixels) == {BLUE, GREEN}


async def test_waking_is_not_saved_and_switches_the_supply(set_up):
    rig = await set_up(chain(wled_offset=0, stream_wakes=True, power_pin=21))
    await rig.turn_on(color_name="blue")
    await rig.turn_off()
    await rig.wait(11)
    await stream(rig, b"\2\xff" + bytes(RED * 60), port=WLED_PORT)
    assert colours(rig.pixels) == {RED}
    # This gives the bridge something to save.
    await rig.call("number.set_value", "number.shelf_effect_speed", value=9)
    await rig.wait(9)
    assert (rig.state(), colours(rig.pixels)) == ("on", {RED})
    await rig.power_cycle()
    assert (rig.state(), float(rig.state("number.shelf_effect_speed"))) == ("off", 9)


async def test_turning_off_wins_until_that_stream_ends(set_up):
    rig = await set_up(chain(ddp_offset=0, stream_wakes=True))
    for is_on_before in (False, True):
        if is_on_before:
            await rig.turn_on()
        await stream(rig, ALL_RED)
        assert colours(rig.pixels) == {RED}
        await rig.turn_off()
        for _ in range(3):
            assert await reason_for(rig, ALL_RED) == "turned_off"
            assert (rig.state(), colours(rig.pixels)) == ("off", {DARK})
        await silence(rig)
    assert await reason_for(rig, ALL_RED) is None
    assert (rig.state(), colours(rig.pixels)) == ("on", {RED})


async def test_a_woken_light_that_is_turned_on_stays_on(set_up):
    rig = await set_up(chain(ddp_offset=0, stream_wakes=True, stream_dims=True))
    await stream(rig, ALL_RED)
    await rig.turn_on(color_name="blue")
    assert colours(rig.pixels) == {RED}
    await silence(rig)
    assert (rig.state(), colours(rig.pixels)) == ("on", {BLUE})


async def test_dimming_a_woken_light_lasts_as_long_as_the_stream(set_up):
    zones = [("Left", 0, 9)]
    rig = await set_up(chain(ddp_offset=0, stream_wakes=True, stream_dims=True, zones=zones))
    await stream(rig, ALL_RED)
    await rig.turn_on("all", brightness=128)
    assert rig.attributes()["brightness"] == 128
    assert 40 < rig.pixels[:, 0].mean() < 60
    await silence(rig)
    assert (rig.state(), rig.state(LEFT), colours(rig.pixels)) == ("off", "off", {DARK})
    await stream(rig, ALL_RED)
    assert colours(rig.pixels) == {RED}
    await rig.turn_off("all")
    assert (rig.state(), rig.state(LEFT), colours(rig.pixels)) == ("off", "off", {DARK})


async def test_the_light_dims_a_still_stream_given_the_setting(set_up):
    rig = await set_up(chain(wled_offset=0, dither=False))
    picture = np.random.default_rng(4).integers(0, 256, (60, 3), np.uint8)
    still = b"\2\xff" + picture.tobytes()
    await rig.turn_on(brightness=128)
    await stream(rig, still, port=WLED_PORT)
    assert np.array_equal(rig.pixels, picture)
    await edit(rig, "streaming", stream_dims=True)
    await stream(rig, still, port=WLED_PORT)
    assert np.allclose(rig.pixels, picture * 0.2, atol=1.5)
    rig.strip.history.clear()
    await rig.turn_on(brightness=255, transition=1)
    await rig.wait(1)
    sums = [each.pixels.sum() for each in rig.strip.history]
    assert len(sums) > 20
    assert sums == sorted(sums)
    assert np.array_equal(rig.pixels, picture)


async def test_every_step_of_the_slider_dims_a_stream_that_the_budget_limits(set_up):
    rig = await set_up(chain(ddp_offset=0, stream_dims=True, span_budget=True, budget_ma=500))
    drawn = []
    for percent in (30, 50, 80, 100):
        await rig.turn_on(brightness_pct=percent)
        await stream(rig, ddp(b"\xff" * 180))
        drawn.append(rig.strip.current_ma)
    assert all(np.diff(drawn) > 10)
    assert 450 < drawn[-1] <= 500


async def test_the_sensor_says_why_packets_are_not_shown(set_up):
    rig = await set_up(chain(ddp_offset=0, universe=1, artnet_universe=0, wled_offset=9))
    assert await reason_for(rig, ALL_RED) == "light_off"
    await rig.turn_on(color_name="blue")
    for port, packet, reason in (
        (DDP_PORT, ddp(RED * 60, 180), "outside"),
        (DDP_PORT, ddp(RED * 60, kind=0x13), "unsupported"),
        (DDP_PORT, bytes(RED * 60), "malformed"),
        (E131_PORT, e131(RED * 60, 2), "outside"),
        (E131_PORT, e131(RED * 60, previewData=True), "preview"),
        (E131_PORT, e131(RED * 60, dmxStartCode=0xDD), "unsupported"),
        (ARTNET_PORT, art_dmx(RED * 60, 1), "outside"),
        (ARTNET_PORT, ALL_RED, "malformed"),
        (WLED_PORT, b"\1\1\x08\xff\0\0", "outside"),
        (WLED_PORT, b"\6\1\0\0", "unsupported"),
    ):
        await rig.wait(0.3)
        assert await reason_for(rig, packet, port=port) == reason
        assert (rig.state(STREAM), colours(rig.pixels)) == ("off", {BLUE})
    await silence(rig, 5)
    assert "reason" not in rig.attributes(STREAM)

    first = e131(RED * 60, sequence=5)
    assert await reason_for(rig, first, e131(GREEN, sender=2), port=E131_PORT) == "other_sender"
    lower = e131(GREEN, sender=2, priority=9)
    assert await reason_for(rig, lower, port=E131_PORT) == "lower_priority"
    await silence(rig, 5)
    assert await reason_for(rig, first, port=E131_PORT) is None
    await rig.wait(0.3)
    assert await reason_for(rig, first, port=E131_PORT) == "out_of_order"
    assert await reason_for(rig, ALL_RED, ddp(RED * 60, 180)) is None


async def test_packets_for_another_chain_are_no_reason_and_reasons_come_slowly(set_up):
    rig = await set_up(chain(ddp_offset=0), chain(name="Desk", pin=5, ddp_offset=180))
    await rig.turn_on("all")
    assert await reason_for(rig, ddp(RED * 60, 180)) is None
    changes = []
    stop = rig.hub.listen(const.Kind.STREAM_REASON.key(4), lambda: changes.append(1))
    for _ in range(20):
        for packet in (b"?", ddp(RED, 999), ddp(RED, kind=0x13)):
            await stream(rig, packet, seconds=0.05)
    stop()
    assert len(changes) in (1, 2)


def test_every_reason_is_translated():
    texts = TEXTS["entity"]["binary_sensor"]["streaming"]["state_attributes"]["reason"]["state"]
    assert set(texts) == {*const.STREAM_REASONS.values(), "other"}


def test_a_chain_from_before_these_settings_keeps_its_profile():
    stored = profile.profile(chain(ddp_offset=0, universe=1), 25)
    assert "stream" not in stored
    assert not {"stream_wakes", "universe_size"} & set(stored["source"])


async def test_only_newly_enabled_streaming_wakes_by_default(set_up):
    rig = await set_up(chain(), chain(name="Desk", pin=5, ddp_offset=0))
    before = rig.hub.chains
    await edit(rig, "streaming")
    await edit(rig, "streaming", "Desk")
    assert rig.hub.chains == before
    flow = await (await chain_flow(rig, "Shelf")).pick("streaming")
    await flow.submit(e131=True, start_channel=511)
    assert flow.errors == {"start_channel": "A universe of this size ends at channel 510."}
    await flow.submit(ddp=True, universe_size="512", stream_wakes=None, stream_dims=None)
    await flow.pick("save")
    await rig.reconnected()
    await rig.turn_off("all")
    await stream(rig, ALL_RED)
    assert (rig.state(), rig.state("light.desk")) == ("on", "off")


@pytest.mark.parametrize(
    ("zone_count", "settings"),
    [
        (4, {"pixels": 1024}),
        (0, {"pixels": 300, "universe": 1, "artnet_universe": 0, "wled_offset": 0}),
    ],
)
async def test_a_plain_esp32_has_room_for_a_waking_stream_and_an_edit(set_up, zone_count, settings):
    zones = [(f"Zone {i}", 50 * i, 50 * i + 49) for i in range(zone_count)]
    settings = settings | {"ddp_offset": 0}
    shelf = chain(zones=zones, stream_wakes=True, span_budget=True, output="auto", **settings)
    rig = await set_up(shelf, chip="esp32", micropython=micropython(32))
    await rig.turn_on(effect="Fire")
    await edit(rig, "further", reversed=True)
    await rig.turn_off()
    await stream(rig, ddp((0, 0, 0, 1) * 300, kind=0x1B))
    assert (rig.state(), colours(rig.pixels[-300:])) == ("on", {(1, 1, 1)})


async def test_rare_packets_do_not_break_the_2020s_signal(set_up):
    mirror = chain("2020", ddp_offset=0, stream_wakes=True, stream_dims=True)
    rig = await set_up(mirror, micropython=micropython(32))
    await stream(rig, ddp((0, 0, 0, 9) * 60, kind=0x1B), ddp(b"", 0, False, target=250, flags=0x42))
    assert colours(rig.pixels) == {(9 * 257,) * 3}
    assert rig.strip.violations == []
