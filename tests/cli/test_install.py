"""The commands over USB, with real mpremote against real MicroPython on a pty."""

import errno
import os
import types

import pytest
import serial

from bridge_firmware import build
from bridge_firmware.cli.usb import asking, console, ports
from bridge_firmware.simulator import interpreter
from custom_components.brighttek.bridge import ZERO_KEY
from tests.support import firmware
from tests.support.clients import takes
from tests.support.rig import KEY, Rig, add_entry, chain, colours

WIFI = "Home\ncorrect horse\n"


@pytest.fixture
async def installed(board):
    """Return a board that is a bridge with a key already."""
    files = {f"a/{name}": data for name, data in build.firmware(firmware.architecture()).items()}
    files |= {"main.py": build.loader(), "slot.json": build.slot_file("a")}
    files["data/wifi"] = build.data_file(ssid="Home", password="correct horse")
    interpreter.write_files(board.flash, files | {"data/key": build.data_file(key=KEY)})
    await board.reset()
    return board


def plug_in(monkeypatch, **vendors):
    found = [types.SimpleNamespace(device=d, vid=v, description="USB") for d, v in vendors.items()]
    monkeypatch.setattr(ports.list_ports, "comports", lambda: found)


async def test_one_command_finds_the_board_and_ends_with_its_address(brighttek, board, monkeypatch):
    plug_in(monkeypatch, **{"/dev/built-in": None, "/dev/modem": 0x1234, board.port: 0x303A})
    (board.flash / "main.py").write_text("print('mine')")
    code, said = await brighttek("install", typed=WIFI)
    assert code == 0, said
    assert "Found an ESP32S3 with MicroPython 1.28.0" in said
    assert "100%" in said
    assert "The bridge is at 127.0.0.1 (brighttek-00c0de.local)" in said
    assert "correct horse" not in said
    assert (board.flash / "main_before_brighttek.py").read_text() == "print('mine')"
    assert await takes(board.bridge, ZERO_KEY)


async def test_installing_again_keeps_the_layout_key_and_states(brighttek, installed, home):
    rig = Rig(home, installed.bridge, await add_entry(home, installed.bridge, [chain()]))
    await rig.turn_on(color_name="red")
    await rig.wait(10)
    boot, layout = rig.hub.status.boot, (installed.flash / "data/layout").stat()
    code, said = await brighttek("install", "--port", installed.port)
    assert code == 0, said
    await rig.reconnected(boot)
    assert (installed.flash / "slot.json").read_bytes() == build.slot_file("b")
    assert (installed.flash / "data/layout").stat().st_mtime_ns == layout.st_mtime_ns
    assert (rig.state(), colours(rig.pixels)) == ("on", {(255, 0, 0)})


async def test_erasing_asks_first(brighttek, installed):
    command = ("install", "--port", installed.port, "--erase")
    code, said = await brighttek(*command, typed="\n")
    assert (code, "Nothing was changed" in said) == (1, True)
    assert (installed.flash / "data/key").exists()
    assert (await brighttek(*command, typed="y\n" + WIFI))[0] == 0
    assert await takes(installed.bridge, ZERO_KEY)


async def test_a_pulled_cable_says_so_and_leaves_the_old_firmware(brighttek, installed):
    installed.cable_bytes = 30_000
    code, said = await brighttek("install", "--port", installed.port)
    assert (code, "Check the cable and run this again" in said) == (1, True)
    installed.plug_in()
    await installed.reset()
    assert await takes(installed.bridge, KEY)


@pytest.mark.parametrize(
    ("ssid", "password"),
    [
        (' Bob\'s "Wi-Fi" ', "back\\slash 'n' space "),
        ("Café 🙂 网络", "pässwörd%s{0}"),
        ("Open", ""),
    ],
)
async def test_wifi_takes_any_name_and_password(brighttek, installed, ssid, password):
    installed.bridge.options.network = (ssid, password)
    typed = f"\ufeff{ssid}\r\n{password}\r\n"
    code, said = await brighttek("wifi", "--port", installed.port, typed=typed)
    assert (code, "The bridge is at 127.0.0.1" in said) == (0, True), said


@pytest.mark.parametrize(
    ("typed", "reason"),
    [
        ("Home\nwrong horse\n", "The network refused its password."),
        ("Elsewhere\ncorrect horse\n", "It cannot see the network."),
        ("Home\nshort\n", "8 to 63 characters"),
        ("ü" * 17 + "\ncorrect horse\n", "this one has 34"),
        ("Home\n", "Nobody answered"),
    ],
)
async def test_wifi_says_why_it_failed(brighttek, installed, monkeypatch, typed, reason):
    monkeypatch.setattr(console, "JOIN_TIMEOUT_S", 7)
    code, said = await brighttek("wifi", "--port", installed.port, typed=typed)
    assert (code, reason in said) == (1, True), said


def test_on_a_terminal_the_password_is_not_echoed(monkeypatch):
    monkeypatch.setattr("sys.stdin", types.SimpleNamespace(isatty=lambda: True))
    monkeypatch.setattr("getpass.getpass", lambda prompt: "from getpass")
    assert asking.wifi("Home") == {"ssid": "Home", "password": "from getpass"}


async def test_the_key_can_be_shown_and_reset(brighttek, installed):
    port = ("--port", installed.port)
    assert await brighttek("key", "show", *port) == (0, KEY + "\n")
    assert "The key is gone" in (await brighttek("key", "reset", *port))[1]
    assert "has no key" in (await brighttek("key", "show", *port))[1]


async def test_logs_follow_the_console_as_plain_text(brighttek, installed, monkeypatch):
    lines = console.lines

    def until_ctrl_c(port):
        for line in lines(port):
            yield line
            if "title" in line:
                raise KeyboardInterrupt
            installed.bridge.console.append("\x1b]0;title\x07")

    monkeypatch.setattr(console, "lines", until_ctrl_c)
    code, said = await brighttek("logs", "--port", installed.port)
    assert (code, "Wi-Fi status 1010" in said, "]0;title\n" in said) == (130, True, True)
    assert "\x1b" not in said


async def test_an_unsupported_chip_is_named(brighttek, board):
    board.machine = "ESP32C6 module with ESP32C6"
    code, said = await brighttek("install", "--port", board.port)
    assert (code, "has an ESP32C6. Use an ESP32, ESP32-S3" in said) == (1, True)
    assert os.listdir(board.flash) == []


async def test_a_board_that_is_no_bridge_is_sent_to_install(brighttek, board):
    assert "Run `brighttek install`" in (await brighttek("key", "show", "--port", board.port))[1]


async def test_a_port_that_cannot_be_used_gets_advice(brighttek, board, monkeypatch):
    plug_in(monkeypatch)
    assert "a cable that carries data" in (await brighttek("install"))[1]
    assert "There is no port" in (await brighttek("install", "--port", board.port + "1"))[1]
    with serial.Serial(board.port, exclusive=True):
        assert "is busy. Close the program" in (await brighttek("install", "--port", board.port))[1]

    def denied(*arguments, **options):
        raise serial.SerialException(errno.EACCES, "could not open port")

    monkeypatch.setattr(serial, "Serial", denied)  # root may open anything
    assert "usermod -aG dialout" in (await brighttek("install", "--port", board.port))[1]


async def test_among_several_boards_the_user_picks(brighttek, installed, monkeypatch):
    plug_in(monkeypatch, **{installed.port + "1": 0x10C4, installed.port: 0x1A86})
    assert KEY in (await brighttek("key", "show", typed="2\n"))[1]
    assert "Name one with --port" in (await brighttek("key", "show", typed="3\n"))[1]
