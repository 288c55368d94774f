"""The commands over USB, with real mpremote against the simulator's console."""

import asyncio
import errno
import re
import types

import pytest
import serial

from bridge_firmware import build
from bridge_firmware.cli.usb import asking, chips, console
from custom_components.brighttek.client import ZERO_KEY
from tests.support import firmware
from tests.support.clients import takes
from tests.support.rig import KEY, Rig, add_entry, chain, colours, until
from tests.support.usb import bridge_files, listed, other_version

pytestmark = pytest.mark.slow
WIFI = "Home\ncorrect horse\n"


@pytest.fixture
async def installed(board):
    """Return a board that is a bridge with a key already."""
    return await board.start(bridge_files(), soldered=[chain()])


async def test_one_command_finds_the_board_and_gives_its_address(brighttek, board, system_ports):
    system_ports += [listed("built-in", None), listed("modem", 0x1234), listed(board.port)]
    await board.start({"main.py": b"print('mine')"}, "esp32", machine="Atom with ESP32-PICO-D4")
    code, said = await brighttek("install", typed=WIFI)
    assert code == 0, said
    assert "Found an ESP32 with MicroPython 1." in said
    assert "100%" in said
    assert "The bridge is at 127.0.0.1 (brighttek-00c0de.local)" in said
    assert "correct horse" not in said
    assert board.flash.read("main_before_brighttek.py") == b"print('mine')"
    assert firmware.in_slot(board.flash, "a") == build.firmware(firmware.architecture())
    assert await takes(board.bridge, ZERO_KEY)


async def test_installing_again_keeps_the_layout_key_and_states(brighttek, installed, home):
    rig = Rig(home, installed.bridge, await add_entry(home, installed.bridge, [chain()]))
    await rig.turn_on(color_name="red")
    await rig.wait(10)
    boot, layout = rig.hub.status.boot, installed.flash.read("data/layout")
    code, said = await brighttek("install", "--port", installed.port)
    assert code == 0, said
    await rig.reconnected(boot)
    assert installed.flash.read("slot.json") == build.slot_file("b")
    assert firmware.in_slot(installed.flash, "b") == build.firmware(firmware.architecture(), True)
    assert installed.flash.read("data/layout") == layout
    assert (rig.state(), colours(rig.pixels)) == ("on", {(255, 0, 0)})


async def test_erasing_asks_first(brighttek, installed):
    command = ("install", "--port", installed.port, "--erase")
    code, said = await brighttek(*command, typed="\n")
    assert (code, "Nothing was changed" in said) == (1, True)
    assert installed.flash.exists("data/key")
    assert (await brighttek(*command, typed="y\n" + WIFI))[0] == 0
    assert await takes(installed.bridge, ZERO_KEY)


async def test_a_pulled_cable_says_so_and_leaves_the_old_firmware(brighttek, installed):
    await installed.bridge.advance(3)  # This lets the board finish what it writes as it starts.
    installed.bridge.flash_log.clear()
    command = asyncio.create_task(brighttek("install", "--port", installed.port))
    await until(lambda: len(installed.bridge.flash_log) > 100)
    installed.console.unplug()
    code, said = await command
    assert (code, "Check the cable and run this again" in said) == (1, True), said
    await installed.bridge.power_cycle()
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
    lines, loop = console.lines, asyncio.get_running_loop()

    def until_ctrl_c(port):
        for line in lines(port):
            yield line
            if "title" in line:
                raise KeyboardInterrupt
            if "Wi-Fi status 1010" in line:
                loop.call_soon_threadsafe(installed.console.say, b"\x1b]0;title\x07\r\n")

    monkeypatch.setattr(console, "lines", until_ctrl_c)
    code, said = await brighttek("logs", "--port", installed.port)
    assert (code, "Wi-Fi status 1010" in said, "]0;title\n" in said) == (130, True, True)
    assert "\x1b" not in said


@pytest.mark.parametrize(
    ("family", "names"),
    [
        ("ESP32", "ESP32 ESP32-D2WD ESP32-UNICORE ESP32-PICO-D4 ESP32-PICO-V3-02"),
        ("ESP32S2", "ESP32S2 ESP32-S2 ESP32-S2FN4R2"),
        ("ESP32S3", "ESP32S3 ESP32-S3 ESP32-S3-FN8 ESP32-S3-PICO-1-N8R2"),
        ("ESP32C3", "ESP32C3 ESP32-C3FH4"),
        ("ESP32C2", "ESP32C2"),
        ("ESP32C5", "ESP32C5"),
        ("ESP32C6", "ESP32C6 ESP32-C6"),
        ("ESP32P4", "ESP32P4"),
        ("ESP32H2", "ESP32-H2"),
        ("RP2040", "RP2040"),
    ],
)
def test_every_official_build_is_known_by_its_chips_family(family, names):
    found = {chips.family(f"ESP32S3-like module with SPIRAM with {name}") for name in names.split()}
    assert found == {family}


@pytest.mark.parametrize(
    ("chip", "changes", "files", "reason"),
    [
        ("esp32c3", {"machine": "A with ESP32C6"}, {}, "has an ESP32C6. Use an ESP32, ESP32-S3"),
        ("esp32s2", {}, {}, "without PSRAM has too little memory to start Wi-Fi"),
        ("esp32s2", {}, other_version(1, 24, 1), "and MicroPython finds none on this one"),
    ],
)
async def test_a_board_that_cannot_be_a_bridge_is_refused_untouched(
    brighttek, board, chip, changes, files, reason
):
    await board.start(files, chip, **changes)
    code, said = await brighttek("install", "--port", board.port, typed="y\n" + WIFI)
    assert (code, reason in said, board.contents()) == (1, True, files), said


@pytest.mark.parametrize(
    ("chip", "parts", "variant"),
    [
        ("esp32", "the four 8-bit parts, but not the 2020", ["SPIRAM"]),
        ("esp32-psram", "all five parts", []),
        ("esp32s2-psram", "all five parts", []),
        ("esp32s3", "all five parts", ["SPIRAM_OCT"]),
        ("esp32c3", "the four 8-bit parts, but not the 2020", []),
    ],
)
async def test_what_a_board_can_do_is_said_before_it_is_changed(
    brighttek, board, chip, parts, variant
):
    await board.start(chip=chip)
    _, said = await brighttek("install", "--port", board.port)
    assert (parts in said, re.findall(r"--variant (\w+)", said)) == (True, variant), said
    assert board.contents() == {}


async def test_too_little_memory_for_wifi_is_explained(brighttek, board):
    main = b"import time\nwhile 1: print('Too little memory for Wi-Fi: 9 kB'); time.sleep_ms(200)"
    await board.start({"slot.json": build.slot_file("a")})
    await board.bridge.power_off()
    board.flash.write({"main.py": main})
    starting = asyncio.create_task(board.bridge.power_on())
    code, said = await brighttek("wifi", "--port", board.port, typed=WIFI)
    await starting
    assert (code, "Wi-Fi: 9 kB\nAn ESP32-S2 needs PSRAM" in said) == (1, True), said


async def test_a_board_that_is_no_bridge_is_sent_to_install(brighttek, board):
    await board.start()
    assert "Run `brighttek install`" in (await brighttek("key", "show", "--port", board.port))[1]


async def test_a_port_that_cannot_be_used_gets_advice(brighttek, board, monkeypatch):
    assert "a cable that carries data" in (await brighttek("install"))[1]
    assert "There is no port" in (await brighttek("install", "--port", board.port + "1"))[1]
    with serial.Serial(board.port, exclusive=True):
        assert "is busy. Close the program" in (await brighttek("install", "--port", board.port))[1]

    def denied(*arguments, **options):
        raise serial.SerialException(errno.EACCES, "could not open port")

    # A file's mode would not do, as root may open anything.
    monkeypatch.setattr(serial, "Serial", denied)
    assert "usermod -aG dialout" in (await brighttek("install", "--port", board.port))[1]


async def test_among_several_boards_the_user_picks(brighttek, installed, system_ports):
    system_ports += [listed(installed.port + "1", 0x10C4), listed(installed.port, 0x1A86)]
    assert KEY in (await brighttek("key", "show", typed="2\n"))[1]
    assert "Name one with --port" in (await brighttek("key", "show", typed="3\n"))[1]
