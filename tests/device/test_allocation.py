"""Frames allocate nothing, also where integers have only 31 bits."""

from dataclasses import replace

import pytest

from custom_components.brighttek.leds import profile
from custom_components.brighttek.leds.shape import Shape
from tests.support.firmware import run_script
from tests.support.rig import chain

HOLED = Shape(kind="map", width=50, map=[-1, *range(1999)])


@pytest.mark.parametrize("shapes", [(Shape(), Shape()), (HOLED, Shape(kind="matrix", width=20))])
def test_effects_fades_zones_flashes_and_a_shared_budget_run_with_the_heap_locked(tmp_path, shapes):
    zones = [("Left", 0, 99), ("Right", 900, 1999)]
    chains = [
        chain("4017", 2048, zones=zones, span_budget=True, output="auto", clock_pins=(8, 9)),
        chain("2020", 2000, pin=5, zones=zones),
    ]
    chains = [replace(each, shape=shape) for each, shape in zip(chains, shapes, strict=True)]
    result = run_script(tmp_path, "allocation.py", [profile.profile(c, 25) for c in chains], 32)
    assert min(result.pop("frames")) > 100
    assert result == {"sent": 24 * 10 * (3 * 2048 + 40_960), "failed": False}
