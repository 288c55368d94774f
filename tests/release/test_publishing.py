"""The workflow's publishing step, against a `gh` that keeps its releases in a folder."""

import json
import os
import shlex
import sys
import zipfile

import pytest
import yaml

from bridge_firmware.cli import integration, package
from bridge_firmware.device.bridge import VERSION
from scripts import release
from tests.support.rig import ROOT

GH = """
import json, pathlib, shutil, sys
releases = pathlib.Path(__file__).parent / "releases"
_, action, *words = sys.argv[1:]
assert words[words.index("--repo") + 1] == "ada/leds.ha"
if action == "list":
    print(json.dumps([{"tagName": folder.name} for folder in releases.iterdir()]))
else:
    (releases / words[0]).mkdir()
    shutil.copy(words[1], releases / words[0])
    (releases / words[0] / "commit").write_text(words[words.index("--target") + 1])
"""
MANIFEST = json.loads((integration.FOLDER / "manifest.json").read_text())


@pytest.fixture
def releases(tmp_path, monkeypatch):
    (tmp_path / "gh").write_text(f"#!{sys.executable}{GH}")
    (tmp_path / "gh").chmod(0o755)
    (tmp_path / "releases/v1.0.0").mkdir(parents=True)
    monkeypatch.setenv("PATH", f"{tmp_path}{os.pathsep}{os.environ['PATH']}")
    monkeypatch.chdir(tmp_path)
    # Compiling takes seconds, and test_zip.py looks at the firmware.
    monkeypatch.setattr(package, "CHIP_ARCHITECTURES", ())
    return tmp_path / "releases"


def push(commit, repository="ada/leds.ha"):
    """Run the release script with the arguments that the workflow gives it."""
    workflow = yaml.safe_load((ROOT / ".github/workflows/release.yml").read_text())
    step = workflow["jobs"]["release"]["steps"][-1]["run"]
    words = shlex.split(step.partition("$(scripts/release")[2].partition(")")[0])
    values = {"$GITHUB_REPOSITORY": repository, "$GITHUB_SHA": commit}
    release.main([values.get(word, word) for word in words])


def test_the_first_push_of_a_version_releases_it_with_the_repositorys_address(releases, capsys):
    push("first")
    push("second")
    assert capsys.readouterr().out == f"v{VERSION}\n" * 2
    assert (releases / f"v{VERSION}/commit").read_text() == "first"
    name = json.loads((ROOT / "hacs.json").read_text())["filename"]
    with zipfile.ZipFile(releases / f"v{VERSION}" / name) as archive:
        assert json.loads(archive.read("manifest.json")) == MANIFEST | {
            "codeowners": ["@ada"],
            "documentation": "https://github.com/ada/leds.ha",
            "issue_tracker": "https://github.com/ada/leds.ha/issues",
        }


def test_code_owners_that_the_manifest_names_are_kept():
    manifest = json.dumps(MANIFEST | {"codeowners": ["@grace"]}).encode()
    assert json.loads(release.addressed(manifest, "ada/leds"))["codeowners"] == ["@grace"]


def test_nothing_is_released_if_github_does_not_answer(releases):
    with pytest.raises(SystemExit, match="`gh release list` failed"):
        push("first", "ada/unknown")
    assert os.listdir(releases) == ["v1.0.0"]


def test_nothing_is_released_if_the_two_versions_differ(releases, monkeypatch):
    monkeypatch.setattr(release, "VERSION", "99.0.0")
    with pytest.raises(SystemExit, match=r"the firmware says 99\.0\.0"):
        push("first")
    assert os.listdir(releases) == ["v1.0.0"]


def test_an_address_is_not_taken_for_a_repositorys_name(releases, capsys):
    with pytest.raises(SystemExit):
        push("first", "https://github.com/ada/leds.ha")
    assert "is not OWNER/NAME" in capsys.readouterr().err


def test_no_failure_in_a_workflow_leaves_its_run_green():
    workflows = [yaml.safe_load(path.read_text()) for path in ROOT.glob(".github/workflows/*.yml")]
    jobs = {name: job for workflow in workflows for name, job in workflow["jobs"].items()}
    assert "install-page" in jobs
    for name, job in jobs.items():
        assert not any("continue-on-error" in each for each in (job, *job.get("steps", ()))), name
