"""The integration as Home Assistant gets it, and `brighttek integration`, which installs that."""

from __future__ import annotations

import shutil
from argparse import Namespace
from pathlib import Path

from .. import build
from ..device.bridge import VERSION
from ..simulator.interpreter import write_files
from .errors import CommandError
from .integration import FOLDER

CHIP_ARCHITECTURES = ("xtensawin", "rv32imc")


def content() -> dict[str, bytes]:
    """Return the integration's files, with the firmware for each chip, by their paths."""
    files = {
        path.relative_to(FOLDER).as_posix(): path.read_bytes()
        for path in FOLDER.rglob("*")
        if path.is_file() and not {"__pycache__", "firmware"} & set(path.relative_to(FOLDER).parts)
    }
    return files | {
        f"firmware/{name}": data for name, data in build.bundle(CHIP_ARCHITECTURES).items()
    }


def _replace(target: Path, files: dict[str, bytes], work: Path) -> None:
    """Write the new folder in `work` first, so that a failure leaves the old one whole."""
    shutil.rmtree(work, ignore_errors=True)
    try:
        write_files(work / "new", files)
        target.parent.mkdir(exist_ok=True)
        if target.exists():
            target.rename(work / "old")
        try:
            (work / "new").rename(target)
        except OSError:
            if (work / "old").exists():
                (work / "old").rename(target)
            raise
    finally:
        shutil.rmtree(work, ignore_errors=True)


def run(options: Namespace) -> None:
    config: Path = options.config
    target = config / "custom_components" / "brighttek"
    if not config.is_dir():
        raise CommandError(f"{config} is not a folder. Name the one that has configuration.yaml.")
    if target.is_symlink() or target.resolve() == FOLDER:
        raise CommandError(f"{target} is a link or the source itself, so it is left as it is.")
    # Home Assistant would load a leftover inside custom_components as a second copy.
    _replace(target, content(), config / ".brighttek-unfinished")
    print(f"Brighttek {VERSION} and its firmware are in {target}.")
    if (config / "configuration.yaml").exists():
        print("Restart Home Assistant.")
    else:
        print(
            f"{config} has no configuration.yaml. Copy its custom_components into the folder that"
            " has, and restart Home Assistant."
        )
