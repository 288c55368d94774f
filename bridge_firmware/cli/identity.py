"""The MAC address of the virtual bridge in a state folder."""

from __future__ import annotations

import json
import re
import secrets
from pathlib import Path

from .errors import CommandError

_FORMAT = 1
# A folder that has a flash but no board.json has always had this address.
_SHARED_MAC = "02b7ee00c0de"


def mac(folder: Path) -> str:
    """Return the folder's address, which it gets at its first run and then keeps."""
    path = folder / "board.json"
    if not path.exists():
        has_run = (folder / "flash.bin").exists() or (folder / "flash").exists()
        # 02 marks an address that no manufacturer hands out.
        chosen = _SHARED_MAC if has_run else f"02{secrets.token_hex(5)}"
        folder.mkdir(parents=True, exist_ok=True)
        unfinished = path.with_suffix(".new")
        unfinished.write_text(json.dumps({"version": _FORMAT, "mac": chosen}), encoding="utf-8")
        unfinished.replace(path)
    try:
        stored = json.loads(path.read_bytes())
        if stored["version"] > _FORMAT:
            raise CommandError(f"{path} is from a later release. Upgrade, or use --state-dir.")
        if re.fullmatch("[0-9a-f]{12}", stored["mac"]):
            return str(stored["mac"])
    except (KeyError, TypeError, ValueError):
        pass
    raise CommandError(
        f'{path} is damaged. It should read like {{"version": 1, "mac": "{_SHARED_MAC}"}}.'
    )
