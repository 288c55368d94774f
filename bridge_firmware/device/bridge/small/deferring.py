"""Storing a layout that a small board can only start after a restart."""

from binascii import crc32

from ..board import storing

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Any


def store_for_restart(layout: "Any", header: "Any", lines: "list[str]") -> "Iterator[None]":
    yield from storing.save(layout.store, header, lines)
    # The restart into this layout saves what was changed during its trial.
    layout.stored += [crc32(line) for line in lines]
    for chain in layout.chains:
        if chain.is_on_trial and chain.was_changed:
            chain.is_on_trial = False
            layout.saved.changed()
