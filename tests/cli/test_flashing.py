"""Flashing MicroPython: the download from a local server, the calls through esptool's parser."""

import asyncio
import functools
import hashlib
import operator
import struct
import types

import esptool
import pytest
from aiohttp import web
from aiohttp.test_utils import TestServer

from bridge_firmware.cli.usb import board as prompt
from bridge_firmware.cli.usb import flashing
from bridge_firmware.simulator.console import Console
from tests.support.usb import listed, other_version

pytestmark = pytest.mark.slow
CHIP_IDS = {"ESP32": 0, "ESP32-S2": 2, "ESP32-S3": 9, "ESP32-C3": 5, "ESP32-C6": 13}
OFFSETS = {"ESP32": 0x1000, "ESP32-S2": 0x1000}
OLD = other_version(1, 24, 1)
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
async def rom(board, monkeypatch, capsys):
    """Put a chip's boot ROM behind esptool's real command line."""
    rom = types.SimpleNamespace(chip="ESP32-S3", features="Wi-Fi", flashed=[])
    loop = asyncio.get_running_loop()
    monkeypatch.setattr(prompt, "PROMPT_TIMEOUT_S", 1)

    async def come_up():
        await board.bridge.power_off()
        board.flash.remove("boot.py")
        await board.start(chip=rom.becomes)

    rom.becomes, rom.come_up, rom.lost_calls = "esp32s3-psram", come_up, 0

    def connect(context):
        assert context.obj["port"] == board.port
        assert context.obj["chip"] in ("auto", rom.chip.lower().replace("-", ""))

    def write_flash(esp, files, erase_all, **options):
        rom.flashed = [(offset, file.read(), erase_all) for offset, file in files]
        asyncio.run_coroutine_threadsafe(rom.come_up(), loop).result()

    def run(command, **options):
        assert command[1:3] == ["-m", "esptool"]
        if rom.lost_calls:
            rom.lost_calls -= 1
            return types.SimpleNamespace(returncode=2, stderr="The port is gone")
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


async def test_a_bare_chip_on_its_own_usb_gets_micropython_and_the_firmware_on_a_new_port(
    brighttek, board, rom, downloads, system_ports, tmp_path
):
    downloads["ESP32_GENERIC_S3-20260406-v1.28.0.bin"] = image("ESP32-S3")
    in_rom = listed(board.port, pid=0x1001, location="1-2:1.0")
    lingering, come_up = Console(board.console.path), rom.come_up

    async def change_names():
        await asyncio.sleep(0.5)
        board.console.plug_in()
        system_ports.append(listed(board.port, location="1-2:1.0"))
        await asyncio.sleep(0.5)
        lingering.unplug()
        system_ports.remove(in_rom)

    async def come_up_elsewhere():
        board.console.unplug()
        lingering.plug_in()
        board.console.path = tmp_path / "ttyACM1"
        await come_up()
        rom.changing = asyncio.create_task(change_names())

    rom.come_up, rom.lost_calls = come_up_elsewhere, 1
    system_ports += [in_rom, listed(tmp_path / "another board", location="1-3:1.0")]
    code, said = await brighttek("install", "--port", board.port, typed="y\n" + WIFI)
    assert (code, "ttyACM1" in said, "The bridge is at" in said) == (0, True, True), said
    assert rom.flashed == [(0, image("ESP32-S3"), True)]


@pytest.mark.parametrize(
    ("chip", "features", "build"),
    [
        ("ESP32", "Wi-Fi, BT", "ESP32_GENERIC"),
        ("ESP32", "Wi-Fi, Embedded PSRAM", "ESP32_GENERIC-SPIRAM"),
        ("ESP32-S2", "Wi-Fi", "ESP32_GENERIC_S2"),
        ("ESP32-S3", "Embedded PSRAM 2MB (AP_3v3)", "ESP32_GENERIC_S3"),
        ("ESP32-S3", "Embedded PSRAM 8MB (AP_3v3)", "ESP32_GENERIC_S3-SPIRAM_OCT"),
        ("ESP32-C3", "Wi-Fi", "ESP32_GENERIC_C3"),
    ],
)
async def test_too_old_a_micropython_is_replaced_by_the_chips_own_build(
    brighttek, board, rom, downloads, chip, features, build
):
    await board.start(OLD)
    rom.chip, rom.features = chip, features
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
    await board.start(OLD)
    downloads["ESP32_GENERIC_S3-20260406-v1.28.0.bin"] = content
    code, said = await brighttek("install", "--port", board.port, typed=typed)
    assert (code, reason in said, rom.flashed) == (1, True, []), said


@pytest.mark.parametrize(
    ("features", "becomes", "warned", "outcome"),
    [
        ("No Embedded PSRAM", "esp32s2", True, "MicroPython finds none on this one"),
        ("No Embedded PSRAM", "esp32s2-psram", True, "it runs all five parts"),
        ("Embedded PSRAM 2MB", "esp32s2-psram", False, "it runs all five parts"),
    ],
)
async def test_an_s2_whose_psram_esptool_cannot_see_gets_a_warning_and_its_chance(
    brighttek, board, rom, tmp_path, features, becomes, warned, outcome
):
    rom.chip, rom.features, rom.becomes = "ESP32-S2", features, becomes
    (tmp_path / "s2.bin").write_bytes(image("ESP32-S2"))
    command = ("install", "--port", board.port, "--micropython", tmp_path / "s2.bin")
    before, _, after = (await brighttek(*command, typed="y\n"))[1].partition("Erase everything")
    assert ("too little memory" in before, outcome in after) == (warned, True), before + after


async def test_a_variant_replaces_a_micropython_that_does_not_use_the_psram(
    brighttek, board, rom, downloads
):
    await board.start(chip="esp32")
    rom.chip, rom.becomes = "ESP32", "esp32-psram"
    downloads["ESP32_GENERIC-SPIRAM-20260406-v1.28.0.bin"] = image("ESP32")
    command = ("install", "--port", board.port, "--variant", "SPIRAM")
    assert "it runs all five parts" in (await brighttek(*command, typed="y\n"))[1]
    assert "Erase everything" not in (await brighttek(*command))[1]


async def test_a_file_can_take_the_downloads_place(brighttek, board, rom, tmp_path):
    (tmp_path / "my build.bin").write_bytes(image("ESP32-S3", "1.29.0"))
    command = ("install", "--port", board.port, "--micropython", tmp_path / "my build.bin")
    await brighttek(*command, typed="y\n")
    assert rom.flashed == [(0, image("ESP32-S3", "1.29.0"), True)]
    rom.chip = "ESP32-C6"
    assert "has an ESP32C6" in (await brighttek(*command))[1]
