"""The debug log."""

import base64
import logging

import pytest
from homeassistant.core import Context

from custom_components.brighttek.client import RefusedError
from tests.support.flows import edit
from tests.support.rig import KEY, SHELF, chain

NEW_KEY = base64.b64encode(bytes(range(101, 133))).decode()


@pytest.fixture
def lines(caplog):
    """Return a function that gives what the integration has logged."""
    for name in ("custom_components.brighttek", "aioesphomeapi"):
        caplog.set_level(logging.DEBUG, name)
    return lambda: [r.getMessage() for r in caplog.records if "brighttek" in r.name]


async def test_the_log_tells_of_connections_commands_layouts_and_refusals(lines, set_up):
    rig = await set_up(chain(zones=[("Left", 0, 9)]))
    await rig.send("light.turn_on", [SHELF, "light.shelf_left"], Context(), brightness=51)
    with pytest.raises(RefusedError):
        await rig.hub.link.act("set_pixels", {"light": 77})
    await rig.reload()
    for told in (
        "connected to 02:",
        "connection closed",
        "command to LIGHT of 4",
        "{'state': True, 'brightness': 0.2}",
        "also_for 4",
        "state of 400: LightState(on=True, brightness=51",
        "action stage_chain",
        "action commit_layout",
        "set_pixels was refused: 'invalid: no such light'",
    ):
        assert any(told in line for line in lines()), told


async def test_what_users_typed_stays_on_one_line(lines, set_up):
    rig = await set_up(chain(name="Two\nlines\u2028", zones=[("Left\r\nERROR", 0, 9)]))
    with pytest.raises(RefusedError):
        await rig.hub.link.act("stage_chain", "first\nsecond")
    assert any("first" in line for line in lines())
    assert any("Two" in line for line in lines())
    assert [line for line in lines() if len(line.splitlines()) > 1] == []


async def test_no_key_is_ever_logged(lines, set_up, caplog):
    rig = await set_up(chain())
    await edit(rig, "basics", pixels=30)
    await rig.hub.link.set_key(NEW_KEY)
    assert any("setting its key" in line for line in lines())
    ours = [r.getMessage() for r in caplog.records if r.name.startswith(("custom_", "aioesphome"))]
    for key in (KEY, NEW_KEY):
        raw = base64.b64decode(key)
        forms = (key, raw.hex(), repr(raw)[2:-1], key.encode().hex())
        assert [line for line in ours if any(form in line for form in forms)] == []
