"""Lines, matrices and maps, judged on the wire."""

import numpy as np
import pytest
from homeassistant.exceptions import ServiceValidationError

from custom_components.brighttek.leds.shape import Shape
from tests.support import firmware
from tests.support.rig import chain, colours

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
    rig = await set_up(panel, firmware=firmware.checked())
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
    await rig.call("brighttek.clear_signal")
    await rig.wait(15)
    await rig.power_cycle()
    assert np.flatnonzero(rig.pixels.any(axis=1)).tolist() == [1]

    await rig.turn_off()
    await rig.send("brighttek.wipe", to="on", direction="forward", duration=600, color_name="red")
    await rig.wait(20)
    rows = picture(rig, panel)
    assert (alike(rows), rows[0, 0].any(), rows[0, -1].any()) == (True, True, False)
