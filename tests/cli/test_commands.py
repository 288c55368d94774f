"""`parts`, `simulate` and `bench`."""

import asyncio
import re
import signal
import subprocess

import aiohttp
import pytest

from bridge_firmware.cli import bench as bench
from tests.support.rig import program


async def test_parts_lists_all_five_or_one_however_it_is_typed(brighttek):
    assert len(re.findall("^N0M", (await brighttek("parts"))[1], re.M)) == 5
    code, said = await brighttek("parts", "nom67s19icsv")
    assert (code, "0: 300/625, 1: 625/300 ns" in said, "3535" in said) == (0, True, False)
    code, said = await brighttek("parts", "ws2812")
    assert (code, "'ws2812' is not one of" in said) == (1, True)


@pytest.mark.parametrize(
    ("solder", "reason"),
    [
        ("4", "Write PIN:PART:PIXELS"),
        ("4:5050:60", "'5050' is not a known part"),
        ("99:4020:60", "GPIO 99 is taken, or this chip has none"),
        ("4:4020:0", "1 to 10000 pixels"),
        ("4:4020:60:RRB", "each once"),
    ],
)
async def test_simulate_names_what_is_wrong_with_an_option(brighttek, solder, reason):
    code, said = await brighttek("simulate", "--solder", solder)
    assert (code, reason in said) == (1, True)


@pytest.mark.slow
async def test_simulate_runs_a_chip_with_its_parts_and_takes_faults(brighttek, tmp_path):
    options = ["--state-dir", tmp_path, "--port", "0", "--viewer-port", "0", "--no-browser"]
    process = await asyncio.create_subprocess_exec(
        *(program("brighttek"), "simulate", *options, "--chip", "ESP32C3", "--faults"),
        *("--solder", "GPIO4:nom67s35ic:3", "--solder", "5:2020:2:rgb"),
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
    )
    try:
        said = (await process.stdout.readuntil(b"Type a fault")).decode()
        assert "on ESP32C3" in said
        url = re.search(r"Viewer: (\S+)", said)[1]
        async with aiohttp.ClientSession() as session, session.get(f"{url}/pins/4") as answer:
            described = await answer.json()
        assert (described["part"], described["pixels"]) == ("N0M67S35IC", [[0, 0, 0]] * 3)
        assert "Another run is using" in (await brighttek("simulate", *options))[1]
        process.stdin.write(b"Hang\n")
        await process.stdout.readuntil(b"Reset: watchdog")
    finally:
        process.send_signal(signal.SIGINT)
        await process.communicate()
    assert process.returncode == 0


@pytest.mark.slow
def test_the_benchmark_counts_a_frame_and_more_work_counts_more():
    program("valgrind")
    cases = [bench.Case("Solid", 200), bench.Case("Fire", 200), bench.Case("Fire", 200, True)]
    solid, fire, fading = bench.count(cases).values()
    assert 0 < solid < fire < fading
