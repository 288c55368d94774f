"""Paintings that take long to read and to draw, which must not hold up Home Assistant."""

import asyncio
import gc
import sys
import time

import pytest
from homeassistant.exceptions import ServiceValidationError

from tests.support.rig import chain, colours

HEX = [f"#{number * 811:06x}" for number in range(20_480)]
ROWS = [f"{{pixels: {number % 2048}, color: '{each}'}}" for number, each in enumerate(HEX)]
# An action, its data, and what it is refused with.
LARGE = [
    ("set_pixels", {"pixels": f"[{', '.join(HEX)}]"}, "2048"),
    ("set_pixels", {"pixels": f"[{', '.join(ROWS)}]"}, None),
    ("set_gradient", {"colors": ", ".join(HEX)}, None),
    ("set_gradient", {"colors": ["warm white"] * 2048}, None),
    ("set_gradient", {"colors": [f"{2000 + kelvin} K" for kelvin in range(2048)]}, None),
    ("show_progress", {"percent": 50}, None),
]


async def paint(rig, action, data, refusal):
    if refusal:
        with pytest.raises(ServiceValidationError, match=refusal):
            await rig.send(f"brighttek.{action}", **data)
    else:
        await rig.send(f"brighttek.{action}", **data)


async def test_no_colour_is_read_or_drawn_in_the_event_loop(set_up):
    rig = await set_up(chain(pixels=2048))
    files = set()
    sys.setprofile(lambda frame, event, argument: files.add(frame.f_code.co_filename))
    try:  # The profiler watches only this thread.
        for case in (LARGE[0], LARGE[5], LARGE[3]):
            await paint(rig, *case)
    finally:
        sys.setprofile(None)
    assert any(name.endswith("actions/paint.py") for name in files)
    assert not any(name.endswith(("text/colours.py", "actions/drawing.py")) for name in files)
    await rig.wait()
    gradient = rig.pixels
    await rig.call("brighttek.set_pixels", pixels={"0-2047": "warm white"})
    assert gradient.any()
    assert abs(rig.pixels - gradient).max() <= 1


async def test_a_small_painting_does_not_overtake_a_large_one(rig):
    await asyncio.gather(
        rig.send("brighttek.set_gradient", colors=["red"] * 20_480),
        rig.send("brighttek.set_pixels", pixels={"0-59": "blue"}),
    )
    await rig.wait()
    assert colours(rig.pixels) == {(0, 0, 255)}


async def test_a_palette_of_too_many_colours_is_refused_before_any_is_read(rig):
    with pytest.raises(ServiceValidationError, match="20480"):
        await rig.send("brighttek.define_palette", None, name="Long", colors=["none"] * 20_480)


@pytest.mark.speed
async def test_no_painting_holds_up_the_event_loop_for_50_ms(set_up, figure):
    rig = await set_up(chain(pixels=2048))
    gc.collect()  # Setting up has made a full collection due, which would be counted here.
    gaps_ms = []
    for case in LARGE:
        call = asyncio.ensure_future(paint(rig, *case))
        while not call.done():
            started = time.perf_counter()
            await asyncio.sleep(0.001)
            gaps_ms.append((time.perf_counter() - started) * 1000)
        await call
    figure(f"The event loop's longest pause during a large painting: {max(gaps_ms):.0f} ms")
    assert max(gaps_ms) < 50
