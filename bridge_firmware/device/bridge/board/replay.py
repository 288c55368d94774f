"""Reading the journal at boot, however the last write to it ended."""

import struct

from . import blocks
from .appending import place, sealed
from .journal import (
    CLOSES,
    FORMAT,
    HEADER_BYTES,
    OLDEST,
    OPENS,
    RECORD_BYTES,
    Journal,
)
from .sectors import SECTOR_BYTES
from .tidying import serial_of

_BLANK = b"\xff" * 6


def _by_age(journal: Journal) -> "list[tuple[int, int]]":
    """Return the serial number and the number of each sector that has a sound header."""
    found = []
    for sector in range(len(journal.sectors)):
        header = journal.read(sector, 0, HEADER_BYTES)
        magic, version, serial = struct.unpack("<3sBI", header[:8])
        if magic != b"BTJ" or header != sealed(header[:8]):
            journal.spent.append(sector)
        elif version > FORMAT:
            journal.faults.add("newer:states")
        else:
            found.append((serial, sector))
    return sorted(found)


def _read_records(journal: Journal, sector: int, pending: "dict[int, int]") -> bool:
    """Index a sector's saves. Returns False if it is damaged, which a torn last record is not."""
    at = HEADER_BYTES
    journal.end = SECTOR_BYTES
    while at + RECORD_BYTES <= SECTOR_BYTES:
        start = journal.read(sector, at, 6)
        if start == _BLANK:
            journal.end = at
            break
        flags, key = struct.unpack("<HI", start)
        size = flags & 511
        after = at + size + RECORD_BYTES
        record = journal.read(sector, at, min(after, SECTOR_BYTES) - at)
        if record != sealed(record[:-4]):
            pending.clear()
            return after + 6 > SECTOR_BYTES or journal.read(sector, after, 6) == _BLANK
        if flags & OPENS:
            pending.clear()
        pending[key] = place(sector, at + 6, size)
        if flags & CLOSES:
            journal.index.update(pending)
            pending.clear()
        at = after
    return True


def open_journal(faults: "set[str]", folder: str = "data/journal") -> Journal:
    journal = Journal(blocks.find(folder), faults)
    found = _by_age(journal)
    journal.serial = found[-1][0] + 1 if found else 0
    while found and journal.read(found[-1][1], HEADER_BYTES, 6) == _BLANK:
        journal.ready.insert(0, found.pop()[1])

    pending: dict[int, int] = {}
    for serial, sector in found:
        if not _read_records(journal, sector, pending):
            journal.unsound = serial
    expected = journal.oldest = int.from_bytes(journal.get(OLDEST), "little")
    for serial, sector in found:
        if serial < journal.oldest:
            journal.spent.append(sector)  # The power failed before this sector was wholly erased.
            continue
        if serial != expected:
            journal.unsound = max(journal.unsound, serial - 1)
        expected = serial + 1
        journal.used.append(sector)
    if journal.ready and serial_of(journal, journal.ready[0]) > expected:
        journal.unsound = serial_of(journal, journal.ready[0]) - 1

    for key in [key for key, at in journal.index.items() if (at >> 21) not in journal.used]:
        del journal.index[key]
    if journal.unsound >= journal.oldest:
        faults.add("damaged:states")
        # Tidying clears the fault by emptying a sector, so one must be in use.
        if not journal.used:
            journal.used.append(journal.ready.pop(0))
            journal.end = HEADER_BYTES
    return journal
