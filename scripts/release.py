"""Build the zip that HACS installs: the integration, with the firmware for each architecture."""

import json
import sys
import zipfile
from pathlib import Path

from bridge_firmware import build
from bridge_firmware.cli import integration
from bridge_firmware.device.bridge import VERSION

CHIP_ARCHITECTURES = ("xtensawin", "rv32imc")


def content() -> dict[str, bytes]:
    files = {
        path.relative_to(integration.FOLDER).as_posix(): path.read_bytes()
        for path in integration.FOLDER.rglob("*")
        if path.is_file()
        and not {"__pycache__", "firmware"} & set(path.relative_to(integration.FOLDER).parts)
    }
    return files | {
        f"firmware/{name}": data for name, data in build.bundle(CHIP_ARCHITECTURES).items()
    }


def main() -> None:
    target = Path(sys.argv[1] if len(sys.argv) > 1 else "dist/brighttek.zip")
    files = content()
    if (version := json.loads(files["manifest.json"])["version"]) != VERSION:
        raise SystemExit(f"manifest.json says {version}, but the firmware says {VERSION}.")
    target.parent.mkdir(parents=True, exist_ok=True)
    with zipfile.ZipFile(target, "w") as archive:
        for name, data in sorted(files.items()):
            # Without dates, the same source gives the same zip.
            archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED)
    print(target)


if __name__ == "__main__":
    main()
