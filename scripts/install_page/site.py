"""The files of the site: the page, ESP Web Tools, and each board's manifest and images."""

from __future__ import annotations

import html
import json
import string
from pathlib import Path

from bridge_firmware.device.bridge import VERSION

from . import images, npm, partitions
from .boards import BOARDS, Board

PAGE = Path(__file__).with_name("page")
# Were this the name that a bridge gives over Improv, "Brighttek bridge", ESP Web Tools would offer
# an update, and replace the key and the chains without a word. `new_install_prompt_erase` is left
# out because its unticked box promises the same. As it is, it always warns, and always erases.
MANIFEST_NAME = "Brighttek firmware"
_FIRST_START_S = 30  # ESP Web Tools waits at most this long for Improv after flashing.


def _micropython_path(board: Board) -> str:
    return f"images/micropython-{board.name}.bin"


def _files_path(architecture: str) -> str:
    return f"images/files-{architecture}.bin"


def _manifest(board: Board) -> bytes:
    parts = [
        {"path": _micropython_path(board), "offset": board.target.offset},
        {"path": _files_path(board.architecture), "offset": partitions.FILES_OFFSET},
    ]
    manifest = {
        "name": MANIFEST_NAME,
        "version": VERSION,
        "home_assistant_domain": "brighttek",
        "new_install_improv_wait_time": _FIRST_START_S,
        "builds": [{"chipFamily": board.family, "parts": parts}],
    }
    return json.dumps(manifest, indent=2).encode()


def _choice(board: Board) -> str:
    return (
        f'<label><input type="radio" name="board" value="{board.name}.json">'
        f"<b>{html.escape(board.title)}</b> <small>{html.escape(board.hint)}</small></label>"
    )


def _page(owner: str, repository: str) -> dict[str, bytes]:
    files = {path.name: path.read_bytes() for path in PAGE.iterdir()}
    index = string.Template(files["index.html"].decode()).substitute(
        boards="\n".join(map(_choice, BOARDS)),
        firmware=MANIFEST_NAME,
        owner=owner,
        repository=repository,
        version=VERSION,
    )
    return files | {"index.html": index.encode()}


def _web_tools() -> dict[str, bytes]:
    """Return ESP Web Tools' bundle for browsers, and the licences of what went into it."""
    modules = npm.package_folder() / "node_modules"
    files = {path.name: path.read_bytes() for path in modules.glob("esp-web-tools/dist/web/*.js")}
    files["licences.txt"] = b"\n\n".join(
        f"== {path.parent.relative_to(modules)} ==\n\n".encode() + path.read_bytes()
        for path in sorted([*modules.glob("*/LICENSE*"), *modules.glob("@*/*/LICENSE*")])
    )
    return {f"esp-web-tools/{name}": content for name, content in files.items()}


def content(owner: str, repository: str, micropython: Path | None) -> dict[str, bytes]:
    """Return every file by its path."""
    files = {}
    for board in BOARDS:
        files[f"{board.name}.json"] = _manifest(board)
        files[_micropython_path(board)] = images.micropython(board, micropython)
    for architecture in {board.architecture for board in BOARDS}:
        files[_files_path(architecture)] = images.file_system(architecture)
    return files | _page(owner, repository) | _web_tools()
