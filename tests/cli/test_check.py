"""`brighttek check` against the simulator's console, sound and with faults."""

import ast
import re
import socket

import pytest

from bridge_firmware import build
from bridge_firmware.build import link
from bridge_firmware.cli.check import assumptions, chains, client, pieces, scenes
from bridge_firmware.cli.main import main
from bridge_firmware.cli.usb import board as prompt
from custom_components.brighttek.client import ZERO_KEY
from tests.support import firmware
from tests.support.clients import takes
from tests.support.rig import KEY, Rig, add_entry, chain, colours, until
from tests.support.usb import PASSWORD, SSID, bridge_files

SEEN = "\ny\n"  # Enter, and then yes


@pytest.fixture
def check(brighttek, board, tmp_path, monkeypatch):
    """Return a function that runs it, and returns its exit code, its output and its report."""
    monkeypatch.setattr(scenes, "SECOND_MS", 20)
    path = tmp_path / "report.md"
    restarts, put_off = [], prompt.Board.put_off_watchdog

    def note_a_visit(self):
        restarts.append(len(board.bridge.resets))  # Each visit ends in one more.
        put_off(self)

    monkeypatch.setattr(prompt.Board, "put_off_watchdog", note_a_visit)

    async def run(*options, typed=""):
        restarts.clear()
        command = ("check", "--port", board.port, "--report", path, *options)
        code, said = await brighttek(*command, typed=typed)
        if "Board: " in said:
            await until(lambda: len(board.bridge.resets) > restarts[-1])
            await board.bridge.wait_ready()
        return code, said, path.read_text() if path.exists() else ""

    return run


def lines_with(verdict, report):
    return set(re.findall(rf"^\| (.*?) \|.*\| {verdict} \|$", report, re.M))


def kept(board):
    """Return every file's content, or None for the journal's, to which each boot adds."""
    return {path: None if "journal" in path else data for path, data in board.contents().items()}


def firmware_with(*changes):
    """Return the firmware, with some text replaced in each of some modules."""
    sources = link.read_sources(build.DEVICE / "bridge")
    for module, old, new in changes:
        assert old in sources[f"bridge/{module}"]
        sources[f"bridge/{module}"] = sources[f"bridge/{module}"].replace(old, new)
    return build.compile_program(link.Program(sources), firmware.architecture())


def peak_ma(strip):
    duties = max(shown.pixels.sum(axis=0) @ strip.sheet.channel_ma for shown in strip.history)
    return duties / (2**strip.sheet.bits - 1) + strip.count * strip.sheet.idle_ma


@pytest.mark.slow
async def test_a_plain_esp32_with_a_long_chain_passes_and_stays_as_it_was(check, board, home):
    long = chain(pixels=1024, budget_ma=3000)
    await board.start(bridge_files(), "esp32", [long])
    rig = Rig(home, board.bridge, await add_entry(home, board.bridge, [long]))
    await rig.turn_on(color_name="red")
    await rig.wait(10)
    await home.config_entries.async_unload(rig.entry.entry_id)
    before, lit = kept(board), board.bridge.strips[4].pixels.copy()
    code, said, report = await check(typed="lots\n500\n1.5 A\n" + SEEN * 3 + "y\n1480\n" + SEEN)
    assert code == 0, said
    assert ("Type a current" in said, "These chains need 1068 mA" in said) == (True, True)
    assert lines_with("skipped", report) == {"I2S rate"}
    assert re.search(r"Pixel loops \| all \d\d right", report)
    assert re.search(r"A client's burst \| 20 entities, 20 commands", report)
    assert "ESP-IDF's heap: least with a client" in lines_with("ok", report)
    assert "no figure here is from a chip" in report
    for secret in (KEY, SSID, PASSWORD, "127.0.0.1", "c0de", "Shelf", board.port):
        assert secret not in report
    await board.bridge.advance(1)
    assert kept(board) == before
    assert lit.any()
    assert (board.bridge.strips[4].pixels == lit).all()
    assert (board.bridge.strips[4].violations, board.bridge.starved) == ([], [])
    assert await takes(board.bridge, KEY)


async def test_the_walk_lights_only_known_pins_and_keeps_to_the_budget(check, board):
    stored, named, unnamed = chain("2020", 20), chain("3535", 30, pin=5), chain(pin=6)
    await board.start(bridge_files(stored), soldered=[stored, named, unnamed])
    await board.bridge.advance(2)
    typed = SEEN * 5 + "n\n" + "\nwhat\na\nn\n" + SEEN + "\ns\n" + "y\n900\n" + SEEN
    code, said, report = await check("--chain", "gpio5:3535:30", "--budget-ma", 150, typed=typed)
    assert (code, lines_with("FAILED", report)) == (1, {"GPIO 5: colours in order"}), said
    assert lines_with("WORSE", report) == {"GPIO 5: current at white"}
    seen = {"UART rate", "GPIO 4: 0x0FFF beside 0x1000", "GPIO 5: colours through a UART"}
    assert {"I2S rate", "GPIO 4: smooth fade", *seen} <= lines_with("ok", report)
    strips = board.bridge.strips
    side_by_side = [[0, 0x0FFF, 0], [0, 0x1000, 0]] * 4 + [[0, 0, 0]] * 12
    assert side_by_side in [each.pixels.tolist() for each in strips[4].history]
    assert strips[6].frames == 0
    for pin, other, half in ((4, named, 0x8080), (5, stored, 0x80)):
        assert 140 < peak_ma(strips[pin]) + other.idle_ma <= 150
        shown = [each.pixels for each in strips[pin].history if each.pixels.any()]
        firsts = [tuple(pixels[0]) for pixels in shown[:3]]
        assert firsts == [(half, 0, 0), (0, half, 0), (0, 0, half)]
        assert any(p[0].all() and p[-1].all() and not p[1:-1].any() for p in shown)
        assert colours(strips[pin].pixels) == {(0, 0, 0)}
    assert strips[5].violations == []


@pytest.mark.parametrize(("pixels", "spare_ma", "pairs"), [(20, 59, 1), (5, 900, 2), (1, 900, 0)])
def test_the_pixels_side_by_side_fit_the_chain_and_the_budget_at_any_gain(pixels, spare_ma, pairs):
    scene = scenes.carry(chains.parse(f"4:2020:{pixels}:5:18"), spare_ma)
    assert (scene.spans if scene else None) == ([(0, pairs)] if pairs else None)


# A pin that the UART loses when the hold ends, as if the firmware did not connect it again.
FORGETFUL_UART = b"import machine; machine.UART.init = lambda self: None"


@pytest.mark.parametrize(("boot", "rounds"), [(b"", 2), (FORGETFUL_UART, 1)], ids=["sound", "lost"])
async def test_a_chain_on_gpio_17_is_shown_through_that_pins_own_uart(check, board, boot, rounds):
    stored = chain(pin=17, pixels=10, output="uart")
    await board.start(bridge_files(stored) | {"boot.py": boot}, "esp32", soldered=[stored])
    await board.bridge.advance(2)
    code, said, _ = await check("--budget-ma", 500, typed=SEEN * 3 + "n\n" + SEEN)
    assert code == 0, said
    strip = board.bridge.strips[17]
    firsts = [tuple(each.pixels[0]) for each in strip.history]
    for primary in ((128, 0, 0), (0, 128, 0), (0, 0, 128)):
        assert firsts.count(primary) == rounds
    assert (colours(strip.pixels), strip.violations) == ({(0, 0, 0)}, [])


SLOW_CHIP = b"""
import esp32, machine, micropython, time
from board import flash
flash.ERASE_US, flash.PROGRAM_US = 150_000, 3000
ballast = bytearray(175_000)
real_info = esp32.idf_heap_info
def idf_heap_info(kind):
    most = 2800 if kind == 0x804 else 1 << 30
    return [(r[0], min(r[1], most), min(r[2], 3000), 500) for r in real_info(kind)]
esp32.idf_heap_info = idf_heap_info
real_i2s = machine.I2S
class I2S:
    TX, STEREO = real_i2s.TX, real_i2s.STEREO
    def __new__(cls, unit, rate, **options):
        return real_i2s(unit, rate=rate * 95 // 100, **options)
machine.I2S = I2S
real_uart = machine.UART
class UART:
    INV_TX = real_uart.INV_TX
    def __new__(cls, unit, baudrate, **options):
        return real_uart(unit, baudrate=baudrate * 95 // 100, **options)
machine.UART = UART
micropython.mem_info = lambda: print("stack: 14500 out of 15360")
real_ticks = time.ticks_us
def ticks_us():
    if globals().get("key_exchange") or globals().get("dearest_frame"):
        time.stall(20_000)
    return real_ticks()
time.ticks_us = ticks_us
"""


async def test_a_slow_board_with_little_memory_is_caught(check, board):
    files = bridge_files() | {"boot.py": SLOW_CHIP}
    await board.start(files, region_bytes=(3000, 3000, 85_600), psram_bytes=1_000_000)
    code, said, report = await check("--no-leds", "--spare-pins", "4, 5,6")
    assert (code, lines_with("FAILED", report)) == (1, set()), said
    assert lines_with("WORSE", report) == {
        "ESP-IDF's heap: least since reset",
        "ESP-IDF's heap: least with a client",
        "Executable memory: largest block",
        "Python's heap: modules",
        "ESP-IDF's heap: free",
        "Internal memory without a layout",
        "PSRAM: free",
        "Stack left, 8 imports deep",
        "Handshake",
        "A pixel of the dearest frame",
        "A save: programming 128 bytes",
        "A save: erasing a sector",
        "I2S rate",
        "UART rate",
    }, said


BROKEN_CHIP = b"""
import flashbdev, micropython
micropython.mem_info = lambda: 1 // 0
real_ioctl = flashbdev.Partition.ioctl
def ioctl(self, operation, block):
    return 0 if operation == 6 and globals().get("save") else real_ioctl(self, operation, block)
flashbdev.Partition.ioctl = ioctl
"""


async def test_wrong_arithmetic_and_errors_are_caught_and_named(check, board):
    code = firmware_with(
        ("crypto/aead", "half * 5", "half * 4"),
        ("crypto/x25519", "121665", "121666"),
        ("effects/moving", "place >> 8", "place >> 9"),
        ("render/paint", "frame[2] = (blue * gain)", "frame[2] = (green * gain)"),
    )
    await board.start(bridge_files(code=code) | {"boot.py": BROKEN_CHIP})
    code, said, report = await check("--no-leds")
    failed = {"Cipher", "Key exchange", "Pixel loops", "Stack", "A save", "A client's burst"}
    assert (code, lines_with("FAILED", report)) == (1, failed), said
    assert re.search(r"wrong: .*Rainbow.*tint \|", report)
    assert ("ZeroDivisionError" in report, "did not read back" in report) == (True, True)


async def test_ctrl_c_in_the_middle_leaves_the_bridge_and_its_probation(check, board, monkeypatch):
    files = bridge_files(chain())
    files |= {"slot.json": build.slot_file("b"), "trial.json": build.slot_file("a")}
    await board.start(files, soldered=[chain()])
    await board.bridge.advance(2)
    before, run = kept(board), prompt.Board.run

    def ctrl_c_once_lit(self, code, timeout_s):
        if "_ = show_pulses" in code and "\\x80" in code:
            self._transport.exec_raw_no_follow(code)
            while not board.bridge.strips[4].pixels.any():
                pass
            raise KeyboardInterrupt
        return run(self, code, timeout_s)

    monkeypatch.setattr(scenes, "SECOND_MS", 60_000)
    monkeypatch.setattr(prompt.Board, "run", ctrl_c_once_lit)
    code, said, report = await check("--budget-ma", 200, typed="\n")
    await board.bridge.advance(2)
    assert (code, "cut short" in report) == (130, True), said
    assert kept(board) == before
    assert colours(board.bridge.strips[4].pixels) == {(0, 0, 0)}


async def test_a_bridge_without_wifi_gets_a_restart_and_then_fails(check, board, monkeypatch):
    monkeypatch.setattr(prompt, "BOOT_TIMEOUT_S", 2)
    board.bridge.options.wifi_up = False
    await board.start(bridge_files())
    _, said, report = await check("--no-leds")
    assert ("Restarting it" in said, lines_with("FAILED", report)) == (True, {"Wi-Fi up"}), said


def without_a_key(files, key_file=None):
    del files["data/key"]
    return files | ({"data/key": key_file} if key_file else {})


# ESP-IDF's heap dips to 5 kB for a moment, at each command that the bridge carries out.
GREEDY_COMMANDS = (
    "api/commands",
    "key = message.fixed32(_KEY)",
    "key = message.fixed32(_KEY); __import__('__main__').__dict__['dip']()",
)
DIP = b"""
from board import idf_heap
def dip():
    size = idf_heap.free() - 5000
    idf_heap.take(size)
    idf_heap.give_back(size)
"""


@pytest.mark.slow
async def test_a_dip_under_the_margin_during_the_burst_is_caught(check, board):
    files = bridge_files(chain(), code=firmware_with(GREEDY_COMMANDS))
    await board.start(files | {"boot.py": DIP})
    await board.bridge.advance(2)
    code, said, report = await check("--no-leds")
    assert (code, lines_with("WORSE", report)) == (1, {"ESP-IDF's heap: least with a client"}), said
    assert {"A client's burst", "ESP-IDF's heap: least since reset"} <= lines_with("ok", report)


@pytest.mark.slow
async def test_a_bridge_that_falls_silent_fails_and_gives_its_lent_key_back(
    check, board, monkeypatch
):
    monkeypatch.setattr(client, "SILENCE_S", 3)
    mute = ("api/listing", "client.send(_LIST_DONE)", "pass")
    files = bridge_files(code=firmware_with(mute))
    await board.start(without_a_key(files, build.data_file(key="")))
    await board.bridge.advance(2)
    before = kept(board)
    code, said, report = await check("--no-leds")
    assert (code, lines_with("FAILED", report)) == (1, {"A client's burst"}), said
    assert "ESP-IDF's heap: least with a client" in lines_with("skipped", report)
    assert ("listing: it fell silent" in report, kept(board)) == (True, before)


async def test_a_new_bridge_is_lent_a_key_that_nobody_sees(check, board, monkeypatch):
    keys, greet = [], client.Client.greet
    monkeypatch.setattr(
        client.Client, "greet", lambda self, key: keys.append(key) or greet(self, key)
    )
    await board.start(without_a_key(bridge_files()))
    await board.bridge.advance(2)
    before = kept(board)
    code, said, report = await check("--no-leds")
    assert (code, "6 entities, 20 commands" in report) == (0, True), said
    assert (keys[0] in said + report, kept(board)) == (False, before)
    assert await takes(board.bridge, ZERO_KEY)


async def test_ctrl_c_while_the_client_runs_takes_the_lent_key_back(check, board, monkeypatch):
    def ctrl_c(self):
        raise KeyboardInterrupt

    monkeypatch.setattr(client.Client, "list_entities", ctrl_c)
    await board.start(without_a_key(bridge_files()))
    await board.bridge.advance(2)
    before = kept(board)
    code, said, report = await check("--no-leds")
    assert (code, "cut short" in report, kept(board)) == (130, True, before), said


async def test_a_bridge_that_this_computer_cannot_reach_is_not_blamed(check, board):
    await board.start(bridge_files())
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        address = f"127.0.0.1:{closed.getsockname()[1]}"
        code, said, report = await check("--no-leds", "--address", address)
    assert (code, "this computer cannot reach it" in report) == (0, True), said
    assert ("least with a client" in report, "127.0.0.1" in report) == (False, False)


async def test_no_client_ends_the_probation_of_an_update(check, board):
    files = bridge_files() | {"slot.json": build.slot_file("b"), "trial.json": build.slot_file("a")}
    await board.start(files)
    await board.bridge.advance(2)
    before = kept(board)
    code, said, report = await check("--no-leds")
    assert (code, "an update is on trial" in report, kept(board)) == (0, True, before), said


@pytest.mark.parametrize("address", ["", ":6053", "a..b", "bridge:port", "bridge:70000"])
def test_a_bad_address_is_refused(address, capsys):
    with pytest.raises(SystemExit):
        main(["check", "--address", address])
    assert "argument --address" in capsys.readouterr().err


async def test_what_the_board_cannot_do_is_refused_without_ending_in_safe_mode(check, board, home):
    await board.start(bridge_files(chain()), "esp32")
    for options, reason in (
        ("--chain 6:4020:60", "GPIO 6 cannot drive LEDs on this board"),
        ("--chain 5:2020:60:18:19", "not the 2020"),
        ("--spare-pins 4,5,18", "GPIO 4 is taken twice"),
        ("--budget-ma 50", "These chains need 104 mA"),
    ):
        await board.bridge.advance(3)  # By then it has counted this boot.
        code, said, report = await check(*options.split())
        assert (code, reason in said, report) == (1, True, ""), said
    entry = await add_entry(home, board.bridge, [chain()])
    assert "safe_mode" not in entry.runtime_data.status.faults


@pytest.mark.parametrize(
    ("options", "reason"),
    [
        ("--chain 4:4020", "Write PIN:PART:PIXELS"),
        ("--chain 4:2020:60", "add its clock pins"),
        ("--chain 4:5050:60", "'5050' is not one of"),
        ("--chain 4:4020:0", "1 to 2048 pixels"),
        ("--report .", "The report cannot be written"),
    ],
)
async def test_a_bad_option_is_named_before_the_board_is_touched(check, options, reason):
    code, said, _ = await check(*options.split())
    assert (code, reason in said) == (1, True), said


IMPORT_COUNTER = b"""
import builtins
real_import, depth = builtins.__import__, 0
def counting_import(*arguments):
    global depth
    depth += 1
    print("Import at depth", depth)
    try:
        return real_import(*arguments)
    finally:
        depth -= 1
builtins.__import__ = counting_import
"""


async def test_the_firmware_imports_no_deeper_than_the_check_does(board):
    await board.start(bridge_files(chain("2020", ddp_offset=0)) | {"boot.py": IMPORT_COUNTER})
    await board.bridge.advance(2)
    depths = re.findall(r"Import at depth (\d+)", "\n".join(board.bridge.console))
    assert 1 < max(map(int, depths)) <= assumptions.IMPORT_DEPTH


@pytest.mark.parametrize("architecture", ["xtensawin", "rv32imc"])
def test_each_piece_is_small_and_compiles_for_the_chips(architecture):
    for source in pieces.SOURCES:
        assert build.compile_source("on_board", source.read_text(), architecture)
    assert max(len(ast.unparse(each)) for each in pieces._functions().values()) < 1100
