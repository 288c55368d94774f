"""Running the `brighttek` command in this process, beside a board."""

import asyncio
import io

import pytest

from bridge_firmware.cli.main import main
from tests.support.rig import chain, strips_for
from tests.support.usb import UsbBoard


@pytest.fixture
def brighttek(monkeypatch, capsys):
    """Return a function that runs a command, and returns its exit code and all that it printed."""

    async def run(*arguments, typed=""):
        monkeypatch.setattr("sys.stdin", io.StringIO(typed))
        code = await asyncio.to_thread(main, list(map(str, arguments)))
        return code, "".join(capsys.readouterr())

    return run


@pytest.fixture
async def board(tmp_path):
    network = ("Home", "correct horse")
    async with UsbBoard(tmp_path, network=network, strips=strips_for([chain()])) as board:
        yield board
