"""Build the static page that installs a bridge from a browser."""

from __future__ import annotations

import argparse
import re
from pathlib import Path

from bridge_firmware.cli.errors import CommandError

from . import site
from .npm import NpmError


def _repository(text: str) -> tuple[str, str]:
    found = re.fullmatch(r"([\w-]+)/([\w.-]+)", text, re.ASCII)
    if not found:
        raise argparse.ArgumentTypeError(f"{text!r} is not OWNER/NAME")
    return found[1], found[2]


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(prog="scripts/install-page", description=__doc__)
    parser.add_argument("--out", required=True, type=Path, metavar="DIR", help="where to put it")
    parser.add_argument(
        "--repository",
        required=True,
        type=_repository,
        metavar="OWNER/NAME",
        help="the GitHub repository that the page links to",
    )
    parser.add_argument(
        "--micropython",
        type=Path,
        metavar="DIR",
        help="take MicroPython's images from this folder instead of downloading them",
    )
    options = parser.parse_args(arguments)
    owner, repository = options.repository
    try:
        for name, content in site.content(owner, repository, options.micropython).items():
            path = options.out / name
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content)
    except (CommandError, NpmError, OSError) as error:
        raise SystemExit(str(error)) from None
    print(options.out / "index.html")


if __name__ == "__main__":
    main()
