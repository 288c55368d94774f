"""The firmware's tracebacks in the simulator, in `brighttek logs` and in `brighttek check`."""

import asyncio
import re

import pytest

from bridge_firmware import build
from bridge_firmware.build import tracebacks
from bridge_firmware.cli.check import pieces
from bridge_firmware.cli.usb import board as prompt
from bridge_firmware.cli.usb import console
from bridge_firmware.cli.usb.following import Port
from bridge_firmware.device.bridge import VERSION
from tests.support import firmware
from tests.support.rig import chain, until
from tests.support.usb import bridge_files

# With this, starting a stored chain fails, and the firmware prints why and carries on.
BROKEN = {"boot.py": b"import machine; machine.reset_cause = None"}
ERROR = "TypeError: 'NoneType' object isn't callable"


def innermost(said):
    """Return the file, line and function in which the error was raised."""
    frame = rf'File "([\w/.]+)"(?:, line (\d+))?, in (\w+)\W+{ERROR}'
    found = re.search(frame, said)
    assert found, said
    return found.groups()


def source_line(file, number):
    return (build.DEVICE / file).read_text().splitlines()[int(number) - 1]


def with_lines():
    return build.firmware(firmware.architecture(), True)


@pytest.mark.parametrize("chip", ["esp32s3", "esp32s3-psram"])
async def test_the_simulator_gives_real_names_and_with_psram_real_lines(start_bridge, chip):
    files = BROKEN | {"data/layout": firmware.stored_layout([chain()])}
    bridge = await start_bridge(chip=chip, files=files, clean=False)
    await until(lambda: ERROR in bridge.console)
    file, line, function = innermost("\n".join(bridge.console))
    assert (file, function, bool(line)) == ("bridge/boot.py", "_power_on", "psram" in chip)
    assert not line or "reset_cause()" in source_line(file, line)


@pytest.fixture
def logs(brighttek, board, monkeypatch):
    """Return a function that follows a board's start with `brighttek logs`, up to some words."""
    lines = console.lines

    async def follow(code, words):
        def until_ctrl_c(port):
            for line in lines(port):
                yield line
                if words in line:
                    raise KeyboardInterrupt

        monkeypatch.setattr(console, "lines", until_ctrl_c)
        command = asyncio.create_task(brighttek("logs", "--port", board.port))
        await board.start(bridge_files(chain(), code=code) | BROKEN)
        return (await command)[1]

    return follow


async def test_logs_give_real_names_and_lines(logs):
    file, line, function = innermost(await logs(with_lines(), ERROR))
    assert (function, "reset_cause()" in source_line(file, line)) == ("_power_on", True)


async def test_logs_say_that_another_versions_names_are_not_translated(logs):
    said = await logs(firmware.patched("__init__", VERSION, "0.9.0"), tracebacks.OTHER_BUILD)
    assert re.fullmatch(r"_f\d+", re.search(rf"in (\w+)\n{ERROR}", said)[1])
    assert "bridge/" not in said


@pytest.mark.parametrize("is_ours", [True, False])
async def test_an_error_in_one_of_the_checks_steps_has_its_way_through_the_firmware(board, is_ours):
    code = with_lines() if is_ours else firmware.patched("__init__", VERSION, "0.9.0")
    await board.start(bridge_files(code=code))

    def fail():
        with prompt.stopped(Port(board.port)) as stopped:
            stopped.run("import os; os.urandom = None")
            pieces.call(stopped, "forgive_boot", "a")

    with pytest.raises(pieces.BoardError) as error:
        await asyncio.to_thread(fail)
    if is_ours:
        file, line, function = innermost("File " + str(error.value))
        assert (file, function) == ("bridge/board/health.py", "__init__")
        assert "os.urandom" in source_line(file, line)
    else:
        assert str(error.value).endswith(f"{ERROR}. {tracebacks.OTHER_BUILD}")
        assert "bridge/" not in str(error.value)


async def test_the_check_reports_a_traceback_from_the_boards_start(
    brighttek, board, tmp_path, monkeypatch
):
    monkeypatch.setattr(prompt, "BOOT_TIMEOUT_S", 5)
    board.bridge.options.wifi_up = False  # The check then restarts the board, and listens.
    await board.start(bridge_files(chain(), code=with_lines()) | BROKEN)
    report = tmp_path / "report.md"
    _, said = await brighttek("check", "--port", board.port, "--no-leds", "--report", report)
    for text in (said, report.read_text()):
        file, line, _ = innermost(text)
        assert "reset_cause()" in source_line(file, line)
