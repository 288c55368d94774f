"""A layout that only just fits a board without PSRAM can still be tried and edited."""

import contextlib
from dataclasses import replace

import pytest

from custom_components.brighttek.client import RefusedError
from tests.support.boards import SMALL
from tests.support.firmware import patched, stored_layout
from tests.support.flows import edit
from tests.support.rig import chain, colours

pytestmark = pytest.mark.slow
ONLY_ONE_LONG_GAP = """
    if size > 3000:
        if "gap_is_gone" in globals():
            raise MemoryError
        globals()["gap_is_gone"] = True
    holder = ["""
SHORT_TWICE = """
    context.layout.refused = getattr(context.layout, "refused", 0) + 1
    if context.layout.refused % 3:
        raise Refusal("no_memory", "{}")
    client.staged = []"""


async def test_a_trial_of_the_same_size_needs_no_new_gap_in_the_heap(set_up):
    split_up = patched("small/heap", "\n    holder = [", ONLY_ONE_LONG_GAP, 32)
    shelf = chain(pixels=601, ddp_offset=0)
    rig = await set_up(shelf, firmware=split_up, **SMALL)
    await rig.turn_on(color_name="red")
    await rig.hub.link.send_layout(rig.hub.layout([replace(shelf, order="RGB")]), 60)
    await rig.wait()
    assert colours(rig.pixels) == {(0, 255, 0)}


async def test_a_low_reading_of_the_heap_refuses_no_layout_that_the_table_has(set_up):
    zones = [(f"Zone {i}", 50 * i, 50 * i + 49) for i in range(4)]
    shelf = chain(pixels=1024, zones=zones, ddp_offset=0, stream_wakes=True, span_budget=True)
    reading = "max(first, reclaim())"
    low = patched("small/heap", reading, f"{reading} - 20_000", 32)
    rig = await set_up(shelf, firmware=low, **SMALL)
    await rig.turn_on(effect="Fire")
    await edit(rig, "further", reversed=True)
    assert rig.pixels[-50:].any()


@pytest.mark.parametrize(("short", "is_tried_again"), [(5000, True), (5001, False)])
async def test_a_layout_is_offered_again_after_a_small_shortage(set_up, short, is_tried_again):
    code = patched("api/layout_actions", "\n    client.staged = []", SHORT_TWICE.format(short))
    rig = await set_up(chain(), firmware=code, files={"data/layout": stored_layout([chain()])})
    layout = rig.hub.layout([chain(pixels=30)])
    with contextlib.suppress(RefusedError):
        await rig.hub.link.send_layout(layout)
    assert ((await rig.hub.link.status()).layout == layout.digest) is is_tried_again


async def test_an_s3_refuses_a_2020_whose_ring_would_take_the_networks_memory(set_up):
    rig = await set_up(chain("2020", 60, clock_pins=(2, 18)), **SMALL | {"chip": "esp32s3"})
    faster = chain("2020", 60, clock_pins=(2, 18), rate_khz=1600)
    with pytest.raises(RefusedError, match="no_ring"):
        await rig.hub.link.send_layout(rig.hub.layout([faster]))
