"""The chain's dialog on a board without PSRAM, which runs what its table lists."""

import json
import logging

import pytest

from custom_components.brighttek.leds import profile
from custom_components.brighttek.leds.table import Row
from tests.support import firmware
from tests.support.flows import chain_flow, edit
from tests.support.rig import ROOT, chain, colours, lit, strips_for, until
from tests.support.small_boards import FULL_AND_BARE, SMALL, ZONES, change, warnings, with_rows

TRANSLATIONS = ROOT / "custom_components/brighttek/translations/en.json"


async def after_a_formula(set_up, **settings):
    """Return a set-up whose bridge holds the formulas' machine code, and its boot."""
    rig = await set_up(chain(pixels=300, **settings), **SMALL)
    await rig.turn_on(effect=next(iter(rig.hass.data["brighttek_library"].shipped)))
    await rig.turn_on(color_name="red", effect="off")
    await rig.turn_off()
    return rig, rig.hub.status.boot


async def test_the_dialog_shows_the_table_and_offers_only_what_is_in_it(set_up):
    rows = (100, 2, 4, "wipes signal_frame formulas uart"), (500, 1, 0, "ddp")
    rig = await set_up(chain(), firmware=with_rows(*rows), **SMALL)
    flow = await chain_flow(rig, "Shelf")
    assert "shape" not in flow.result["menu_options"]
    await flow.pick("basics")
    assert "| 100 | 2 | 4 | formulas, wipes and the UART output |\n| 500 | 1 | 0 | DDP |" in (
        flow.description
    )
    assert "N0M58S99IC" not in flow.choices("part_number")
    assert "board with PSRAM" in (await flow.submit(part_number="N0M58S99IC")).errors["part_number"]

    await (await flow.submit(back=True)).pick("streaming")
    assert list(flow.fields) == ["ddp", "ddp_offset", "stream_wakes", "back"]
    await (await flow.submit(back=True)).pick("output")
    assert flow.fields["output"].config["options"] == ["auto", "rmt", "uart"]
    assert "bit_clock_pin" not in flow.fields
    assert "It never runs the I2S output" in (await flow.submit(output="i2s")).errors["base"]


async def test_a_refusal_names_the_cause_the_limit_and_a_board_that_would_do(set_up, caplog):
    caplog.set_level(logging.DEBUG, "custom_components.brighttek")
    rows = (100, 1, 1, "uart"), (100, 1, 1, "ddp"), (500, 1, 0, "")
    rig = await set_up(chain(ddp_offset=0, zones=ZONES[:1]), firmware=with_rows(*rows), **SMALL)
    flow = await (await chain_flow(rig, "Shelf")).pick("basics")
    caplog.clear()
    assert (await flow.submit(pixels=501)).errors == {
        "pixels": "This ESP32 has too little memory for this. With DDP, it runs up to 100 pixels in"
        " all for this many chains and zones, and these are 501. Any board with PSRAM runs it."
    }
    assert caplog.text.count("action commit_layout") == 1
    await (await flow.submit(back=True)).pick("output")
    assert "not run DDP and the UART output together" in str(
        (await flow.submit(output="uart")).errors
    )
    await (await flow.submit(back=True)).pick("add_zone")
    assert "up to 1 zones in all" in (await flow.submit(name="B")).errors["base"]
    flow = await chain_flow(rig)
    await flow.submit(name="Desk", part_number="N0M67S19ICSV", pin="5", pixels=10)
    assert "no more chains than 1" in flow.errors["pixels"]
    assert (
        "no room for these totals: pixels 360" in (await flow.submit(pixels=300)).errors["pixels"]
    )
    assert warnings(caplog) == []


async def test_a_draft_that_needs_a_restart_is_valid_and_shows_after_saving(set_up, caplog):
    rig, boot = await after_a_formula(set_up)
    flow = await chain_flow(rig, "Shelf")
    assert "runs formulas, own palettes, painting, wipes and signals besides" in flow.description
    assert "Saving takes" not in flow.description
    await (await flow.pick("streaming")).submit(ddp=True)
    assert "Saving takes formulas" in flow.description
    assert "The LEDs will show these settings after Save" in flow.description
    assert "Save comes first" in (await flow.pick("colour")).description
    await flow.submit(red_trim=90)
    assert (await flow.pick("order")).step == "save_first"
    await flow.pick("menu")
    assert (await lit(rig), rig.hub.status.boot) == ([], boot)

    assert (await flow.pick("save")).step == "reconfigure_successful"
    assert (rig.state(), rig.hub.status.boot != boot) == ("on", True)
    await rig.reconnected()
    assert rig.hub.status.layout == rig.hub.layout(rig.hub.chains.values()).digest
    assert ("ddp" in rig.hub.status.features, len(await lit(rig))) == (True, 300)
    assert (warnings(caplog), rig.issues, len(rig.bridge.resets)) == ([], {}, 1)


@pytest.mark.parametrize("is_away", [False, True])
async def test_the_hub_corrects_a_layout_through_a_restart(set_up, caplog, is_away):
    rig, boot = await after_a_formula(set_up)
    await rig.turn_on()
    if is_away:
        await rig.hass.config_entries.async_unload(rig.entry.entry_id)
    change(rig, ddp_offset=0)
    if is_away:
        await rig.hass.config_entries.async_setup(rig.entry.entry_id)
    await rig.reconnected(boot)
    assert (rig.state(), colours(rig.pixels)) == ("on", {(255, 0, 0)})
    assert "ddp" in rig.hub.status.features
    assert (warnings(caplog), rig.issues) == ([], {})


@pytest.mark.slow
async def test_the_lists_follow_a_trial_whose_end_is_no_error(set_up, caplog):
    rig = await set_up(chain(pixels=61), firmware=with_rows(*FULL_AND_BARE), **SMALL)
    flow = await (await chain_flow(rig, "Shelf")).pick("basics")
    await flow.submit(pixels=60)
    assert "Pixels" in rig.attributes()["effect_list"]
    await rig.wait(111)
    await until(lambda: rig.hub.online and "Pixels" not in rig.attributes()["effect_list"])

    await (await flow.pick("basics")).submit()
    assert "Pixels" in rig.attributes()["effect_list"]
    assert (await chain_flow(rig, "Shelf")).step == "menu"
    assert ("Pixels" not in rig.attributes()["effect_list"], warnings(caplog)) == (True, [])


async def test_the_longest_chain_has_its_colours_checked_as_it_runs(set_up):
    rig = await set_up(chain(pixels=1024, zones=ZONES, ddp_offset=0), **SMALL)
    boot, flow = rig.hub.status.boot, await (await chain_flow(rig, "Shelf")).pick("order")
    assert (flow.step, len(await lit(rig))) == ("order", 1024)
    flow.close()
    await rig.sync()
    assert (await lit(rig), rig.hub.status.boot) == ([], boot)


async def test_counting_says_how_to_reach_the_end_of_the_table(set_up):
    rig, _ = await after_a_formula(set_up, reversed=True)
    most = (await rig.hub.link.table()).limits("pixels", Row.of([chain()]))[0]

    async def count():
        flow = await (await chain_flow(rig, "Shelf")).pick("length")
        assert await lit(rig) == [0, 100, 200]
        for answer in (21, 1, 1):
            await flow.submit(lit=answer)
        return flow

    flow = await count()
    assert f"enter {most} pixels, save, and count again" in flow.errors["pixels"]
    await (await flow.submit(pixels=most)).pick("save")
    await rig.reconnected()
    flow = await count()
    assert flow.shown["pixels"] == most
    assert "we could not look further" in flow.errors["pixels"]


async def test_what_a_stored_layout_runs_without_has_a_repair(set_up):
    shelf = chain(ddp_offset=0, universe=1, output="uart")
    desk = chain(name="Desk", pin=5, output="i2s", clock_pins=(18, 19))
    layout = profile.layout([shelf, desk], 0, 25)
    stored = firmware.stored({"budget_ma": 0, "digest": layout.digest}, layout.lines)
    rig = await set_up(
        shelf, desk, files={"data/layout": stored}, firmware=with_rows((200, 2, 0, "")), **SMALL
    )
    assert set(rig.issues) == {f"not_listed_{name}" for name in ("ddp", "streams", "uart", "i2s")}
    assert set(rig.issues) <= set(json.loads(TRANSLATIONS.read_text())["issues"])
    await edit(rig, "streaming", ddp=False)
    assert set(rig.issues) == {f"not_listed_{name}" for name in ("streams", "uart", "i2s")}
    assert len(await lit(rig)) == 60


async def test_a_first_chain_is_counted_and_saved(set_up, caplog):
    rig = await set_up(strips=strips_for([chain(pixels=237)]), **SMALL)
    flow = await chain_flow(rig)
    await flow.submit(name="Shelf", part_number="N0M67S19ICSV", pin="4", budget_ma=5000)
    for _ in range(3):
        await flow.submit(lit=len(await lit(rig)))
    assert (flow.shown["pixels"], flow.errors) == (237, {})
    assert (await (await flow.submit()).pick("save")).step == "create_entry"
    await rig.reconnected()
    assert (rig.state(), len(await lit(rig)), warnings(caplog)) == ("on", 237, [])
