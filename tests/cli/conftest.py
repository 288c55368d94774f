"""Running the `brighttek` command in this process, beside a board."""

import asyncio
import io

import pytest
import serial
from serial.tools import list_ports

from bridge_firmware.cli.check import network
from bridge_firmware.cli.main import main
from tests.support.usb import UsbBoard


@pytest.fixture
def brighttek(monkeypatch, capsys):
    """Return a function that runs a command, and returns its exit code and all that it printed."""

    async def run(*arguments, typed=""):
        monkeypatch.setattr("sys.stdin", io.StringIO(typed))
        code = await asyncio.to_thread(main, list(map(str, arguments)))
        return code, "".join(capsys.readouterr())

    return run


@pytest.fixture(autouse=True)
def system_ports(monkeypatch):
    """Return the ports that the system lists, which are never this computer's real ones."""
    ports = []
    monkeypatch.setattr(list_ports, "comports", lambda: list(ports))
    return ports


@pytest.fixture
async def board(tmp_path, monkeypatch):
    async with UsbBoard(tmp_path) as board:
        # The host's port stands in for the board's 6053.
        monkeypatch.setattr(network, "API_PORT", board.bridge.port)
        yield board


@pytest.fixture
def terminal(board):
    """Return a function that types, and returns what is said up to some words."""
    with serial.Serial(board.port, timeout=20) as port:

        async def type_in(typed, words):
            port.write(typed)
            said = await asyncio.to_thread(port.read_until, words) if words else b""
            assert said.endswith(words), said
            return said

        yield type_in
