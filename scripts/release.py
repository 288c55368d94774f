"""Build the zip that HACS installs, and publish it if its version has no release yet."""

import argparse
import json
import re
import subprocess
import zipfile
from pathlib import Path

from bridge_firmware.cli import package
from bridge_firmware.device.bridge import VERSION

TAG = f"v{VERSION}"


def _repository(text: str) -> str:
    if not re.fullmatch(r"[\w-]+/[\w.-]+", text, re.ASCII):
        raise argparse.ArgumentTypeError(f"{text!r} is not OWNER/NAME")
    return text


def addressed(manifest: bytes, repository: str) -> bytes:
    """Return the manifest with the repository's address, and its owner unless it names others."""
    fields = json.loads(manifest)
    fields["codeowners"] = fields["codeowners"] or [f"@{repository.partition('/')[0]}"]
    fields["documentation"] = f"https://github.com/{repository}"
    fields["issue_tracker"] = f"https://github.com/{repository}/issues"
    return f"{json.dumps(fields, indent=2)}\n".encode()


def write_zip(target: Path, repository: str | None) -> None:
    files = package.content()
    if (version := json.loads(files["manifest.json"])["version"]) != VERSION:
        raise SystemExit(f"manifest.json says {version}, but the firmware says {VERSION}.")
    if repository:
        files["manifest.json"] = addressed(files["manifest.json"], repository)
    target.parent.mkdir(parents=True, exist_ok=True)
    with zipfile.ZipFile(target, "w") as archive:
        for name, data in sorted(files.items()):
            # Without dates, the same source gives the same zip.
            archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED)


def _gh_release(repository: str, *arguments: str) -> str:
    command = ["gh", "release", *arguments, "--repo", repository]
    try:
        return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout
    except (OSError, subprocess.CalledProcessError) as error:
        raise SystemExit(f"`gh release {arguments[0]}` failed: {error}") from None


def publish(target: Path, repository: str, commit: str) -> None:
    """Release this version from a commit, unless it is out already. A draft is not out."""
    listed = _gh_release(
        repository, "list", "--exclude-drafts", "--limit", "1000", "--json", "tagName"
    )
    if TAG not in {release["tagName"] for release in json.loads(listed)}:
        notes = ("--title", VERSION, "--generate-notes")
        _gh_release(repository, "create", TAG, str(target), "--target", commit, *notes)


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(prog="scripts/release", description=__doc__)
    parser.add_argument("zip", nargs="?", type=Path, default=Path("dist/brighttek.zip"))
    parser.add_argument(
        "--repository", type=_repository, metavar="OWNER/NAME", help="for the manifest's links"
    )
    parser.add_argument("--publish", metavar="COMMIT", help="release with gh, and print the tag")
    options = parser.parse_args(arguments)
    if options.publish and not (options.repository and options.zip.name == "brighttek.zip"):
        parser.error("--publish needs --repository, and a zip that is called brighttek.zip")
    write_zip(options.zip, options.repository)
    if options.publish:
        publish(options.zip, options.repository, options.publish)
    print(TAG if options.publish else options.zip)


if __name__ == "__main__":
    main()
