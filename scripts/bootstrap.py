"""Set up what the scripts need, starting from any Python 3.8 or later.

    bootstrap.py demo     .venv, with Home Assistant and the `brighttek` command
    bootstrap.py dev      also the test tools, the ESP32 stubs and a 32-bit MicroPython
    bootstrap.py newest   also .venv/newest, with the test tools on the newest Home Assistant

Interpreters and tools go into the user's cache folder. A second run finds them and does nothing.
"""

from __future__ import annotations

import hashlib
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import debian

ROOT = Path(__file__).resolve().parent.parent
VENV = ROOT / ".venv"
CACHE = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "brighttek"
PYTHON = ">=3.14.2,<3.15"
UV = "uv==0.13.15"
PATCHELF = "patchelf==0.19.3.0"
STUBS = ["micropython-esp32-stubs==1.29.0.post1", "micropython-stdlib-stubs==1.29.0.post2"]
# Programs that the tests run, and the Debian package of each.
TEST_PROGRAMS = {
    "chromium": "chromium",
    "git": "git",
    "ip": "iproute2",
    "node": "nodejs",
    "npm": "npm",
    "qemu-riscv32": "qemu-user",
    "qemu-xtensa": "qemu-user",
    "sigrok-cli": "sigrok-cli",
    "unshare": "util-linux",
    "valgrind": "valgrind",
}


def say(message: str) -> None:
    print(f"[set-up] {message}", file=sys.stderr, flush=True)


def run(*command: object) -> None:
    subprocess.run([str(word) for word in command], check=True, cwd=ROOT, stdout=2)


def package(requirement: str) -> Path:
    """Return the folder that has a package from PyPI, installing it in the cache if need be."""
    name, version = requirement.split("==")
    folder = CACHE / f"{name}-{version}"
    if not folder.exists():
        say(f"Getting {name}")
        CACHE.mkdir(parents=True, exist_ok=True)
        python = Path(sys.executable)
        if subprocess.run([python, "-m", "pip", "--version"], capture_output=True).returncode:
            run(python, "-m", "venv", CACHE / "pip")
            python = CACHE / "pip" / ("Scripts" if os.name == "nt" else "bin") / "python"
        with tempfile.TemporaryDirectory(dir=CACHE) as work:
            unfinished = Path(work, name)
            run(python, "-m", "pip", "install", "--quiet", "--target", unfinished, requirement)
            unfinished.rename(folder)
    return folder


def tool(requirement: str) -> str:
    """Return the path of a program that PyPI ships."""
    return str(package(requirement) / "bin" / requirement.partition("==")[0])


def find_python(uv: str) -> str:
    """Return a Python that Home Assistant runs on: one at hand, uv's download or Debian's."""
    find = [uv, "python", "find", "--system", "--no-project", PYTHON]
    borrowed = CACHE / "debian-python3.14"
    if subprocess.run(find, capture_output=True).returncode and not borrowed.exists():
        say("Getting Python 3.14")
        subprocess.run([uv, "python", "install", "--no-bin", PYTHON], capture_output=True)
    found = subprocess.run(find, capture_output=True, text=True)
    if found.returncode == 0:
        return found.stdout.strip()
    if not debian.available():
        raise SystemExit("uv could not download Python 3.14. Install it and try again.")
    packages = ["python3.14-venv", "libstdc++6"]
    architecture = debian.native_architecture()
    return str(debian.unpack(borrowed, architecture, packages, "python3.14", tool(PATCHELF)))


def fingerprint(constraints: str) -> str:
    """Return a text that changes whenever an environment has to be installed again."""
    inputs = [ROOT / "pyproject.toml", ROOT / constraints, Path(__file__)]
    return hashlib.sha256(b"".join(path.read_bytes() for path in inputs)).hexdigest()


def install_packages(uv: str, mode: str) -> None:
    """Bring .venv up to date with the project's requirements."""
    python = VENV / "bin" / "python"
    if not python.exists():
        run(uv, "venv", "--quiet", "--clear", "--python", find_python(uv), VENV)
    wanted = fingerprint("constraints.txt")
    stamp = VENV / f"installed-{mode}"
    if stamp.exists() and stamp.read_text() == wanted:
        return
    say("Installing Python packages")
    install = [uv, "pip", "install", "--quiet", "--python", python]
    groups = ["--group", "dev"] if mode == "dev" else []
    run(*install, "--constraints", "constraints.txt", "--editable", ".[demo]", *groups)
    if mode == "dev":
        # The stubs shadow the standard library, so they stay out of site-packages.
        run(*install, "--target", VENV / "esp32-stubs", *STUBS)
        (VENV / "installed-demo").write_text(wanted)
    stamp.write_text(wanted)


def install_newest(uv: str) -> None:
    """Bring .venv/newest up to date with the versions in constraints-newest.txt."""
    folder = VENV / "newest"
    wanted = fingerprint("constraints-newest.txt")
    stamp = folder / "installed"
    if stamp.exists() and stamp.read_text() == wanted:
        return
    say("Installing the newest Home Assistant")
    run(uv, "venv", "--quiet", "--clear", "--python", VENV / "bin" / "python", folder)
    # The file lists every package. Resolving would fail, as the test plug-in wants the oldest.
    install = [uv, "pip", "install", "--quiet", "--python", folder / "bin" / "python", "--no-deps"]
    run(*install, "--requirements", "constraints-newest.txt", "--editable", ".")
    stamp.write_text(wanted)


def install_test_programs() -> None:
    """Get the programs that the tests run, or say which are missing."""
    missing = sorted({package for name, package in TEST_PROGRAMS.items() if not shutil.which(name)})
    if missing:
        if not (debian.available() and os.geteuid() == 0):
            raise SystemExit(
                f"The tests need more programs: sudo apt-get install {' '.join(missing)}"
            )
        say(f"Installing {', '.join(missing)}")
        os.environ["DEBIAN_FRONTEND"] = "noninteractive"
        run("apt-get", "-qq", "update")
        run("apt-get", "-qq", "--yes", "--no-install-recommends", "install", *missing)

    link = VENV / "bin" / "micropython32"
    if not link.exists():
        if not debian.available():
            raise SystemExit(
                f"The tests need a 32-bit MicroPython at {link}, or Debian to get one."
            )
        say("Getting a 32-bit MicroPython")
        root = CACHE / "debian-micropython32"
        program = debian.unpack(root, "i386", ["micropython"], "micropython", tool(PATCHELF))
        link.unlink(missing_ok=True)
        link.symlink_to(program)


def main() -> None:
    import fcntl  # Windows lacks it, and uses only `package`

    if sys.argv[1:] not in (["demo"], ["dev"], ["newest"]):
        raise SystemExit(__doc__)
    mode = sys.argv[1]
    os.environ.setdefault("UV_SYSTEM_CERTS", "1")
    CACHE.mkdir(parents=True, exist_ok=True)
    with open(CACHE / "lock", "w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        try:
            install_packages(tool(UV), "demo" if mode == "demo" else "dev")
            if mode != "demo":
                install_test_programs()
            if mode == "newest":
                install_newest(tool(UV))
        except subprocess.CalledProcessError as error:
            raise SystemExit(
                f"Set-up stopped, because this failed: {' '.join(error.cmd)}"
            ) from None


if __name__ == "__main__":
    main()
