"""The cache of npm packages."""

import json

import pytest

from scripts.install_page import npm


def test_each_package_has_exactly_its_pinned_version():
    modules = npm.package_folder() / "node_modules"
    pinned = json.loads(npm.PACKAGES.read_text())["dependencies"]
    found = {name: json.loads((modules / name / "package.json").read_text()) for name in pinned}
    assert {name: package["version"] for name, package in found.items()} == pinned


def test_a_machine_without_npm_is_told_so_each_time(tmp_path, monkeypatch):
    monkeypatch.setattr(npm, "CACHE", tmp_path)
    monkeypatch.setenv("PATH", str(tmp_path))
    for _ in range(2):
        with pytest.raises(npm.NpmError, match=r"Install Node\.js and npm"):
            npm.package_folder()
