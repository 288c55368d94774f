"""From light.turn_on to the pulses on the wire, for each part."""

import asyncio
import dataclasses
import re
import subprocess

import numpy as np
import pytest

from bridge_firmware.simulator import datasheets, vcd
from bridge_firmware.simulator.leds import Strip
from custom_components.brighttek.leds import timing
from tests.support.rig import PACKAGES, chain, colours, program

# What [255, 128, 1] is on the wire with raw output.
BYTES = {
    "4017": "80ff01",
    "4020": "80ff01",
    "2020": "8080ffff0101",
    "4516": "80ff01",
    "3535": "ff8001",
}


async def shows_the_right_bytes_in_time(rig, package):
    await rig.turn_on(rgb_color=[255, 128, 1])
    ones, _ = rig.strip.read(rig.strip.recent[-1].wave)
    assert np.packbits(ones).tobytes().hex() == BYTES[package] * 60
    assert rig.strip.violations == []


@pytest.mark.parametrize("package", PACKAGES)
async def test_turning_on_sends_the_right_bytes_inside_the_windows(set_up, package):
    rig = await set_up(chain(package, raw=True))
    await shows_the_right_bytes_in_time(rig, package)
    await rig.turn_off()
    assert colours(rig.pixels) == {(0, 0, 0)}


@pytest.mark.parametrize(
    ("package", "wrong", "violation"),
    [
        ("4017", (400, 850, 800, 450), "T0H of 400 ns is outside 245–345 ns"),
        ("4020", (300, 600, 600, 300), "a bit of 900 ns is outside 909–990 ns"),
        ("4516", (300, 625, 700, 325), "T0L of 625 ns is outside 750–1050 ns"),
        ("3535", (300, 900, 800, 300), "T1H of 800 ns is outside 850–950 ns"),
    ],
)
async def test_wrong_timing_fails_that_test(set_up, monkeypatch, package, wrong, violation):
    monkeypatch.setattr(timing, "pulses_ns", lambda *_: wrong)
    rig = await set_up(chain(package, raw=True), clean=False)
    with pytest.raises(AssertionError):
        await shows_the_right_bytes_in_time(rig, package)
    assert violation in rig.strip.violations


async def test_a_gap_outside_the_window_fails_that_test_for_the_2020(set_up):
    # The bridge refuses any gap that the real part would, so here the part is the odd one.
    fussy = dataclasses.replace(datasheets.find("2020"), max_reset_ns=200_000)
    rig = await set_up(chain("2020", raw=True), strips={4: Strip(fussy, 60)}, clean=False)
    with pytest.raises(AssertionError):
        await shows_the_right_bytes_in_time(rig, "2020")


async def test_a_wrong_order_shows_wrong_colours(set_up):
    rig = await set_up(chain("3535", order="GRB"))
    await rig.turn_on(color_name="red")
    assert colours(rig.pixels) == {(0, 255, 0)}


@pytest.mark.parametrize("chip", ["esp32", "esp32s2-psram", "esp32s3", "esp32c3"])
async def test_every_chip_lights_a_chain_on_32_bit_micropython(set_up, chip):
    rig = await set_up(chain(raw=True), chip=chip, micropython=program("micropython32"))
    await shows_the_right_bytes_in_time(rig, "4020")


async def test_all_five_parts_run_side_by_side(set_up):
    rig = await set_up(*(chain(p, name=p, pin=4 + i) for i, p in enumerate(PACKAGES)))
    await rig.turn_on([f"light.{package}" for package in PACKAGES], color_name="blue")
    for strip in rig.bridge.strips.values():
        assert colours(strip.pixels) == {(0, 0, 2**strip.sheet.bits - 1)}


@pytest.mark.parametrize("package", ["4017", "4020", "4516", "3535"])
async def test_sigrok_reads_the_same_colours_from_the_capture(set_up, tmp_path, package):
    rig = await set_up(chain(package, pixels=8))
    await rig.call("brighttek.set_gradient", colors=["red", "teal", "white"])
    await rig.wait(6)
    (tmp_path / "din.vcd").write_text(vcd.dump(rig.strip))
    command = [program("sigrok-cli"), "-I", "vcd:downsample=25", "-i", tmp_path / "din.vcd"]
    command += ["-P", "rgb_led_ws281x:din=din", "-A", "rgb_led_ws281x=rgb"]
    said = await asyncio.to_thread(subprocess.check_output, command, text=True)
    decoded = [list(bytes.fromhex(rgb)) for rgb in re.findall("#([0-9a-f]{6})", said)]
    # The decoder takes every part for GRB.
    expected = rig.pixels[:, [1, 0, 2]] if package == "3535" else rig.pixels
    assert decoded == expected.tolist() * 3
    assert len(colours(decoded)) == 8
