"""The README's first command, in a fresh clone, on a Python that has only pip."""

import json
import os
import re
import subprocess
import sys

import pytest

from bridge_firmware import build
from bridge_firmware.cli.demo import home_assistant, setup
from bridge_firmware.simulator.bridge import free_port
from tests.support.rig import ROOT, program

pytestmark = [pytest.mark.release, pytest.mark.timeout(900)]


async def test_one_command_gives_home_assistant_the_integration_and_its_firmware(
    environment, start_bridge, tmp_path
):
    clone, config = tmp_path / "clone", tmp_path / "config"
    config.mkdir()
    environment.install("pip")
    follow_the_readme(environment.python, clone, config)

    folder = config / "custom_components/brighttek/firmware"
    index = json.loads((folder / "bundle.json").read_text())
    assert index["folders"] == {"10": "xtensawin", "11": "rv32imc"}
    for name in index["folders"].values():
        files = (folder / name).rglob("*.mpy")
        found = {path.relative_to(folder / name).as_posix(): path.read_bytes() for path in files}
        assert found == build.firmware(name)

    bridge = await start_bridge(key=None)
    async with home_assistant.running(sys.executable, config, free_port()) as hass:
        await setup.add_bridge(hass, bridge.port, bridge.options.mac)
        (entry,) = await hass.ask("config_entries/get", domain="brighttek")
        assert entry["state"] == "loaded"


def follow_the_readme(python, clone, config):
    subprocess.run([program("git"), "clone", "--quiet", ROOT, clone], check=True)
    words = re.search(r"```sh\n([^#\n]+)", (clone / "README.md").read_text())[1].split()
    command = [{"python3": python, "/path/to/config": config}.get(word, word) for word in words]
    bare = os.environ | {"PYTHONPATH": "", "XDG_CACHE_HOME": str(clone.parent / "cache")}
    subprocess.run(command, check=True, cwd=clone, env=bare)
