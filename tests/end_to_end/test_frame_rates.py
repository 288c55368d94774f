"""Frame rates in the simulator's time, charged the counted Xtensa instructions."""

import functools
import math
import statistics

import pytest

from bridge_firmware.bench import frames, single_loops
from bridge_firmware.bench.cases import all_cases
from bridge_firmware.cli import bench
from tests.support.rig import chain

pytestmark = pytest.mark.speed
PIXELS = 1024
FIXED = 25_000  # A frame may cost this much beside its pixels.


@functools.cache
def median_effect():
    """Return its name, and its instructions a pixel up to the wire's bytes."""
    counts = frames.count_on_xtensa([frames.Case(name, PIXELS) for name in bench._effects()])
    median = statistics.median_high(counts.values())
    name = next(case.effect for case, count in counts.items() if count == median)
    return name, median + FIXED / PIXELS


def output_instructions(output):
    """Return what an output adds to a pixel. Automatic chains are all charged for I2S."""
    loop = {"uart": "to_characters", "auto": "to_samples"}.get(output)
    found = [case for case in all_cases.ALL if str(case) == f"{loop}, 3 slots"]
    return single_loops.dearest(found[0]) if loop else 0


@pytest.mark.parametrize(
    ("outputs", "cycles", "least_fps"),
    [
        (["auto"] * 3, 1.5, 35),
        (["uart"], 1.5, 42),
        (["auto"] * 3, 2.5, 30),
        (["uart"], 2.5, 40),
        (["rmt"], 1.5, 35),
        (["rmt"], 2.5, 30),
        (["rmt"] * 3, 1.5, 11),
        (["rmt"] * 3, 2.5, 10),
    ],
)
async def test_chains_of_1024_with_the_median_effect(set_up, figure, outputs, cycles, least_fps):
    effect, instructions = median_effect()
    instructions += output_instructions(outputs[0])
    chains = [
        chain("4020", PIXELS, f"Chain {i}", 4 + i, output=output, clock_pins=(17, 18) * (i == 2))
        for i, output in enumerate(outputs)
    ]
    rig = await set_up(*chains, pixel_cycles=math.ceil(instructions * cycles))
    await rig.turn_on("all", effect=effect)
    strips = rig.bridge.strips.values()
    before, started_s = [strip.frames for strip in strips], rig.bridge.time_s
    await rig.wait(20)  # The states are saved within this time.
    elapsed_s = rig.bridge.time_s - started_s
    rates = [(strip.frames - old) / elapsed_s for strip, old in zip(strips, before, strict=True)]
    figure(
        f"{'+'.join(outputs)}, {effect}, {instructions:.0f} instructions of {cycles} cycles: "
        f"{', '.join(f'{rate:.1f}' for rate in rates)} fps, {sum(rates) * PIXELS:.0f} pixels/s"
    )
    assert min(rates) >= least_fps
