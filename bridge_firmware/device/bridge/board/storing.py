"""Writing a Store's file. This goes through littlefs, which may erase at any step."""

import json
import os
from binascii import crc32

from ..refusal import Refusal
from .storage import FORMAT, Store

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable, Iterator
    from typing import Any

_PIECE_CHARACTERS = 128


def frame(header: str, records: "Iterable[str]") -> "Iterator[bytes]":
    """Yield a file in short pieces, since a copy of a whole line would need a long gap."""
    line = header.encode() + b"\n"
    crc = crc32(line)
    yield line
    for record in records:
        for at in range(0, len(record) + 1, _PIECE_CHARACTERS):
            end = at + _PIECE_CHARACTERS
            piece = record[at:end].encode() + (b"\n" if end > len(record) else b"")
            crc = crc32(piece, crc)
            yield piece
    yield b'"%08x"\n' % crc


def prepare(store: Store, header: "dict[str, Any]", records: "Iterable[str]") -> "Iterator[None]":
    """Write the new content beside the file."""
    if "newer:" + store.name in store.faults:
        raise Refusal("newer_format", store.name)
    header["version"] = FORMAT
    try:
        with open(store.path + ".new", "wb") as file:
            for piece in frame(json.dumps(header), records):
                yield
                if file.write(piece) != len(piece):
                    raise OSError(28)
            yield
    except OSError as error:
        store.faults.add("storage")
        yield
        discard(store)
        raise Refusal("storage", str(error))
    yield


def discard(store: Store) -> None:
    try:
        os.remove(store.path + ".new")
    except OSError:
        pass


def commit(store: Store, header: "dict[str, Any]") -> "Iterator[None]":
    """Put what was prepared in place."""
    try:
        if store.good == store.path:
            os.rename(store.path, store.path + ".old")
            store.good += ".old"
            yield
        os.rename(store.path + ".new", store.path)
    except OSError as error:
        store.faults.add("storage")
        raise Refusal("storage", str(error))
    store.header = header
    store.good = store.path
    store.faults.discard("storage")
    yield


def save(store: Store, header: "dict[str, Any]", records: "Iterable[str]" = ()) -> "Iterator[None]":
    yield from prepare(store, header, records)
    yield from commit(store, header)


def try_save(
    store: Store, header: "dict[str, Any]", records: "Iterable[str]" = ()
) -> "Iterator[None]":
    """Save when nobody waits for an answer. A failure shows in `faults`."""
    try:
        yield from save(store, header, records)
    except Refusal:
        pass
