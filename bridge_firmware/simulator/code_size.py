"""The machine code that each of the firmware's modules puts into ESP-IDF's heap."""

from __future__ import annotations

import functools

from .. import build
from ..build import mpy


@functools.cache
def code_bytes(architecture: str) -> dict[str, int]:
    """Return the bytes by module, for those that have any, as compiled for a chip."""
    sizes = {
        name.removesuffix(".mpy").removesuffix("/__init__").replace("/", "."): mpy.read(
            content
        ).code_bytes
        for name, content in build.firmware(architecture).items()
    }
    return {name: size for name, size in sizes.items() if size}
