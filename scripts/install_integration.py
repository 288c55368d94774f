"""Put the integration and its firmware into Home Assistant's config folder, from a clone.

This is `brighttek integration`, for any system that has Python 3.11 and nothing installed.
"""

import re
import subprocess
import sys
from pathlib import Path

import bootstrap

OLDEST_PYTHON = (3, 11)


def main() -> int:
    if sys.version_info < OLDEST_PYTHON:
        raise SystemExit("This needs Python {}.{} or later.".format(*OLDEST_PYTHON))
    project = Path(bootstrap.ROOT, "pyproject.toml").read_text(encoding="utf-8")
    (compiler,) = re.findall(r'"(mpy-cross==[\w.]+)"', project)
    try:
        sys.path[:0] = [str(bootstrap.ROOT), str(bootstrap.package(compiler))]
    except subprocess.CalledProcessError:
        raise SystemExit(
            f"Could not get {compiler}, which compiles the firmware. This needs pip and a network."
        ) from None
    from bridge_firmware.cli.main import main as brighttek

    return brighttek(["integration", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
