"""Moving release 1.0's `data/states` into the journal.

The file stays while this firmware is on probation, because the old one may come back. While it is
there, it is what counts.
"""

import json
import os
import struct
from binascii import a2b_base64

from ..board import appending
from ..board.storage import Store
from ..board.tidying import tidy
from ..refusal import Refusal
from .journal_keys import CANVAS, EFFECT, LOOK, PIECE_BYTES
from .records import LOOK_FORMAT

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from ..board.journal import Journal


def _values(store: Store) -> "Iterator[tuple[int, bytes]]":
    """Yield the journal's values. A record has a light's settings, or half a piece of a canvas."""
    key, piece = 0, b""
    for line in store.records():
        record = json.loads(line)
        if len(record) == 3:
            key = (record[0] << 6) + CANVAS + record[1] // PIECE_BYTES
            piece += a2b_base64(record[2])
        if piece and (len(record) != 3 or len(piece) == PIECE_BYTES):
            yield key, piece
            piece = b""
        if len(record) != 3:
            light_id, on, own, brightness, rgb, kelvin, is_white = record[:7]
            look = [on | (own << 1) | (is_white << 2), brightness] + rgb + [kelvin]
            yield (light_id << 6) + LOOK, struct.pack(LOOK_FORMAT, *look)
            yield (light_id << 6) + EFFECT, json.dumps(record[7:11]).encode()
    if piece:
        yield key, piece


def move(journal: "Journal", on_probation: bool) -> "Iterator[None]":
    store = Store("states", journal.faults)
    if store.good:
        journal.reserve(os.stat(store.good)[6], 0)
    while journal.needs_tidying():
        yield from tidy(journal)
    try:
        yield from appending.save(journal, _values(store))
    except Refusal:
        return
    if not on_probation:
        remove()


def remove() -> None:
    """Remove the file and its copies, and also the count of boots, which is in the journal now."""
    for name in sorted(os.listdir("data"), reverse=True):
        if name.split(".")[0] in ("states", "boots"):
            os.remove("data/" + name)
