"""The table of actions: their keys on the wire, and what it takes to add one."""

import pytest

from bridge_firmware import build
from bridge_firmware.build import link
from tests.support import firmware
from tests.support.clients import connected
from tests.support.rig import chain

RELEASED = """sync status get_chain begin_layout stage_chain commit_layout end_trial set_pixels
show_probe send_pattern update same_call same_dimming get_wifi set_wifi step_down wipe show_signal
clear_signal get_canvas set_canvas get_phase set_phase load_own feed_own unload_own get_preview
get_table also_for"""
COUNTING = """
from time import ticks_ms

LOADED_AT = ticks_ms()


def count_chains(context, client, request):
    yield
    return {"chains": len(context.layout.chains), "loaded_at": LOADED_AT}
"""


async def test_every_action_keeps_its_key(start_bridge):
    async with connected(await start_bridge()) as client:
        keys = {action.key: name for name, action in client._actions.items()}
    assert [keys[key] for key in range(1, 30)] == RELEASED.split()


@pytest.mark.parametrize(("part", "is_loaded_ahead"), [("4020", False), ("2020", True)])
async def test_a_new_action_takes_only_a_row_and_a_function(start_bridge, part, is_loaded_ahead):
    sources = link.read_sources(build.DEVICE / "bridge")
    end = "]  # fmt: skip"
    row = '    "count_chains", "counting",\n'
    sources["bridge/api/actions"] = sources["bridge/api/actions"].replace(end, row + end)
    sources["bridge/api/counting"] = COUNTING
    code = build.compile_program(link.Program(sources), firmware.architecture())
    layout = {"data/layout": firmware.stored_layout([chain(part)])}
    async with connected(await start_bridge(chain(part), firmware=code, files=layout)) as client:
        tick = (await client.act("get_phase"))["tick"]
        answer = await client.act("count_chains")
    assert answer["chains"] == 1
    assert ((answer["loaded_at"] - tick) % 2**30 > 2**29) is is_loaded_ahead
