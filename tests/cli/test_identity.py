"""Several virtual bridges on one computer."""

import contextlib
import json
import re
import socket

import pytest
from pytest_homeassistant_custom_component.common import MockConfigEntry

from bridge_firmware.cli import identity, serving
from bridge_firmware.simulator.bridge import free_port
from bridge_firmware.simulator.flash import Flash
from tests.support import commands
from tests.support.flows import bridge_flow
from tests.support.rig import KEY, program

SHARED = "02b7ee00c0de"


@pytest.mark.release
async def test_a_simulated_bridge_is_added_beside_a_demos(home, tmp_path):
    away = {"host": "127.0.0.1", "port": free_port(), "key": KEY}
    MockConfigEntry(domain="brighttek", unique_id="02:b7:ee:00:c0:de", data=away).add_to_hass(home)
    command = (program("brighttek"), "simulate", "--state-dir", tmp_path / "new", "--port", "0")
    with socket.socket() as demos_viewer:
        demos_viewer.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        with contextlib.suppress(OSError):  # A real demo may have the port already.
            demos_viewer.bind(("127.0.0.1", serving.VIEWER_PORT))
            demos_viewer.listen()
        async with commands.running(*command, "--no-browser") as process:
            said = (await process.stdout.readuntil(b"Viewer: ")).decode()
            await (await bridge_flow(home)).submit(host=re.search(r"Bridge: (\S+)", said)[1])
            await home.async_block_till_done()
            entries = home.config_entries.async_entries("brighttek")
            macs = [entry.unique_id.replace(":", "") for entry in entries]
            assert macs == [SHARED, identity.mac(tmp_path / "new")]
            await home.config_entries.async_unload(entries[1].entry_id)


def test_each_new_folder_gets_its_own_address_and_keeps_it(tmp_path):
    first, second = identity.mac(tmp_path / "first"), identity.mac(tmp_path / "second")
    assert len({first, second, SHARED}) == 3
    Flash(tmp_path / "first").write({"main.py": b""})
    assert identity.mac(tmp_path / "first") == first
    assert json.loads((tmp_path / "first/board.json").read_text()) == {"version": 1, "mac": first}


def test_folders_of_earlier_releases_keep_the_address_that_they_had(tmp_path):
    Flash(tmp_path / "image").write({"main.py": b""})
    (tmp_path / "plain/flash").mkdir(parents=True)
    assert identity.mac(tmp_path / "image") == identity.mac(tmp_path / "plain") == SHARED


@pytest.mark.parametrize(
    ("content", "reason"),
    [
        ("", "is damaged"),
        ("[]", "is damaged"),
        ('{"version": 1, "mac": "02:b7"}', "is damaged"),
        ('{"version": 2}', "from a later release"),
    ],
)
async def test_an_address_that_cannot_be_read_is_not_replaced(brighttek, tmp_path, content, reason):
    (tmp_path / "board.json").write_text(content)
    code, said = await brighttek("simulate", "--state-dir", tmp_path, "--port", "0")
    assert (code, reason in said, (tmp_path / "board.json").read_text()) == (1, True, content)
