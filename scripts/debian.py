"""Borrow an interpreter from Debian's testing suite without touching the system's packages."""

from __future__ import annotations

import os
import shutil
import subprocess
import tempfile
from pathlib import Path

KEYRING = "/usr/share/keyrings/debian-archive-keyring.gpg"


def available() -> bool:
    """Tell whether this machine can download and verify Debian's packages."""
    return bool(shutil.which("apt-get")) and os.path.exists(KEYRING)


def native_architecture() -> str:
    """Return Debian's name for this machine's processor."""
    return subprocess.check_output(["dpkg", "--print-architecture"], text=True).strip()


def unpack(root: Path, architecture: str, packages: list[str], program: str, patchelf: str) -> Path:
    """Unpack packages and all they need under root, and return the path of a runnable program."""
    binary = root / "usr" / "bin" / program
    finished = root / ".finished"
    if finished.exists():
        return binary
    shutil.rmtree(root, ignore_errors=True)
    root.mkdir(parents=True)
    with tempfile.TemporaryDirectory() as scratch:
        for package in _download(Path(scratch), architecture, packages):
            subprocess.run(["dpkg-deb", "--extract", str(package), str(root)], check=True)

    # The program is linked against testing's C library, which now lies beside it.
    loader = next(path for path in root.glob("usr/lib/*/ld-linux*") if not path.is_symlink())
    subprocess.run([patchelf, "--set-interpreter", str(loader), str(binary)], check=True)
    libraries = str(loader.parent)
    subprocess.run([patchelf, "--force-rpath", "--set-rpath", libraries, str(binary)], check=True)
    finished.touch()
    return binary


def _mirror() -> str:
    """Return the Debian mirror that this machine is set up to use."""
    command = ["apt-get", "indextargets", "--no-release-info", "--format", "$(REPO_URI)"]
    for address in subprocess.check_output(command, text=True).split():
        if address.rstrip("/").endswith("/debian"):
            return address
    raise SystemExit("No Debian mirror is among apt's sources. Install Python 3.14 and try again.")


def _download(scratch: Path, architecture: str, packages: list[str]) -> list[Path]:
    """Run apt against an empty package database, so that it fetches every dependency."""
    for folder in ("lists/partial", "archives/partial", "none"):
        (scratch / folder).mkdir(parents=True)
    (scratch / "status").touch()
    (scratch / "sources.list").write_text(f"deb [signed-by={KEYRING}] {_mirror()} testing main\n")
    settings = {
        "APT::Architecture": architecture,
        "APT::Architectures": architecture,
        "APT::Install-Recommends": "false",
        "APT::Sandbox::User": "root",
        "Acquire::Retries": "3",
        "Debug::NoLocking": "true",
        "Dir::Cache": scratch,
        "Dir::Etc::SourceList": scratch / "sources.list",
        "Dir::Etc::SourceParts": scratch / "none",
        "Dir::State::Lists": scratch / "lists",
        "Dir::State::Status": scratch / "status",
    }
    apt = ["apt-get", "-qq", *(f"-o{name}={value}" for name, value in settings.items())]
    subprocess.run([*apt, "update"], check=True, stdout=2)
    subprocess.run([*apt, "--yes", "--download-only", "install", *packages], check=True, stdout=2)
    return sorted(scratch.glob("archives/*.deb"))
