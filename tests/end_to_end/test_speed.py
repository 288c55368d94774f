"""Comparisons of times, each within one run. scripts/bench runs them on an otherwise idle host."""

import asyncio
import random
import statistics
import time

import pytest

from tests.support.esphome import add_to_esphome
from tests.support.rig import SHELF, add_entry, chain, colours

pytestmark = pytest.mark.speed


@pytest.mark.usefixtures("mock_async_zeroconf", "mock_bluetooth")
async def test_a_call_reaches_the_leds_no_later_than_through_esphome(set_up, figure):
    """The board notes when its pulses start. This process may hear of them much later."""
    rig = await set_up(chain())
    theirs = await add_to_esphome(rig)
    frames = asyncio.Queue()
    expect = rig.strip.expect

    def note_the_time(bursts):
        frames.put_nowait(rig.bridge.pulsed_s)
        expect(bursts)

    await rig.turn_on(color_name="blue")
    rig.strip.expect = note_the_time
    luck = random.Random(1)
    times_ms = {SHELF: [], theirs: []}
    for turn in range(600):
        light = luck.choice([SHELF, theirs])
        await asyncio.sleep(0.05 + luck.random() * 0.02)
        assert frames.empty()
        assert colours(rig.pixels) == {((0, 0, 255), (255, 0, 0))[turn % 2]}
        started = time.monotonic()
        await rig.send("light.turn_on", light, color_name=("red", "blue")[turn % 2])
        times_ms[light].append((await frames.get() - started) * 1000)

    ours_ms, theirs_ms = map(statistics.median, times_ms.values())
    figure(
        f"Call to frame: {ours_ms:.2f} ms, ESPHome {theirs_ms:.2f} ms, {ours_ms / theirs_ms:.2f}×"
    )
    assert min(map(min, times_ms.values())) > 0
    assert ours_ms <= 1.1 * theirs_ms


async def test_set_up_time_grows_no_faster_than_the_number_of_bridges(home, start_bridge, figure):
    async def seconds_for(bridges):
        started = time.perf_counter()
        await asyncio.gather(
            *(
                add_entry(home, b, [chain(name=f"{b.port} {pin}", pin=pin) for pin in range(4, 8)])
                for b in bridges
            )
        )
        taken = time.perf_counter() - started
        for entry in home.config_entries.async_entries("brighttek"):
            await home.config_entries.async_remove(entry.entry_id)
        for bridge in bridges:
            await bridge.power_off()
        return taken

    times = {1: [], 5: [], 20: []}  # The single bridge loads the code that all share.
    for count in (1, 5, 20, 5, 20, 5, 20):
        times[count].append(await seconds_for([await start_bridge() for _ in range(count)]))
    few, many = statistics.median(times[5]), statistics.median(times[20])
    figure(f"Set-up of 5 and 20 bridges: {few:.2f} s and {many:.2f} s")
    assert many <= 4 * 1.15 * few
