"""`brighttek integration`. tests/release/test_clone.py runs it as the README says."""

import os

import pytest

from bridge_firmware.cli import integration, package


@pytest.fixture
def installed(tmp_path, monkeypatch):
    """Return an older copy of the integration in a config folder, beside someone else's."""
    monkeypatch.setattr(package, "CHIP_ARCHITECTURES", ())  # Compiling would take seconds.
    (tmp_path / "configuration.yaml").touch()
    for name in ("brighttek", "other"):
        (tmp_path / "custom_components" / name).mkdir(parents=True)
        (tmp_path / "custom_components" / name / "old.py").touch()
    return tmp_path / "custom_components/brighttek"


async def test_an_older_copy_is_replaced_and_nothing_else(brighttek, installed, tmp_path):
    code, said = await brighttek("integration", tmp_path)
    assert (code, "Restart Home Assistant." in said) == (0, True)
    for name in ("light.py", "card/www/main.js", "formulas/shipped.yaml"):
        assert (installed / name).read_bytes() == (integration.FOLDER / name).read_bytes()
    assert (installed / "firmware/bundle.json").exists()
    assert list(tmp_path.rglob("old.py")) == [tmp_path / "custom_components/other/old.py"]
    assert sorted(os.listdir(tmp_path)) == ["configuration.yaml", "custom_components"]


async def test_a_failed_write_leaves_the_older_copy(brighttek, installed, tmp_path, monkeypatch):
    monkeypatch.setattr(package, "content", lambda: {"light.py": b"", "x" * 300: b""})
    assert (await brighttek("integration", tmp_path))[0] == 1
    assert os.listdir(installed) == ["old.py"]
    assert sorted(os.listdir(tmp_path)) == ["configuration.yaml", "custom_components"]


async def test_another_folder_is_filled_for_copying(brighttek, installed, tmp_path):
    (tmp_path / "stick").mkdir()
    code, said = await brighttek("integration", tmp_path / "stick")
    assert (code, "Copy its custom_components" in said) == (0, True)
    assert (tmp_path / "stick/custom_components/brighttek/manifest.json").exists()


async def test_a_mistyped_folder_is_not_created(brighttek, tmp_path):
    code, said = await brighttek("integration", tmp_path / "confg")
    assert (code, "is not a folder" in said, os.listdir(tmp_path)) == (1, True, [])


async def test_the_source_is_never_replaced(brighttek, installed, tmp_path, monkeypatch):
    monkeypatch.setattr(package, "FOLDER", installed)
    code, said = await brighttek("integration", tmp_path)
    assert (code, "the source itself" in said, os.listdir(installed)) == (1, True, ["old.py"])
