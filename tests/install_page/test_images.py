"""What the install page puts into a board's flash."""

import asyncio
import hashlib
import io
import json
import subprocess

import pytest
from aiohttp import web
from aiohttp.test_utils import TestServer
from esptool.targets import CHIP_DEFS

from bridge_firmware import build
from bridge_firmware.cli import main as cli
from bridge_firmware.cli.usb import flashing
from bridge_firmware.device.bridge import VERSION
from bridge_firmware.simulator import interpreter
from custom_components.brighttek.client import ZERO_KEY
from scripts.install_page import images
from scripts.install_page.__main__ import main
from tests.support.clients import takes
from tests.support.firmware import architecture, in_slot
from tests.support.rig import until
from tests.support.usb import PASSWORD, SSID, UsbBoard

from . import stock

# Like the port's _boot.py, this leaves it to MicroPython to tell which file system it is.
_LIST_FILES = """
import hashlib, os, vfs
cells = open("vfs.bin", "rb").read()
class Partition:
    def readblocks(self, block, buffer, offset=0):
        at = block * 4096 + offset
        buffer[:] = cells[at : at + len(buffer)]
    def ioctl(self, operation, argument):
        return {4: len(cells) // 4096, 5: 4096}.get(operation, 0)
def walk(folder):
    for name, kind, *_ in os.ilistdir(folder):
        path = folder + name
        if kind == 0x4000:
            walk(path + "/")
        else:
            print(path[1:], hashlib.sha256(open(path, "rb").read()).digest().hex())
vfs.umount("/")
vfs.mount(Partition(), "/")
walk("/")
"""


def flashed(site, board):
    """Return an erased 4 MB flash with a manifest's parts written to it."""
    flash = bytearray(b"\xff" * (4 << 20))
    (only,) = json.loads((site / f"{board}.json").read_text())["builds"]
    assert only["chipFamily"] == stock.BOARDS[board][0]
    for part in only["parts"]:
        content = (site / part["path"]).read_bytes()
        flash[part["offset"] : part["offset"] + len(content)] = content
    return bytes(flash)


@pytest.mark.parametrize("board", stock.BOARDS)
def test_a_board_gets_its_stock_micropython_with_one_more_partition(site, board):
    flash = flashed(site, board)
    assert stock.read_table(flash) == [*stock.PARTITIONS, ("vfs", 1, 0x81, 0x200000, 0x200000)]
    start = CHIP_DEFS[stock.BOARDS[board][0].lower().replace("-", "")].BOOTLOADER_FLASH_OFFSET
    original = (b"\xff" * start + stock.micropython(board)).ljust(0x200000, b"\xff")
    assert flash[:0x8000] == original[:0x8000]
    assert flash[0x8C00:0x200000] == original[0x8C00:]


@pytest.mark.parametrize("processor", ["xtensawin", "rv32imc"])
def test_micropython_finds_the_firmware_for_its_processor_and_no_data(site, processor, tmp_path):
    boards = [board for board, (*_, its) in stock.BOARDS.items() if its == processor]
    (partition,) = {flashed(site, board)[0x200000:] for board in boards}
    (tmp_path / "vfs.bin").write_bytes(partition)
    command = [*interpreter.find().command, "-X", "heapsize=8M", "-c", _LIST_FILES]
    listed = subprocess.check_output(command, cwd=tmp_path, text=True)
    wanted = {f"a/{name}": data for name, data in build.firmware(processor).items()}
    wanted |= {"main.py": build.loader(), "slot.json": build.slot_file("a")}
    if processor == "xtensawin":
        wanted |= {f"b/{name}": data for name, data in build.firmware(processor, True).items()}
        wanted |= {
            "psram.json": build.slot_file("b"),
            "boot.py": images.files(processor)["boot.py"],
        }
    assert dict(map(str.split, listed.splitlines())) == {
        name: hashlib.sha256(data).hexdigest() for name, data in wanted.items()
    }


@pytest.mark.parametrize(("chip", "slot"), [("esp32s3", "a"), ("esp32s3-psram", "b")])
async def test_the_first_start_takes_line_numbers_only_with_psram(tmp_path, chip, slot):
    async with UsbBoard(tmp_path) as board:
        board.flash.image.write_bytes(images.file_system(architecture()))
        await board.start(chip=chip)
        assert board.flash.read("slot.json") == build.slot_file(slot)
        assert in_slot(board.flash, slot) == build.firmware(architecture(), "psram" in chip)
        assert {path for path in board.flash.files() if "/" not in path} == {"main.py", "slot.json"}


@pytest.mark.slow
async def test_the_file_system_boots_and_the_command_line_can_install_over_it(
    tmp_path, monkeypatch, capsys
):
    async with UsbBoard(tmp_path) as board:
        board.flash.image.write_bytes(images.file_system(architecture()))
        await board.start()
        console = board.bridge.console
        await until(lambda: any(line.startswith(f"Brighttek {VERSION} on ") for line in console))
        await board.bridge.advance(5)
        assert "Traceback" not in "".join(console)
        assert board.bridge.resets == []
        assert not board.flash.exists("data/wifi")

        monkeypatch.setattr("sys.stdin", io.StringIO(f"{SSID}\n{PASSWORD}\n"))
        code = await asyncio.to_thread(cli.main, ["install", "--port", board.port])
        assert code == 0, capsys.readouterr()
        assert board.flash.read("slot.json") == build.slot_file("a")
        assert not board.flash.exists("main_before_brighttek.py")
        assert await takes(board.bridge, ZERO_KEY)


async def test_without_a_folder_the_images_are_downloaded(site, tmp_path, monkeypatch):
    app = web.Application()
    app.router.add_static("/", stock.write_all(tmp_path))
    out = tmp_path / "out"
    async with TestServer(app) as server:
        monkeypatch.setattr(flashing, "DOWNLOADS", str(server.make_url("")).rstrip("/"))
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        await asyncio.to_thread(main, ["--out", str(out), "--repository", "someone/lights"])
    for board in stock.BOARDS:
        assert flashed(out, board) == flashed(site, board)


_GOOD = stock.micropython("esp32c3")
_UNUSABLE = {
    "No such file": None,
    "is for another chip": stock.micropython("esp32s3"),
    "is damaged or is no .bin": _GOOD[:0x10010],
    "table is damaged": _GOOD.replace(b"factory", b"factorz"),
    "leaves no place": stock.micropython("esp32c3", [("factory", 0, 0, 0x10000, 0x270000)]),
    "no place for our": stock.micropython("esp32c3", [("vfs", 1, 0x81, 0x180000, 0x80000)]),
    "reaches into": _GOOD + bytes(0x200000),
}


@pytest.mark.parametrize("reason", _UNUSABLE)
def test_an_image_that_would_not_boot_is_named_and_nothing_is_built(tmp_path, reason):
    path = stock.write_all(tmp_path) / stock.file_name("esp32c3")
    path.unlink()
    if content := _UNUSABLE[reason]:
        path.write_bytes(content)
    out = tmp_path / "out"
    with pytest.raises(SystemExit, match=reason) as stop:
        main(["--out", str(out), "--repository", "a/b", "--micropython", str(tmp_path)])
    assert path.name in str(stop.value)
    assert not out.exists()


@pytest.mark.parametrize("repository", ["lights", "a/b/c", 'a/b">', "/b"])
def test_a_repository_must_be_an_owner_and_a_name(tmp_path, capsys, repository):
    with pytest.raises(SystemExit):
        main(["--out", str(tmp_path), "--repository", repository, "--micropython", str(tmp_path)])
    assert "is not OWNER/NAME" in capsys.readouterr().err
