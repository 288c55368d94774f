"""The `brighttek` command, installed as users install it."""

import pytest

from custom_components.brighttek.client import ZERO_KEY
from tests.support import commands
from tests.support.clients import takes
from tests.support.rig import ROOT
from tests.support.usb import UsbBoard

pytestmark = [pytest.mark.release, pytest.mark.timeout(900)]
PINS = ("--constraints", ROOT / "constraints.txt")


@pytest.mark.parametrize("source", ["wheel", "git"])
async def test_simulate_install_and_demo_work_outside_the_checkout(environment, tmp_path, source):
    url = f"git+{ROOT.as_uri()}"
    if source == "wheel":
        environment.uv("build", "--out-dir", tmp_path / "dist", ROOT)
        url = next(tmp_path.glob("dist/*.whl")).as_uri()
    environment.install(*PINS, f"brighttek-bridge @ {url}")
    brighttek = environment.folder / "bin/brighttek"

    async with commands.simulating(brighttek, tmp_path, "--solder", "4:3535:2") as (_, viewer):
        assert (await commands.fetch(f"{viewer}/pins/4"))["part"] == "N0M67S35IC"
        assert "drawLeds" in await commands.fetch(f"{viewer}/page/viewer.js")

    async with UsbBoard(tmp_path / "usb") as board:
        await board.start()
        command = (brighttek, "install", "--port", board.port)
        async with commands.running(*command, cwd=tmp_path) as process:
            said, _ = await process.communicate(b"Home\ncorrect horse\n")
            assert b"The bridge is at 127.0.0.1" in said, said
        assert await takes(board.bridge, ZERO_KEY)

    environment.install(*PINS, f"brighttek-bridge[demo] @ {url}")
    async with commands.demonstrating(tmp_path, brighttek, "demo") as demo:
        await commands.turn_all_red(demo)
    for name in ("card/www/main.js", "formulas/shipped.yaml"):
        assert (tmp_path / "demo/config/custom_components/brighttek" / name).exists()
    assert "ERROR" not in (tmp_path / "demo/config/console.log").read_text()
