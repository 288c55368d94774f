"""Telling which port is the same board's, as the system's list changes."""

import asyncio

import pytest

from bridge_firmware.cli.errors import CommandError
from bridge_firmware.cli.usb import console
from bridge_firmware.cli.usb.following import Port
from bridge_firmware.simulator.console import Console
from tests.support.usb import listed

ROM = listed("A", pid=0x1001, serial_number="02:B7:EE:00:C0:DE", location="1-2:1.0")
OURS = {"serial_number": "02b7ee00c0de0000", "location": "1-2:1.0"}
THEIRS = {"serial_number": "02b7ee0000010000", "location": "1-3:1.0"}
S2_ROM = listed("A", pid=2, serial_number="0", location="1-2:1.0")
BARE_ROM = listed("A", pid=2)
ADAPTER = {"vid": 0x10C4, "serial_number": "0001"}


@pytest.mark.parametrize(
    ("before", "after", "name"),
    [
        pytest.param([ROM], [listed("B", **OURS)], "B", id="renamed"),
        pytest.param([ROM], [listed("B", **OURS), ROM], "B", id="the old one lingers"),
        pytest.param([ROM], [listed("B", **OURS | {"location": "2-1"})], "B", id="another socket"),
        pytest.param([S2_ROM], [listed("B", **OURS | {"location": "1-2:x.0"})], "B", id="no MAC"),
        pytest.param([BARE_ROM], [listed("B")], "B", id="the system tells nothing"),
        pytest.param([ROM, listed("B", **THEIRS)], [listed("B", **THEIRS)], None, id="was there"),
        pytest.param([ROM, listed("B", **THEIRS)], [listed("A", **THEIRS)], None, id="our name"),
        pytest.param([S2_ROM], [listed("B", **THEIRS)], None, id="plugged in since"),
        pytest.param([BARE_ROM, listed("B")], [listed("C")], None, id="was there, renamed"),
        pytest.param([listed("A", **ADAPTER)], [listed("B", **ADAPTER)], None, id="twin adapter"),
        pytest.param(
            [listed("A", 0x403, location="1-2:1.1"), listed("B", 0x403, location="1-2:1.0")],
            [listed("A", 0x403, location="1-2:1.1"), listed("B", 0x403, location="1-2:1.0")],
            "A",
            id="two ports of one adapter",
        ),
    ],
)
def test_a_board_is_followed_and_no_other_is_taken(system_ports, before, after, name):
    system_ports[:] = before
    port = Port("A")
    system_ports[:] = after
    assert (port.name if port.find() else None) == name


def test_a_board_that_stays_away_is_reported(system_ports):
    system_ports[:] = [ROM]
    port = Port("A")
    system_ports.clear()
    with pytest.raises(CommandError, match="A did not come back"):
        port.open(0)


async def test_the_log_goes_on_from_a_silent_old_port_to_the_new_one(system_ports, tmp_path):
    async with Console(tmp_path / "old") as old, Console(tmp_path / "new") as new:
        system_ports.append(listed(old.path, **OURS))
        lines = console.lines(Port(str(old.path)))
        for port in (old, new):
            heard = asyncio.create_task(asyncio.to_thread(next, lines))
            while not heard.done():
                port.say(b"From %s\r\n" % port.path.name.encode())
                await asyncio.wait([heard], timeout=0.3)
            assert heard.result() == f"From {port.path.name}"
            system_ports.append(listed(new.path, **OURS))
        lines.close()
