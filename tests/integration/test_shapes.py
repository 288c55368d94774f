"""Lines, matrices and maps, judged on the wire."""

import itertools
import json
import random
from dataclasses import replace

import numpy as np
import pytest
from homeassistant.exceptions import ServiceValidationError

from bridge_firmware.simulator.bridge import DDP_PORT
from custom_components.brighttek.client import RefusedError
from custom_components.brighttek.leds import profile
from custom_components.brighttek.leds.settings import Chain
from custom_components.brighttek.leds.shape import CORNERS, Shape
from tests.support import firmware, packets
from tests.support.rig import ROOT, chain, colours, until

RED, BLUE, DARK = (255, 0, 0), (0, 0, 255), (0, 0, 0)
PANEL = Shape(kind="matrix", width=12, serpentine=True, corner="bottom_right", skip=1)
EXACT = {"raw": True, "dither": False}


def picture(rig, shaped):
    """Return the pixels that a chain's LEDs show, in rows. Unused LEDs must be dark."""
    found = np.zeros((shaped.length, 3), int)
    for pixel, colour in zip(shaped.leds(), rig.bridge.strips[shaped.pin].pixels, strict=True):
        if pixel is None:
            assert not colour.any()
        else:
            found[pixel] = colour
    return found.reshape(-1, shaped.row(), 3)


def alike(rows):
    return (rows == rows[0]).all() and len(colours(rows[0])) > 1


async def test_effects_and_actions_run_along_x_on_a_matrix(set_up):
    zones = [("Top", 0, 23), ("Bit", 26, 31)]
    panel = chain(pixels=63, shape=PANEL, zones=zones, **EXACT)
    rig = await set_up(panel)
    await rig.turn_on(effect="Rainbow")
    assert alike(picture(rig, panel))
    await rig.turn_on(color_name="blue")
    await rig.turn_on("light.shelf_top", effect="Gradient")
    await rig.turn_on("light.shelf_bit", effect="Gradient")
    rows = picture(rig, panel)
    assert (alike(rows[:2]), len(colours(rows[2, 2:8])), colours(rows[3])) == (True, 6, {BLUE})

    await rig.call("brighttek.set_gradient", colors=["red", "blue"])
    rows = picture(rig, panel)
    assert (alike(rows), tuple(rows[0, 0]), tuple(rows[0, -1])) == (True, RED, BLUE)
    await rig.call("brighttek.show_progress", percent=25, color="red")
    assert (picture(rig, panel) == [RED] * 3 + [DARK] * 9).all()

    await rig.call("brighttek.set_pixels", pixels={"59": "blue"}, clear=True)
    assert np.flatnonzero(rig.pixels.any(axis=1)).tolist() == [1]
    with pytest.raises(ServiceValidationError):
        await rig.send("brighttek.set_pixels", pixels={"60": "blue"})
    await rig.call("brighttek.show_signal", name="Door", color="red", pixels="0-1")
    assert np.flatnonzero(rig.pixels.any(axis=1)).tolist() == [1, 59, 60]
    await rig.call("brighttek.show_signal", name="Door", color="red", percent=50)
    assert (picture(rig, panel)[:, :7] == [RED] * 6 + [DARK]).all()
    await rig.call("brighttek.clear_signal")
    await rig.wait(6)
    await rig.power_cycle()
    assert np.flatnonzero(rig.pixels.any(axis=1)).tolist() == [1]

    await rig.turn_off()
    await rig.send("brighttek.wipe", to="on", direction="forward", duration=40, color_name="red")
    await rig.wait(2)
    rows = picture(rig, panel)
    assert (alike(rows), rows[0, 0].any(), rows[0, -1].any()) == (True, True, False)


def every_shape():
    for number, corner in enumerate(CORNERS * 4):
        ways = {"serpentine": bool(number & 4), "vertical": bool(number & 8)}
        yield Shape(kind="matrix", width=4, corner=corner, skip=number % 3, **ways)
    yield from (Shape(skip=2), Shape(mirrored=True), Shape(skip=1, mirrored=True))
    yield Shape(kind="map", map=random.Random(1).sample(range(-1, 14), 12))
    yield Shape(kind="map", width=4, skip=1, map=[0, 1, 2, 3, 7, 6, 5, 4, -1, -1, 12])
    yield Shape(kind="map", width=3, map=[0, 8, 9, 1, 7, 10, 2, 6, 11, 3, 5, 12, *[-1] * 9])


async def test_a_stream_reaches_the_right_led_of_every_shape(start_bridge):
    chains = [
        chain(pixels=14, pin=4 + i % 8, shape=shape, reversed=i % 5 < 2, ddp_offset=0, **EXACT)
        for i, shape in enumerate(every_shape())
    ]
    numbers = bytes(value for pixel in range(1, 30) for value in (pixel, 0, 0))
    checked = firmware.checked()
    for group in itertools.batched(chains, 8, strict=False):
        group = [replace(each, power_on="on") for each in group]
        files = {"data/layout": firmware.stored_layout(group)}
        bridge = await start_bridge(*group, files=files, firmware=checked)

        def wires(bridge=bridge):
            packets.send(bridge.ports[DDP_PORT], packets.ddp(numbers))
            return [strip.pixels[:, 0].tolist() for strip in bridge.strips.values()]

        wanted = [[0 if pixel is None else pixel + 1 for pixel in each.leds()] for each in group]
        await until(lambda wanted=wanted, wires=wires: wires() == wanted)


async def test_budgets_and_a_fitted_slider_count_the_leds_that_are_lit(set_up):
    """Each chain has 41 LEDs that can be lit, and 20 that only draw their idle current."""
    fitted = {"budget_ma": 300, "span_budget": True, "pixels": 61, "zones": [("End", 10, 20)]}
    shapes = {
        "Skipping": Shape(skip=20),
        "Mirrored": Shape(skip=20, mirrored=True),
        "Holed": Shape(kind="map", map=[*range(5), *[-1] * 50, *range(25, 61)]),
    }
    chains = [
        chain(name=name, pin=4 + i, shape=shape, **fitted)
        for i, (name, shape) in enumerate(shapes.items())
    ]
    lights = [f"light.{name.lower()}" for name in shapes]
    rig = await set_up(*chains, budget_ma=900)
    strips = list(rig.bridge.strips.values())
    for brightness, low, high in ((255, 285, 300), (128, 40, 150)):
        await rig.turn_on(lights, color_name="white", brightness=brightness)
        currents = [strip.current_ma for strip in strips]
        assert currents == pytest.approx([currents[0]] * 3, abs=1.5)
        assert low < currents[0] <= high
    assert [strip.pixels.any(axis=1).sum() for strip in strips] == [41] * 3

    await rig.send("brighttek.show_signal", lights, name="Alarm", color="white")
    await rig.wait(2)
    assert [max(s.current_ma for s in strip.history) <= 300 for strip in strips] == [True] * 3
    reported = [float(rig.state(f"sensor.{name.lower()}_estimated_current")) for name in shapes]
    assert reported == pytest.approx([strip.current_ma for strip in strips], abs=2)

    await rig.call("brighttek.clear_signal", lights)
    rig.hass.config_entries.async_update_entry(rig.entry, options={"budget_ma": 500})
    await rig.reload()
    await rig.turn_on(lights, brightness=255)
    currents = [strip.current_ma for strip in strips]
    assert currents == pytest.approx([currents[0]] * 3, abs=1.5)
    assert 470 < sum(currents) <= 500


async def test_the_bridge_refuses_shapes_that_do_not_suit(rig):
    plain = profile.profile(chain(), 25)
    for shape in (
        [],
        {"length": 60, "skip": 60},
        {"length": 60, "skip": 1},
        {"length": 60, "mirrored": True},
        {"length": 60, "width": 6},
        {"length": 60, "kind": "matrix"},
        {"length": 60, "kind": "matrix", "width": 7},
        {"length": 60, "kind": "matrix", "width": 6, "corner": "middle"},
        {"length": 60, "zones": [[9, "Past", 59, 2]]},
        {"length": 9, "kind": "map"},
        {"length": 2049, "kind": "map", "map": "AA"},
        # Half a piece, no digit, LED 60, LED 0 twice, and runs with no start or too long.
        *(
            {"length": 9, "kind": "map", "map": text}
            for text in ("AAA", "A?", "Aé.", "A8", "AAAA", "oA", "AA4A", "AAoI", "AAwB")
        ),
    ):
        layout = profile.Layout((json.dumps(plain | {"shape": shape}),), 0)
        with pytest.raises(RefusedError, match="invalid"):
            await rig.hub.link.send_layout(layout, 9)


async def test_firmware_1_0_runs_a_shaped_chain_as_a_line_within_its_budget(set_up):
    holed = Shape(kind="map", width=10, map=[*[-1] * 60, *range(20)])
    zones = [("Near", 0, 9), ("Far", 70, 79)]
    rig = await set_up(
        chain(pixels=20, shape=holed, zones=zones, budget_ma=100), firmware=firmware.released()
    )
    await rig.turn_on(color_name="red")
    assert (rig.pixels[:, 0].all(), rig.strip.current_ma <= 100, rig.issues) == (True, True, {})


async def test_a_plain_esp32_runs_a_matrix_of_20_by_15_and_refuses_what_cannot_fit(set_up, figure):
    shape = Shape(kind="matrix", width=20, serpentine=True)
    panel = chain(pixels=300, shape=shape, budget_ma=3000, span_budget=True, dither=False)
    rig = await set_up(panel, chip="esp32", micropython=firmware.micropython(32))
    await rig.turn_on(effect="Rainbow")
    figure(f"A plain ESP32 with a matrix of 20 × 15: {await rig.bridge.usage()}")
    with pytest.raises(RefusedError, match="no_memory"):
        await rig.hub.link.send_layout(profile.layout([replace(panel, pixels=2040)], 0, 25), 9)
    await rig.wait()
    assert alike(picture(rig, panel))


async def test_a_stored_map_opens_in_home_assistant_and_on_a_bridge(start_bridge):
    sample = json.loads((ROOT / "tests/fixtures/format_2/shaped_chain.json").read_text())
    shaped = Chain.from_dict(sample["subentry"])
    assert profile.imported(sample["profile"]) == shaped
    layout = firmware.stored({"budget_ma": 0}, [sample["profile"]])
    bridge = await start_bridge(shaped, files={"data/layout": layout})

    def wire():
        packets.send(bridge.ports[DDP_PORT], packets.ddp(np.arange(1, 21, dtype="u1").repeat(3)))
        return bridge.strips[4].pixels[:, 0].tolist()

    await until(lambda: wire() == [0, 1, 2, 3, 6, 5, 4, 7, 8, 9, 12, 11, 10, 18, 0])
