"""Flashes, Identify, probes and signals share one overlay, which leaves the picture below alone."""

import numpy as np
import pytest

from bridge_firmware.simulator.bridge import WLED_PORT
from tests.support import packets
from tests.support.boards import SMALL
from tests.support.rig import chain, colours, until

RED, GREEN, BLUE = (255, 0, 0), (0, 255, 0), (0, 0, 255)
PICTURE = np.random.default_rng(3).integers(1, 256, (300, 3), np.uint8)
PROBE = {"light": 4, "first": 0, "step": 1, "count": 60, "duties": [0, 65535, 0], "seconds": 2}


@pytest.mark.parametrize("board", [{}, SMALL], ids=["with PSRAM", "without"])
async def test_a_still_streams_picture_is_back_after_a_flash_identify_and_a_probe(set_up, board):
    rig = await set_up(chain(pixels=300, wled_offset=0), **board)
    await rig.turn_on(color_name="blue")
    packets.send(rig.bridge.ports[WLED_PORT], b"\x02\xff" + PICTURE.tobytes())
    await until(lambda: np.array_equal(rig.pixels, PICTURE))
    for cover in (
        lambda: rig.send("light.turn_on", flash="short", color_name="red"),
        lambda: rig.send("button.press", "button.bridge_1_identify"),
        lambda: rig.hub.link.act("show_probe", PROBE),
    ):
        rig.strip.history.clear()
        await cover()
        await rig.wait(3.5)
        assert any(len(colours(shown.pixels)) <= 2 for shown in rig.strip.history)
        assert np.array_equal(rig.pixels, PICTURE)


async def test_a_probe_lies_above_signals_and_only_a_command_to_the_chain_ends_it(set_up):
    rig = await set_up(chain(zones=[("Left", 0, 19)]))
    await rig.hub.link.act("show_probe", PROBE | {"seconds": 3600})
    await rig.call("brighttek.show_signal", name="Bell", color="red", pixels=30)
    await rig.call("brighttek.show_signal", name="Door", color="red", pixels=31)
    await rig.call("brighttek.clear_signal", name="Door")
    await rig.turn_on("light.shelf_left", color_name="blue")
    assert colours(rig.pixels) == {GREEN}
    assert rig.attributes("sensor.shelf_signals")["signals"] == ["Bell"]
    await rig.turn_on(color_name="blue")
    assert (colours(rig.pixels[30:31]), colours(rig.pixels[31:])) == ({RED}, {BLUE})


async def test_a_zones_flash_lies_above_the_chains_probe_and_outlasts_clearing_signals(set_up):
    rig = await set_up(chain(zones=[("Left", 0, 19)]))
    await rig.turn_on("light.shelf_left", flash="long", color_name="red")
    await rig.hub.link.act("show_probe", PROBE | {"seconds": 3600})
    await rig.call("brighttek.clear_signal")
    rig.strip.history.clear()
    await rig.wait(1)
    assert set().union(*(colours(s.pixels[:20]) for s in rig.strip.history)) == {RED, (0, 0, 0)}
    await rig.turn_off("light.shelf_left")
    assert colours(rig.pixels) == {GREEN}
