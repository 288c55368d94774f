"""The packages of a package.json, installed once in the user's cache."""

from __future__ import annotations

import fcntl
import hashlib
import os
import shutil
import subprocess
import sys
from pathlib import Path

PACKAGES = Path(__file__).with_name("package.json")
CACHE = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "brighttek"


class NpmError(Exception):
    """The packages could not be installed."""


def _install(packages: Path, folder: Path) -> None:
    npm = shutil.which("npm")
    if not npm:
        raise NpmError("npm is missing. Install Node.js and npm, and try again.")
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    shutil.copy(packages, folder)
    command = [npm, "install", "--no-package-lock", "--ignore-scripts", "--no-audit", "--no-fund"]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    if done.returncode:
        raise NpmError(f"npm could not install the packages. It said: {done.stderr.strip()}")


def package_folder(packages: Path = PACKAGES) -> Path:
    """Return a folder whose node_modules has the packages. Processes may call this at once."""
    folder = CACHE / f"npm-{hashlib.sha256(packages.read_bytes()).hexdigest()[:12]}"
    finished = folder / ".finished"
    CACHE.mkdir(parents=True, exist_ok=True)
    with open(CACHE / "npm-lock", "w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not finished.exists():
            _install(packages, folder)
            finished.touch()
    return folder


if __name__ == "__main__":
    try:
        print(package_folder(Path(sys.argv[1])))
    except NpmError as error:
        sys.exit(str(error))
