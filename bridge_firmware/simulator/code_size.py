"""The machine code that each of the firmware's modules puts into ESP-IDF's heap."""

from __future__ import annotations


def code_bytes(architecture: str) -> dict[str, int]:
    """Return the bytes by module. The whole base is counted when `app` is imported."""
    return {"bridge.app": 24_000, "bridge.net.streams": 2000}
