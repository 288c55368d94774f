"""Python environments outside the checkout, and the zip for HACS."""

import json
import os
import re
import subprocess
import sys
import tomllib
import zipfile

import pytest
from packaging.requirements import Requirement

from tests.support.rig import ROOT, program

NEWEST_PINS = ROOT / "constraints-newest.txt"
NEWEST = re.search(r"^homeassistant==(.+)", NEWEST_PINS.read_text(), re.M)[1]
ALSO_LOADED = ("aiogithubapi", "numpy")  # Home Assistant needs these beyond the demo's extra.


class Environment:
    def __init__(self, folder):
        self.folder = folder
        self.python = folder / "bin/python"
        self.uv("venv", "--python", sys.executable, folder)

    def uv(self, *arguments):
        environment = {"UV_SYSTEM_CERTS": "1", **os.environ}
        command = [program("uv"), "--quiet", *arguments]
        subprocess.run(command, check=True, cwd=self.folder.parent, env=environment)

    def install(self, *arguments):
        self.uv("pip", "install", "--python", self.python, *arguments)


@pytest.fixture
def environment(tmp_path):
    return Environment(tmp_path / "environment")


@pytest.fixture(scope="session")
def newest_python(tmp_path_factory):
    """Install the newest release with what the demo's extra names, and nothing of this project."""
    environment = Environment(tmp_path_factory.mktemp("newest") / "environment")
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    names = [Requirement(line).name for line in project["optional-dependencies"]["demo"]]
    environment.install("--constraints", NEWEST_PINS, *names, *ALSO_LOADED)
    return environment.python


@pytest.fixture(scope="session")
def release_zip(tmp_path_factory):
    path = tmp_path_factory.mktemp("release") / "brighttek.zip"
    subprocess.run([ROOT / "scripts/release", path], check=True)
    return path


@pytest.fixture
def config(release_zip, tmp_path):
    """Return a config folder with the zip unpacked as HACS does it."""
    folder = tmp_path / "config"
    with zipfile.ZipFile(release_zip) as archive:
        archive.extractall(folder / "custom_components/brighttek")
    # Unless it is turned off, Home Assistant's marketplace polls the internet.
    entry = {"entry_id": "off", "domain": "marketplace", "title": "Off", "disabled_by": "user"}
    entry |= {"version": 1, "source": "system", "data": {}}
    (folder / ".storage").mkdir()
    stored = {"version": 1, "key": "core.config_entries", "data": {"entries": [entry]}}
    (folder / ".storage/core.config_entries").write_text(json.dumps(stored))
    return folder
