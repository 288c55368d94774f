"""Many bridges, and many reloads."""

import asyncio
import gc
import os
import tracemalloc

import pytest

from tests.support.rig import add_entry, chain, colours, until

pytestmark = pytest.mark.slow


def four_chains(number):
    return [chain(pixels=10, name=f"Light {number} {pin}", pin=pin) for pin in range(4, 8)]


async def test_one_scene_sets_80_lights_and_a_dead_bridge_delays_no_other(set_up):
    rigs = [await set_up(*four_chains(number)) for number in range(20)]
    rig, dead = rigs[0], rigs[-1]
    await rig.load("scene")

    def scene(rgb):
        lights = rig.hass.states.async_entity_ids("light")
        assert len(lights) == 80
        entities = {light: {"state": "on", "rgb_color": rgb} for light in lights}
        return asyncio.create_task(rig.send("scene.apply", None, entities=entities))

    def showing(rgb):
        strips = [strip for each in rigs for strip in each.bridge.strips.values()]
        return sum(colours(strip.pixels) == {rgb} for strip in strips)

    await scene((255, 0, 0))
    await until(lambda: showing((255, 0, 0)) == 80)

    await dead.bridge.set_wifi(False)
    call = scene((0, 0, 255))
    await until(lambda: showing((0, 0, 255)) == 76)
    assert not call.done()  # Only the caller waits for the dead bridge.
    await dead.bridge.power_off()
    await asyncio.gather(call, return_exceptions=True)


async def test_memory_grows_no_faster_than_the_number_of_bridges(home, start_bridge, figure):
    bridges = [await start_bridge() for _ in range(21)]
    # This loads the code that all bridges share.
    await add_entry(home, bridges.pop(), four_chains(20))
    tracemalloc.start()
    try:
        taken = []
        for number, bridge in enumerate(bridges):
            await add_entry(home, bridge, four_chains(number))
            if number % 10 == 9:
                gc.collect()
                taken.append(tracemalloc.get_traced_memory()[0])
    finally:
        tracemalloc.stop()
    assert taken[1] < 2.2 * taken[0]
    figure(f"Home Assistant's memory for 10 and 20 bridges: {[n // 1000 for n in taken]} kB")


async def test_50_reloads_leak_no_task_or_socket(rig):
    async def usage():
        await rig.wait()
        return (
            len(asyncio.all_tasks()),
            len(os.listdir("/dev/fd")),
            (await rig.bridge.usage()).sockets,
        )

    before = await usage()
    for _ in range(50):
        await rig.reload()
    assert await usage() == before
