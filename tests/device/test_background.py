"""Chains of the 8-bit parts on a UART or an I2S unit."""

import random

import numpy as np
import pytest

from bridge_firmware.simulator.bridge import DDP_PORT
from tests.support import packets
from tests.support.boards import NARROW
from tests.support.firmware import checked, stored_layout
from tests.support.flows import chain_flow, edit
from tests.support.rig import chain, colours, until

CLOCKS = (17, 18)
RED, BLUE = (255, 0, 0), (0, 0, 255)


async def outputs(rig):
    return [each.split(":")[1] for each in (await rig.hub.link.status()).outputs]


def three(pixels, **settings):
    """Return chains for both UARTs and an I2S unit."""
    names = {4: "Shelf", 5: "Desk", 6: "Stairs"}
    return [
        chain("4020", pixels, name, pin, output="auto", clock_pins=CLOCKS * (pin == 6), **settings)
        for pin, name in names.items()
    ]


@pytest.mark.parametrize(
    ("chip", "part"),
    [("esp32s3-psram", part) for part in ("4017", "4516", "3535")]
    + [("esp32-psram", "4020"), ("esp32s2-psram", "3535")],
)
async def test_every_byte_arrives_with_every_pulse_in_its_window(set_up, chip, part):
    settings = {"part": part, "pixels": 256, "ddp_offset": 0}
    rig = await set_up(
        chain(output="uart", **settings),
        chain(name="Desk", pin=5, output="i2s", clock_pins=(18, 21), **settings),
        chip=chip,
    )
    assert await outputs(rig) == ["uart", "i2s"]
    await rig.turn_on("all")
    frame = np.random.default_rng(1).permuted(np.tile(np.arange(256), (3, 1)), axis=1).T
    packets.send(rig.bridge.ports[DDP_PORT], packets.ddp(frame.astype(np.uint8).tobytes()))
    await until(lambda: all(np.array_equal(s.pixels, frame) for s in rig.bridge.strips.values()))
    assert rig.bridge.driven == {4, 5, 18, 21}


@pytest.mark.parametrize(
    ("chip", "pins"), [("esp32", (4, 17)), ("esp32s2-psram", (17,)), ("esp32s3-psram", (17, 4))]
)
async def test_a_chain_lights_on_the_pin_that_is_its_uarts_own(set_up, chip, pins):
    """The longer chain gets UART 1. GPIO 17 belongs to UART 2 on the ESP32, and else to UART 1."""
    chains = [
        chain(pixels=12 - i, name=str(pin), pin=pin, output="uart") for i, pin in enumerate(pins)
    ]
    rig = await set_up(*chains, chip=chip)
    await rig.turn_on("all", color_name="red")
    assert await outputs(rig) == ["uart"] * len(pins)
    for strip in rig.bridge.strips.values():
        assert (colours(strip.pixels), strip.violations) == ({RED}, [])


@pytest.mark.parametrize("part", ["4020", "3535"])
async def test_the_loops_stay_inside_their_buffers(set_up, part):
    one = chain(part, 1, output="uart")
    # With its reset, this frame all but fills a buffer.
    full = chain(part, 222 if part == "4020" else 161, "Desk", 5, output="i2s", clock_pins=CLOCKS)
    rig = await set_up(one, full, firmware=checked())
    await rig.turn_on("all", color_name="red")
    assert [colours(strip.pixels) for strip in rig.bridge.strips.values()] == [{RED}] * 2
    assert await outputs(rig) == ["uart", "i2s"]


async def test_automatic_keeps_a_single_chain_on_the_rmt_and_stored_chains_always(set_up):
    rig = await set_up(chain(output="auto"))
    assert await outputs(rig) == ["rmt"]
    other = await set_up(chain(name="A"), chain(name="B", pin=5))
    assert await outputs(other) == ["rmt", "rmt"]


async def test_the_rmt_takes_over_where_units_run_out_and_no_other_pin_is_driven(set_up):
    chains = [chain(pixels=10 * pin, name=str(pin), pin=pin, output="auto") for pin in (4, 5, 6)]
    rig = await set_up(*chains, chain(pixels=5, name="Asks", pin=7, output="uart"))
    await rig.turn_on("all", color_name="red")
    assert await outputs(rig) == ["rmt", "rmt", "uart", "uart"]
    assert [colours(strip.pixels) for strip in rig.bridge.strips.values()] == [{RED}] * 4
    assert rig.bridge.driven == {4, 5, 6, 7}


@pytest.mark.parametrize(
    ("chip", "pixels", "expected", "issues"),
    [("esp32", 1024, "rmt", 1), ("esp32", 60, "uart", 0), ("esp32c3", 200, "uart", 0)],
)
async def test_the_rmt_takes_over_a_stored_chain_that_is_too_long_for_a_small_boards_uart(
    set_up, chip, pixels, expected, issues
):
    shelf = chain(pixels=pixels, output="uart")
    rig = await set_up(shelf, chip=chip, files={"data/layout": stored_layout([shelf])}, **NARROW)
    await rig.turn_on(color_name="red")
    assert (await outputs(rig), colours(rig.pixels), len(rig.issues)) == ([expected], {RED}, issues)


async def test_three_long_chains_run_at_once_even_when_charged_for_the_dearest_frame(set_up):
    rig = await set_up(*three(1024))
    await rig.turn_on("all", effect="Fire")
    await rig.wait(2)
    assert min(strip.frame_rate for strip in rig.bridge.strips.values()) > 35


async def test_no_stall_or_erase_tears_a_frame_or_brings_an_old_one_back(set_up):
    rig = await set_up(*three(700, raw=True, dither=False))
    assert await outputs(rig) == ["uart", "uart", "i2s"]
    luck = random.Random(1)
    await rig.turn_on("all", color_name="red", brightness=150)
    await rig.send("light.turn_on", "all", brightness=255, transition=7)
    for _ in range(16):
        await rig.bridge.order("stall", luck.choice([3, 12, 30, 70, 400]))
        await rig.wait(luck.random() * 0.1)
    rig.bridge.flash_log.clear()
    for _ in range(10):
        await rig.hub.link.act("update", {"step": 2, "name": "x.mpy", "data": "AAAA" * 170})
    assert sum(change.erase for change in rig.bridge.flash_log) >= 9
    await rig.wait(7)
    for strip in rig.bridge.strips.values():
        assert all(len(colours(shown.pixels)) == 1 for shown in strip.history)
        reds = [shown.pixels[0, 0] for shown in strip.history]
        assert (len(reds) > 30, reds, reds[-1]) == (True, sorted(set(reds)), 255)


async def test_the_shared_budget_holds_at_every_instant(set_up):
    chains = [*three(900), chain(pixels=60, name="Porch", pin=7)]
    rig = await set_up(*chains, budget_ma=4000)
    luck = random.Random(2)
    lights = ["light.shelf", "light.desk", "light.stairs", "light.porch"]
    changes = []
    for i, strip in enumerate(rig.bridge.strips.values()):
        strip.on_change = lambda i=i, s=strip: changes.append(
            (s.history[-1].time_s, i, s.current_ma)
        )
    for _ in range(20):
        await rig.send("light.turn_on", luck.choice(lights), effect="Plasma", brightness=255)
        await rig.send("light.turn_on", "light.porch", color_name="white", effect="off")
        await rig.wait(0.1)
        await rig.send("light.turn_off", lights[: luck.randint(1, 4)])
        await rig.bridge.order("stall", luck.choice([0, 0, 20, 150]))
        await rig.wait(luck.random() * 0.15)
    await rig.turn_on("all", color_name="white", effect="off")
    await rig.wait(1)
    strips = list(rig.bridge.strips.values())
    drawn, totals = [strip.count * strip.sheet.idle_ma for strip in strips], []
    for _, i, current_ma in sorted(changes):
        drawn[i] = current_ma
        totals.append(sum(drawn))
    assert max(totals) <= 4000
    assert totals[-1] > 3900


async def test_a_2020_keeps_its_i2s_unit_and_its_signal_beside_background_chains(set_up):
    mirror = chain("2020", 100, "Mirror", 7, clock_pins=(8, 9))
    rig = await set_up(*three(300), mirror)
    await rig.turn_on("all", effect="Plasma")
    flow = await (await chain_flow(rig, "Desk")).pick("further")
    await flow.submit(reversed=True)
    await rig.wait(1)
    assert await outputs(rig) == ["uart", "uart", "i2s", "i2s"]
    flow.close()
    await rig.wait(1)
    assert all(shown.pixels.any() for s in rig.bridge.strips.values() for shown in s.history)


async def test_the_dialog_moves_a_lit_chain_between_outputs_without_a_blink(set_up):
    rig = await set_up(chain())
    await rig.turn_on(color_name="blue")
    flow = await (await chain_flow(rig, "Shelf")).pick("output")
    assert flow.shown["output"] == "rmt"
    await flow.submit(output="i2s")
    assert flow.errors == {"bit_clock_pin": "I2S needs both clock pins."}
    flow.close()
    for output in ("uart", "i2s", "rmt"):
        await edit(rig, "output", output=output, bit_clock_pin="17", word_clock_pin="18")
        assert await outputs(rig) == [output]
    assert [colours(shown.pixels) for shown in rig.strip.history] == [{BLUE}]
