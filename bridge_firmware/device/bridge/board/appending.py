"""Appending values to the journal. This never erases."""

import struct
from binascii import crc32

from ..refusal import Refusal
from .journal import CLOSES, HEADER_BYTES, OPENS, Journal
from .sectors import SECTOR_BYTES

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable, Iterator


def sealed(data: bytes) -> bytes:
    """Return the data with its checksum after it."""
    return data + struct.pack("<I", crc32(data))


def place(sector: int, offset: int, size: int) -> int:
    """Return where a value is, as one small integer."""
    return (sector << 21) | (offset << 9) | size


def program(journal: Journal, sector: int, offset: int, data: bytes) -> None:
    journal.sectors.program(sector, offset, data)
    if journal.read(sector, offset, len(data)) != data:
        raise OSError(5)


def _append(journal: Journal, key: int, value: bytes, flags: int, reserve: int) -> int:
    record = sealed(struct.pack("<HI", flags | len(value), key) + value)
    if journal.end + len(record) > SECTOR_BYTES:
        if len(journal.ready) <= reserve:
            raise Refusal("no_room", "states")
        journal.used.append(journal.ready.pop(0))
        journal.end = HEADER_BYTES
    # If programming fails, nothing more is written to this sector.
    at, journal.end = journal.end, SECTOR_BYTES
    program(journal, journal.used[-1], at, record)
    journal.end = at + len(record)
    return place(journal.used[-1], at + 6, len(value))


def write(
    journal: Journal, values: "Iterable[tuple[int, bytes]]", is_copy: bool
) -> "Iterator[None]":
    """Append values, all or none. The last ready sector is kept for copies."""
    written: dict[int, int] = {}
    held: tuple[int, bytes] | None = None
    reserve = 0 if is_copy else 1
    for key, value in values:
        if is_copy or value != journal.get(key):
            if held:
                flags = 0 if written else OPENS
                written[held[0]] = _append(journal, held[0], held[1], flags, reserve)
            held = key, value
        yield
    if held:
        flags = CLOSES if written else OPENS | CLOSES
        written[held[0]] = _append(journal, held[0], held[1], flags, reserve)
        journal.index.update(written)
        journal.faults.discard("storage")


def save(journal: Journal, values: "Iterable[tuple[int, bytes]]") -> "Iterator[None]":
    """Store the values that have changed. Raises a Refusal: `no_room` if tidying would help."""
    if "newer:states" in journal.faults:
        raise Refusal("newer_format", "states")
    journal.stuck = False
    try:
        yield from write(journal, values, False)
    except OSError as error:
        journal.faults.add("storage")
        raise Refusal("storage", str(error))
