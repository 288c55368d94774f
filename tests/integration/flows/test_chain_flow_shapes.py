"""Giving a chain its shape in the dialog, and WLED's maps."""

from custom_components.brighttek.leds.shape import Shape
from tests.support import firmware
from tests.support.flows import chain_flow
from tests.support.rig import chain, lit


async def open_form(flow, kind):
    await (await flow.pick("shape")).submit(kind=kind)
    assert (flow.step, flow.preselected) == (kind, set())
    return flow


async def test_each_shape_shows_at_once_and_is_listed_until_saved(set_up):
    rig = await set_up(chain(pixels=21))
    flow = await open_form(await chain_flow(rig, "Shelf"), "line")
    assert "skip at most 20" in (await flow.submit(skip=21)).errors["skip"]
    await flow.submit(skip=3, mirrored=True)
    assert await lit(rig) == [3, 4, 5, 18, 19, 20]
    assert "**\n- Shape: a line of 9, mirrored, leaving 3 of the LEDs dark" in flow.description

    await open_form(flow, "matrix")
    assert (await flow.submit(skip=1)).errors == {
        "width": "The shape needs a width of 1 to 20 pixels."
    }
    await flow.submit(width=5, serpentine=True, corner="bottom_left")
    assert await lit(rig) == [11, 20]
    assert "a matrix of 5 × 4, serpentine, from the bottom left" in flow.description

    await open_form(flow, "map")
    for text, message in (
        ('Mine\n{"map": [0 1]}', "Line 2, column 12"),
        ('{"map": [0, 21]}', "uses LED 21, and the chain's are 0 to 20"),
        ('{"map": [4, 4]}', "LED 4 to more than one"),
        ('{"map": [-1], "width": 1, "height": 1}', "lights no LED"),
    ):
        assert message in (await flow.submit(map=text, skip=None)).errors["map"]
        assert flow.shown["map"] == text
    await flow.submit(map='{"width": 3, "height": 2, "map": [9, -1, 7, 0, 1, 2,],}')
    assert await lit(rig) == [9]
    await flow.pick("save")
    await rig.reconnected()
    await rig.call("brighttek.set_pixels", pixels={"2-3": "red"}, clear=True)
    assert await lit(rig) == [0, 7]

    flow = await chain_flow(rig, "Shelf")
    assert "Shape: a map of 3 × 2, leaving 16 of the LEDs dark" in flow.description
    assert "Everything is saved" in (await (await open_form(flow, "map")).submit()).description


async def test_zones_count_the_shapes_pixels_and_the_counter_the_leds(set_up):
    rig = await set_up(chain(pixels=21, shape=Shape(skip=1, mirrored=True)))
    flow = await (await chain_flow(rig, "Shelf")).pick("add_zone")
    assert (flow.shown, "0 to 9" in flow.description) == ({"first": 0, "last": 9}, True)
    assert "are 0 to 9" in (await flow.submit(name="Middle", first=9, last=10)).errors["last"]
    await flow.submit(last=9)
    assert await lit(rig) == [10, 11]
    await (await open_form(flow, "line")).submit(skip=3)
    assert "Middle needs at least 10 pixels" in flow.errors["mirrored"]
    await flow.submit(back=True)

    await flow.pick("order")
    assert await lit(rig) == list(range(1, 21))
    await flow.submit(back=True)
    await (await flow.pick("basics")).submit(pixels=None)
    for _ in range(3):
        await flow.submit(lit=len(await lit(rig)))
    assert flow.shown["pixels"] == 21
    assert "Shape: a line of 10, mirrored" in (await flow.submit()).description


async def test_firmware_1_0_is_offered_no_shape(set_up):
    rig = await set_up(chain(), firmware=firmware.released())
    assert "shape" not in (await chain_flow(rig, "Shelf")).result["menu_options"]
