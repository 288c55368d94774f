"""Python environments outside the checkout."""

import os
import subprocess
import sys

import pytest

from tests.support.rig import program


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
