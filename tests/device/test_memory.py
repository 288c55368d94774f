"""What fits on each board, and that nothing takes the memory that the network needs.

The fixture fails every test in which the network ran out of it.
"""

import asyncio
import contextlib
import json

import numpy as np
import pytest

from bridge_firmware import build
from bridge_firmware.simulator.bridge import DDP_PORT
from custom_components.brighttek.client import BridgeError, RefusedError, bundle
from custom_components.brighttek.leds import profile
from tests.support import packets
from tests.support.boards import MARGIN_BYTES, NARROW, SMALL, table
from tests.support.clients import connected
from tests.support.firmware import patched, released_1_1, run_script, stored_layout
from tests.support.flows import chain_flow, edit
from tests.support.rig import chain, colours, until

pytestmark = pytest.mark.slow
ESP32_PINS = (4, 5, 13, 14, 18, 19)
FAMILIES = {
    "ESP32": ["ESP32", "ESP32-PICO-D4", "ESP32-PICO-V3-02", "ESP32-D2WD", "ESP32-UNICORE"],
    "ESP32S2": ["ESP32S2", "ESP32-S2", "ESP32-S2FN4R2"],
    "ESP32S3": ["ESP32S3", "ESP32-S3", "ESP32-S3-FN8", "ESP32-S3-PICO-1-N8R2"],
    "ESP32C3": ["ESP32C3", "ESP32-C3FH4"],
    "ESP32C6": ["ESP32C6"],
    "ESP32P4": ["ESP32P4"],
}


def test_the_base_imports_keep_at_most_67_5_kb(tmp_path, figure):
    result = run_script(tmp_path, "imports.py", [], 32)
    assert result["is_whole"]
    assert result["bytes"] <= 67_500
    figure(f"Base imports on 32-bit MicroPython: {result['bytes']} bytes")


def test_each_official_build_is_known_by_its_family(tmp_path):
    builds = [f"Some board with {name}" for names in FAMILIES.values() for name in names]
    expected = [family for family, names in FAMILIES.items() for _ in names]
    assert run_script(tmp_path, "imports.py", builds, 32)["chips"] == expected


async def test_a_plain_esp32_runs_1024_pixels_four_zones_effects_ddp_and_two_clients(
    set_up, figure
):
    zones = [(f"Zone {i}", 200 * i, 200 * i + 199) for i in range(4)]
    rig = await set_up(chain(pixels=1024, zones=zones, budget_ma=5000, ddp_offset=0), **SMALL)
    boot = rig.hub.link
    async with connected(rig.bridge) as second:
        await second.subscribe(lambda key, state: None)
        await rig.turn_on(effect="Fire", transition=1)
        for i, effect in enumerate(["Rainbow", "Ocean", "Candle", "Twinkle"]):
            await rig.turn_on(f"light.shelf_zone_{i}", effect=effect, transition=1)
        await rig.wait(8)
        frame_rate = rig.strip.frame_rate
        assert rig.pixels[:600].any(axis=1).all()
        await rig.call("brighttek.show_signal", name="Bell", color="red", pixels=1023, duration=1)
        assert colours(rig.pixels[-1:, 1:]) == {(0, 0)} != colours(rig.pixels[-1:, :2])
        await rig.wait(1)
        usage = await rig.bridge.usage()
        frame = [packets.ddp(b"\0\0\x08" * 480, 1440 * i) for i in range(3)]
        packets.send(rig.bridge.ports[DDP_PORT], *frame * 4)
        await until(lambda: colours(rig.pixels) == {(0, 0, 8)})
        await second.status()
    assert rig.hub.link is boot
    figure(f"A plain ESP32 with 1024 pixels and five effects: {frame_rate:.0f} fps, {usage}")
    assert frame_rate > 15  # The effects are bytecode, and the zones draw over the chain's.

    await rig.power_cycle()
    assert rig.attributes("light.shelf_zone_1")["effect"] == "Ocean"
    await edit(rig, "further", reversed=True)
    assert rig.pixels[-600:].any(axis=1).all()


async def test_a_plain_esp32_runs_wipes_and_signals_on_600_pixels(set_up, figure):
    zones = [("Left", 0, 99), ("Right", 500, 599)]
    rig = await set_up(chain(pixels=600, zones=zones, budget_ma=3000), **SMALL)
    await rig.turn_on(effect="Rainbow")
    for i in range(8):
        await rig.send("brighttek.show_signal", name=f"Signal {i}", color="red", pixels=i)
    await rig.send("brighttek.wipe", to="off", duration=20)
    await rig.wait(6)
    assert rig.strip.frame_rate > 30
    figure(f"A plain ESP32 with 600 pixels, a wipe and 8 signals: {await rig.bridge.usage()}")
    assert rig.pixels[:8, 0].all()
    assert not rig.pixels[8:100].any()
    assert rig.pixels[500:].any(axis=1).all()


async def test_two_short_chains_on_automatic_get_a_signal_a_wipe_and_then_a_formula(set_up):
    chains = [chain(pixels=30, output="auto"), chain(pixels=30, name="Desk", pin=5, output="auto")]
    rig = await set_up(*chains, **SMALL)
    await rig.call("brighttek.show_signal", name="Bell", color="red", pixels=0)
    await rig.call("brighttek.wipe", to="on", color_name="blue", duration=0.1)
    assert colours(rig.pixels) == {(255, 0, 0), (0, 0, 255)}
    await rig.turn_on(effect="Clouds")
    assert (rig.attributes()["effect"], len(colours(rig.pixels)) > 5) == ("Clouds", True)
    assert rig.bridge.low_water_bytes >= MARGIN_BYTES


async def test_the_bridge_itself_refuses_what_its_row_does_not_list(set_up):
    rig = await set_up(chain(pixels=1200), **SMALL)
    await rig.turn_on(color_name="red")
    wipe = {"light": 4, "on": False, "direction": "forward", "duration_ms": 100}
    painted = [4, True, False, False, 9, [0, 0, 9], 2700, False, "Pixels", "Ice", 50, 50, "fade"]
    for feature, action, request in (
        ("painting", "set_pixels", {"light": 4, "runs": "AAAAAf8AAA=="}),
        ("painting", "set_state", {"light": 4, "lights": [painted]}),
        ("wipes", "wipe", wipe),
        ("formulas", "load_own", {"name": "Mine", "code": "AAAA", "palette": "Ice"}),
        ("palettes", "load_own", {"name": "Mine", "colours": "AAAAAAAA"}),
    ):
        with pytest.raises(RefusedError, match=f"not_listed: {feature}"):
            await rig.hub.link.act(action, request)
    await rig.hub.command(4 << 4, effect="Pixels")
    await rig.wait()
    assert (colours(rig.pixels), rig.attributes()["effect"]) == ({(255, 0, 0)}, "off")


@pytest.mark.parametrize("chip", ["esp32", "esp32c3", "esp32s3"])
async def test_a_board_takes_the_most_pixels_in_its_table_and_not_one_more(set_up, chip):
    half = max(row.pixels for row in table()[chip]) // 2
    desk = chain(pixels=half, name="Desk", pin=5)
    rig = await set_up(chain(), desk, chip=chip, **NARROW)
    with pytest.raises(RefusedError, match=r"no_memory: 12$"):
        await rig.hub.link.send_layout(rig.hub.layout([chain(pixels=half + 1), desk]))
    await edit(rig, "basics", pixels=half)
    async with connected(rig.bridge) as second, connected(rig.bridge) as third:
        await rig.turn_on(effect="Fire", transition=1)
        await rig.wait(8)
        assert (await second.status()).faults == (await third.status()).faults == []
    await rig.turn_on(effect="Gradient")
    if chip == "esp32":
        await bundle.send(rig.hub.link, build.firmware("x86"), lambda share: None)
        await rig.reconnected(rig.hub.status.boot)
    assert (rig.attributes()["effect"], rig.issues) == ("Gradient", {})
    assert rig.bridge.low_water_bytes >= MARGIN_BYTES


async def test_what_ran_earlier_does_not_stand_in_the_way_of_the_longest_chain(set_up):
    rig = await set_up(chain(pixels=300), **SMALL)
    await rig.call("brighttek.set_gradient", colors=["red", "blue"])
    await rig.turn_on(effect="Clouds")
    zones = [(f"Zone {i}", 200 * i, 200 * i + 199) for i in range(4)]
    longest = chain(pixels=1024, zones=zones, ddp_offset=0, span_budget=True)
    boot, subentry = rig.hub.status.boot, next(iter(rig.entry.subentries.values()))
    rig.hass.config_entries.async_update_subentry(rig.entry, subentry, data=longest.to_dict())
    await rig.reconnected(boot)
    await rig.turn_on("light.shelf_zone_0", color_name="red")
    assert (colours(rig.pixels[:200]), rig.issues) == ({(255, 0, 0)}, {})
    assert rig.bridge.low_water_bytes >= MARGIN_BYTES


@pytest.mark.parametrize(("pixels", "cuts"), [(800, False), (1024, True)])
async def test_a_row_without_cross_fades_cuts_between_pictures_and_still_fades(
    set_up, pixels, cuts
):
    rig = await set_up(chain(pixels=pixels, dither=False), **SMALL)
    await rig.turn_on(color_name="red")
    await rig.turn_on(effect="Gradient", transition=20)
    await rig.wait(1)
    assert bool(rig.pixels[-1, 2] > 100) is cuts  # The gradient ends in blue.
    before = rig.pixels[0, 0]
    await rig.turn_off(transition=20)
    await rig.wait(2)
    assert 0 < rig.pixels[0, 0] < before


async def test_1024_pixels_can_be_painted_on_a_plain_esp32(set_up):
    rig = await set_up(chain(pixels=1024), **SMALL)
    await rig.call("brighttek.set_gradient", colors=["red", "lime", "blue"])
    painted = rig.pixels
    await rig.wait(12)
    await rig.power_cycle()
    await rig.wait(2)
    assert np.array_equal(rig.pixels, painted)


@pytest.mark.parametrize(
    ("chip", "pixels"), [("esp32-psram", 2000), ("esp32s2-psram", 300), ("esp32s3", 300)]
)
async def test_the_2020_runs_on_an_s3_or_with_psram(set_up, chip, pixels):
    rig = await set_up(chain("2020", pixels, clock_pins=(2, 18)), chip=chip, **NARROW)
    assert rig.issues == {}
    await rig.turn_on(effect="Rainbow")
    await asyncio.gather(rig.wait(10), rig.sync())
    assert len(colours(rig.pixels)) > 0.95 * pixels
    assert rig.strip.frame_rate > 8


@pytest.mark.parametrize("chip", ["esp32", "esp32c3"])
async def test_the_dialog_says_beforehand_that_a_small_board_cannot_run_the_2020(set_up, chip):
    rig = await set_up(chip=chip, **NARROW)
    flow = await chain_flow(rig)
    assert "The 2020 needs" in flow.description
    await flow.submit(name="Mirror", part_number="N0M58S99IC", pin="4", pixels=10)
    assert "needs an ESP32-S3 or a board with PSRAM" in flow.errors["part_number"]
    mirror = chain("2020", 10, clock_pins=(2, 5), rate_khz=400)
    with pytest.raises(RefusedError, match="no_ring"):
        await rig.hub.link.send_layout(rig.hub.layout([mirror]))


async def test_a_stored_layout_that_no_longer_fits_is_kept_and_the_rest_of_it_runs(set_up):
    chains = [chain(), chain("2020", 10, "Mirror", 5, clock_pins=(18, 19))]
    chains.append(chain(pixels=2048, name="Eaves", pin=21))
    layout = stored_layout(chains)
    rig = await set_up(*chains, files={"data/layout": layout}, **SMALL)
    await rig.turn_on(color_name="red")
    assert colours(rig.pixels) == {(255, 0, 0)}
    assert (rig.state("light.mirror"), rig.state("light.eaves")) == ("unavailable",) * 2
    assert list(rig.issues) == ["no_memory"]
    assert rig.issues["no_memory"].translation_placeholders["detail"] == r"Eaves\, Mirror"
    assert rig.bridge.flash.read("data/layout") == layout

    await edit(rig, "basics", "Eaves", pixels=500)
    assert rig.state("light.eaves") == "on"
    assert rig.issues["no_memory"].translation_placeholders["detail"] == "Mirror"


def short_chains(count, pixels):
    return [chain(pixels=pixels, name=f"Chain {pin}", pin=pin) for pin in ESP32_PINS[:count]]


@pytest.mark.parametrize(
    ("chip", "chains"),
    [
        ("esp32", short_chains(6, 60)),
        ("esp32", [chain(pixels=300, zones=[(f"Z {i}", 20 * i, 20 * i + 9) for i in range(12)])]),
        ("esp32s3", [chain("2020", 600, clock_pins=(2, 18))]),
    ],
    ids=["six chains", "twelve zones", "600 of the 2020"],
)
async def test_a_stored_layout_of_firmware_1_1_that_has_no_row_stays_lit(set_up, chip, chains):
    rig = await set_up(*chains, files={"data/layout": stored_layout(chains)}, chip=chip, **NARROW)
    lights = rig.hass.states.async_entity_ids("light")
    await rig.turn_on(lights, effect="Rainbow")
    await rig.reload()
    await rig.turn_on(lights, color_name="red", effect="off")
    await rig.wait(0.5)
    assert all(
        s.pixels[:, 0].all() and not s.pixels[:, 2].any() for s in rig.bridge.strips.values()
    )
    assert (list(rig.issues), rig.bridge.resets) == (["no_row"], [])
    assert rig.bridge.low_water_bytes >= MARGIN_BYTES


async def test_a_layout_that_is_brought_within_a_row_gets_its_features(set_up):
    chains = short_chains(5, 30)
    rig = await set_up(*chains, files={"data/layout": stored_layout(chains)}, **SMALL)
    boot = rig.hub.status.boot
    rig.hass.config_entries.async_remove_subentry(rig.entry, list(rig.entry.subentries)[-1])
    await rig.reconnected(boot)
    await rig.call("brighttek.show_signal", "light.chain_4", name="Bell", color="red", pixels=0)
    assert (rig.pixels[0].tolist(), rig.issues) == ([255, 0, 0], {})


async def test_a_trial_that_would_need_a_long_gap_in_a_used_heap_waits_for_a_restart(set_up):
    desk = chain(pixels=1200, name="Desk", pin=5)
    rig = await set_up(chain(), desk, chip="esp32s3", **NARROW)
    await rig.hub.link.send_layout(rig.hub.layout([chain(pixels=200), desk]), 60)
    with pytest.raises(RefusedError, match="needs_restart"):
        await rig.hub.link.send_layout(rig.hub.layout([chain(pixels=1200), desk]), 60)


async def test_clients_with_long_messages_and_layouts_cost_only_themselves(set_up):
    shelf = chain(pixels=1200)
    rig = await set_up(shelf, files={"data/layout": stored_layout([shelf])}, **SMALL)
    await rig.turn_on(effect="Gradient")
    line = json.dumps(profile.profile(chain(pin=5), 25) | {"padding": "x" * 3000})

    async def pile_up():
        with contextlib.suppress(BridgeError):
            async with connected(rig.bridge) as link:
                await link.act("begin_layout")
                for _ in range(8):
                    await link.act("stage_chain", line)
                pytest.fail("there is no room for these")

    await asyncio.gather(*(pile_up() for _ in range(3)))
    await rig.reconnected()
    await rig.turn_on(color_name="red")
    assert (colours(rig.pixels), rig.bridge.resets) == ({(255, 0, 0)}, [])


async def test_a_heap_that_has_taken_the_networks_memory_for_good_ends_in_a_restart(set_up):
    leak = "        self.leak = [bytearray(900) for _ in range(30 * (self.uptime_s == 20))]"
    tick = "        self.uptime_s += 1\n"
    leaky = patched("board/health", tick, f"{tick}{leak} or getattr(self, 'leak', 0)\n", 32)
    rig = await set_up(chain(), firmware=leaky, clean=False, **SMALL)
    await rig.turn_on(color_name="red")
    boot = rig.hub.status.boot
    await rig.wait(50 - rig.bridge.time_s)
    await rig.reconnected(boot)
    assert (bool(rig.bridge.starved), rig.bridge.resets) == (True, ["software"])
    assert [colours(shown.pixels) for shown in rig.strip.history] == [{(255, 0, 0)}]


async def test_a_failed_bitstream_call_costs_a_frame_and_keeps_the_shared_budget(set_up):
    rig = await set_up(chain(), chain(name="Desk", pin=5), budget_ma=900)
    shelf, desk = rig.bridge.strips.values()
    totals = []
    shelf.on_change = desk.on_change = lambda: totals.append(shelf.current_ma + desk.current_ma)
    await rig.turn_on(color_name="red")
    for failures in (1, 2, 3):
        await rig.bridge.order("fail_bitstream", failures)
        await rig.turn_on("light.desk", color_name="red")
        await rig.bridge.order("fail_bitstream", failures)
        await rig.turn_off("light.desk")
    await rig.wait(1)
    await rig.sync()
    dropouts = [float(rig.state(f"sensor.{name}_signal_dropouts")) for name in ("shelf", "desk")]
    assert (sum(dropouts), rig.bridge.resets, desk.pixels.any()) == (12, [], False)
    assert 890 < max(totals) <= 900


async def test_a_small_board_on_firmware_1_1_updates_and_keeps_its_light(set_up):
    shelf = chain(pixels=1024, ddp_offset=0)
    files = {"data/layout": stored_layout([shelf])}
    rig = await set_up(shelf, firmware=released_1_1(32), files=files, **SMALL)
    await rig.turn_on(color_name="red")
    boot = rig.hub.status.boot
    await bundle.send(rig.hub.link, build.firmware("x86"), lambda share: None)
    await rig.reconnected(boot)
    assert (rig.hub.status.firmware, colours(rig.pixels)) == (build.VERSION, {(255, 0, 0)})
    assert rig.issues == {}
