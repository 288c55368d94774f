"""The chain's dialog with a bridge that is away, out of pins or memory, or not as we expect."""

import pytest

from tests.support import firmware
from tests.support.flows import chain_flow
from tests.support.rig import chain, until

DESK = {"name": "Desk", "part_number": "N0M67S19ICSV", "pin": "5", "pixels": 60}


async def test_the_dialog_does_not_open_with_a_bridge_of_another_protocol(set_up):
    newer = firmware.patched("__init__", "PROTOCOL = 1", "PROTOCOL = 2")
    rig = await set_up(chain(), firmware=newer)
    assert [(await chain_flow(rig, name)).step for name in (None, "Shelf")] == [
        "cannot_connect"
    ] * 2


async def test_a_clock_that_fits_no_window_is_refused_on_the_part(set_up):
    rig = await set_up(firmware=firmware.patched("board/chip", "const(25)", "const(50)"))
    flow = await (await chain_flow(rig)).submit(**DESK)
    assert "steps of 50 ns" in flow.errors["part_number"]


async def test_a_bridge_with_too_few_pins_says_so(set_up):
    few_pins = firmware.patched("board/chip", "_S_PINS + bytes((46, 47, 48))", "bytes((4, 5))")
    rig = await set_up(chain(), firmware=few_pins)
    flow = await (await chain_flow(rig)).submit(**DESK | {"part_number": "N0M58S99IC"})
    assert "takes three pins" in flow.errors["part_number"]
    await (await flow.submit(**DESK)).pick("save")
    await rig.reconnected()
    assert (await chain_flow(rig)).step == "no_pins"


async def test_a_pin_that_another_dialog_took_meanwhile_is_refused_on_saving(rig):
    slow = await (await chain_flow(rig)).submit(**DESK)
    quick = await (await chain_flow(rig)).submit(**DESK | {"name": "Bed"})
    await quick.pick("save")
    await rig.reconnected()
    assert "GPIO 5 is in use" in (await slow.pick("save")).errors["pin"]
    assert slow.shown["name"] == "Desk"


@pytest.mark.parametrize("helper", ["order", "length"])
async def test_a_helper_shows_what_the_bridge_refused(set_up, helper, caplog):
    without = firmware.patched("api/actions", '    "show_probe",', '    "other",')
    rig = await set_up(chain(), firmware=without)
    flow = await (await chain_flow(rig, "Shelf")).pick(helper)
    assert flow.errors["base"] == "The bridge refused this. Home Assistant's log has its reason."
    assert "has no action show_probe" in caplog.text


async def test_the_length_finder_says_so_when_the_bridge_is_away(rig):
    flow = await chain_flow(rig, "Shelf")
    await rig.bridge.power_off()
    await until(lambda: not rig.hub.online)
    assert "not connected" in (await flow.pick("length")).errors["base"]


async def test_the_length_finder_starts_again_if_nothing_was_ever_lit(rig):
    flow = await (await chain_flow(rig, "Shelf")).pick("length")
    for _ in range(3):
        await flow.submit(lit=0)
    assert "common ground" in flow.errors["lit"]
    assert flow.description.startswith("Round 1 of 3")


async def test_the_length_finder_says_when_memory_kept_it_from_the_end(set_up):
    rig = await set_up(chain(), chip="esp32", micropython=firmware.micropython(32))
    flow = await (await chain_flow(rig, "Shelf")).pick("length")
    for lit in (20, 1, 1):
        await flow.submit(lit=lit)
    assert flow.errors["pixels"].startswith(f"The chain has at least {flow.shown['pixels']} pixels")
    assert "look further" in flow.errors["pixels"]
