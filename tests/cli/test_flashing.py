"""Flashing MicroPython: the download from a local server, the calls through esptool's parser."""

import functools
import hashlib
import operator
import struct
import types

import esptool
import pytest
from aiohttp import web
from aiohttp.test_utils import TestServer

from bridge_firmware.cli.usb import flashing

CHIP_IDS = {"ESP32": 0, "ESP32-S2": 2, "ESP32-S3": 9, "ESP32-C3": 5, "ESP32-C6": 13}
OFFSETS = {"ESP32": 0x1000, "ESP32-S2": 0x1000}
WIFI = "Home\ncorrect horse\n"


def image(chip, version="1.28.0"):
    """Return a bootloader and an application in Espressif's image format."""

    def part(data):
        head = struct.pack("<BBBBI4xH9xB", 0xE9, 1, 2, 0x20, 0x40080000, CHIP_IDS[chip], 1)
        body = head + struct.pack("<II", 0x3F400020, len(data)) + data
        body += bytes(15 - len(body) % 16) + bytes([functools.reduce(operator.xor, data, 0xEF)])
        return body + hashlib.sha256(body).digest()

    bootloader = part(b"boot").ljust(0x10000 - OFFSETS.get(chip, 0), b"\xff")
    return bootloader + part(f"MicroPython v{version} on".encode().ljust(64))


@pytest.fixture
def rom(board, monkeypatch, capsys):
    """Put a chip's boot ROM behind esptool's real command line."""
    rom = types.SimpleNamespace(chip="ESP32-S3", features="Wi-Fi", flashed=[])
    board.version = None

    def connect(context):
        assert context.obj["port"] == board.port
        assert context.obj["chip"] in ("auto", rom.chip.lower().replace("-", ""))

    def write_flash(esp, files, erase_all, **options):
        rom.flashed = [(offset, file.read(), erase_all) for offset, file in files]
        board.version = "1.28.0"

    def run(command, **options):
        assert command[1:3] == ["-m", "esptool"]
        esptool.main(command[3:])
        said = f"Connected to {rom.chip} on {board.port}:\nFeatures:           {rom.features}"
        return types.SimpleNamespace(returncode=0, stdout=said)

    monkeypatch.setattr(esptool, "prepare_esp_object", connect)
    monkeypatch.setattr(esptool, "write_flash", write_flash)
    for name in ("attach_flash", "read_mac"):
        monkeypatch.setattr(esptool, name, lambda *arguments, **options: None)
    monkeypatch.setattr(flashing, "subprocess", types.SimpleNamespace(run=run, DEVNULL=None))
    return rom


@pytest.fixture
async def downloads(monkeypatch):
    files = {}

    async def serve(request):
        if body := files.get(request.match_info["name"]):
            return web.Response(body=body)
        raise web.HTTPNotFound

    application = web.Application()
    application.router.add_get("/{name}", serve)
    async with TestServer(application) as server:
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.setattr(flashing, "DOWNLOADS", f"http://127.0.0.1:{server.port}")
        yield files


async def test_a_bare_chip_gets_micropython_and_then_the_firmware(brighttek, board, rom, downloads):
    downloads["ESP32_GENERIC_S3-20260406-v1.28.0.bin"] = image("ESP32-S3")
    code, said = await brighttek("install", "--port", board.port, typed="y\n" + WIFI)
    assert (code, "The bridge is at" in said) == (0, True), said
    assert rom.flashed == [(0, image("ESP32-S3"), True)]


@pytest.mark.parametrize(
    ("chip", "features", "build"),
    [
        ("ESP32", "Wi-Fi, BT", "ESP32_GENERIC"),
        ("ESP32", "Wi-Fi, Embedded PSRAM", "ESP32_GENERIC-SPIRAM"),
        ("ESP32-S2", "Wi-Fi", "ESP32_GENERIC_S2"),
        ("ESP32-S3", "Embedded PSRAM 8MB (AP_3v3)", "ESP32_GENERIC_S3-SPIRAM_OCT"),
        ("ESP32-C3", "Wi-Fi", "ESP32_GENERIC_C3"),
    ],
)
async def test_too_old_a_micropython_is_replaced_by_the_chips_own_build(
    brighttek, board, rom, downloads, chip, features, build
):
    board.version, rom.chip, rom.features = "1.24.1", chip, features
    downloads[f"{build}-20260406-v1.28.0.bin"] = image(chip)
    _, said = await brighttek("install", "--port", board.port, typed="y\n")
    assert "has MicroPython 1.24.1, which cannot run" in said
    assert rom.flashed == [(OFFSETS.get(chip, 0), image(chip), True)]


@pytest.mark.parametrize(
    ("content", "typed", "reason"),
    [
        (image("ESP32-S3"), "n\n", "Nothing was changed"),
        (image("ESP32-S3"), "", "Nobody answered"),
        (image("ESP32-S3")[:-40], "y\n", "is damaged"),
        (image("ESP32-S3").replace(b" on ", b" in "), "y\n", "is damaged"),
        (b"<html>Sign in to the hotel's Wi-Fi</html>", "y\n", "is damaged or is no .bin"),
        (image("ESP32-C3"), "y\n", "for another chip"),
        (image("ESP32-S3", "1.25.0"), "y\n", "not MicroPython 1.28 or later"),
        (None, "y\n", "The download failed: HTTP Error 404"),
    ],
    ids=range(8),
)
async def test_nothing_is_erased_without_a_good_image_and_a_yes(
    brighttek, board, rom, downloads, content, typed, reason
):
    board.version = "1.24.1"
    downloads["ESP32_GENERIC_S3-20260406-v1.28.0.bin"] = content
    code, said = await brighttek("install", "--port", board.port, typed=typed)
    assert (code, reason in said, rom.flashed) == (1, True, []), said


async def test_a_file_can_take_the_downloads_place(brighttek, board, rom, tmp_path):
    (tmp_path / "my build.bin").write_bytes(image("ESP32-S3", "1.29.0"))
    command = ("install", "--port", board.port, "--micropython", tmp_path / "my build.bin")
    await brighttek(*command, typed="y\n")
    assert rom.flashed == [(0, image("ESP32-S3", "1.29.0"), True)]
    rom.chip = "ESP32-C6"
    assert "has an ESP32C6" in (await brighttek(*command))[1]
