"""Improv over the console, with the SDK that ESP Web Tools uses."""

import asyncio
import contextlib
import json
from pathlib import Path

from bridge_firmware.device.bridge import VERSION
from bridge_firmware.simulator.bridge import Network
from scripts.install_page.site import MANIFEST_NAME
from tests.support import npm
from tests.support.rig import chain, program, until
from tests.support.usb import PASSWORD, SSID, bridge_files

READY, JOINED = 2, 4
ODD = Network('Zoë\'s "Café" 🏠', "pass\x03wörd\r\n🔑")
GET_STATE = b"IMPROV\x01\x03\x02\x02\x00\xe5\n"


@contextlib.asynccontextmanager
async def sdk(board):
    """Yield a function that calls one of the SDK's methods."""
    library = await asyncio.to_thread(npm.package_folder)
    process = await asyncio.create_subprocess_exec(
        program("node"),
        Path(__file__).with_name("improv_client.mjs"),
        library / "node_modules/improv-wifi-serial-sdk/dist/serial.js",
        board.port,
        stdin=asyncio.subprocess.PIPE,
        stdout=asyncio.subprocess.PIPE,
    )

    async def call(*request):
        process.stdin.write(json.dumps(request).encode() + b"\n")
        return json.loads(await process.stdout.readline())

    try:
        yield call
    finally:
        process.kill()
        await process.wait()


async def test_a_new_bridge_gets_its_network_and_the_command_line_still_gets_in(board, brighttek):
    board.bridge.options.neighbours = (ODD, Network("Open", ""))
    files = bridge_files()
    del files["data/wifi"], files["data/key"]
    async with sdk(board) as call:
        # The client keeps asking all through the boot.
        found = asyncio.create_task(call("initialize", 60_000))
        await board.start(files)
        found = await found
        assert found["state"] == READY
        assert list(found["value"].values())[:4] == [
            "Brighttek bridge",
            VERSION,
            "brighttek-00c0de",
            "ESP32-S3",
        ]
        # Under its manifest's name, the install page would flash a bridge without a warning.
        assert found["value"]["firmware"] != MANIFEST_NAME
        networks = {each["name"]: each["secured"] for each in (await call("scan"))["value"]}
        assert networks == {SSID: True, "Open": False, ODD.ssid: True}

        assert "UNABLE_TO_CONNECT" in (await call("provision", SSID, "short"))["error"]
        wrong = asyncio.create_task(call("provision", ODD.ssid, PASSWORD, 45_000))
        await until(lambda: "status 202" in "".join(board.bridge.console))
        await board.bridge.advance(31)
        assert "UNABLE_TO_CONNECT" in (await wrong)["error"]
        assert await call("provision", *ODD[:2], 45_000) == {"state": JOINED}
        assert await call("requestCurrentState") == {"state": JOINED}
    assert board.bridge.resets == []
    assert "wörd" not in "".join(board.bridge.console)

    await board.bridge.power_off()
    stored = json.loads(board.flash.read("data/wifi").splitlines()[0])
    assert (stored["ssid"], stored["password"]) == ODD[:2]
    await board.bridge.power_on()
    code, said = await brighttek("wifi", "--port", board.port, "--ssid", SSID, typed=PASSWORD)
    assert code == 0, said


async def test_only_a_ctrl_c_outside_a_packet_stops_the_lights(board, terminal):
    await board.start(bridge_files(chain()), soldered=[chain()])
    await board.bridge.advance(10)
    error = b"IMPROV\x01\x02\x01"
    said = await terminal(GET_STATE[5:] + GET_STATE[:-2] + b"\x03", error + b"\x01")
    # A bridge with chains refuses to scan.
    said += await terminal(b"IMPROV\x01\x03\x02\x04\x00\xe7\n", error + b"\x02")
    said += await terminal(b"IIMP" + GET_STATE, b"IMPROV\x01\x04\x02\x02\x00")
    assert b">>>" not in said
    await terminal(b"IMPROV\x01\x03\xff", b"")  # The rest of this packet never comes.
    await asyncio.sleep(0.5)
    await board.bridge.advance(3)
    await terminal(b"\r\x03", b">>> ")
