"""Making room in the journal. This erases."""

import struct

from micropython import const

from ..refusal import Refusal
from .appending import program, sealed, write
from .journal import FORMAT, OLDEST, Journal
from .sectors import SECTOR_BYTES

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator


_SECTORS_AT_ONCE = const(48)  # A client can wait for this many new sectors.


def _copies(journal: Journal) -> "Iterator[tuple[int, bytes]]":
    for key, at in journal.index.items():
        if (at >> 21) == journal.used[0] and key != OLDEST:
            yield key, journal.get(key)
    yield OLDEST, struct.pack("<I", serial_of(journal, journal.used[0]) + 1)


def _header(serial: int) -> bytes:
    return sealed(struct.pack("<3sBI", b"BTJ", FORMAT, serial))


def serial_of(journal: Journal, sector: int) -> int:
    return struct.unpack("<I", journal.read(sector, 4, 4))[0]


def tidy(journal: Journal) -> "Iterator[None]":
    """Make one more sector ready, or empty the oldest."""
    yield  # The import of this module may have taken long, so the loop gets a turn first.
    try:
        if journal.spent:
            sector = journal.spent[0]
            journal.sectors.erase(sector)
            program(journal, sector, 0, _header(journal.serial))
            journal.ready.append(journal.spent.pop(0))
            journal.serial += 1
        elif (
            journal.used
            and journal.ready
            and (journal.has_waste() or journal.oldest <= journal.unsound)
        ):
            if len(journal.used) == 1:
                journal.end = SECTOR_BYTES
            yield from write(journal, _copies(journal), True)
            journal.oldest = serial_of(journal, journal.used[0]) + 1
            journal.spent.append(journal.used.pop(0))
        else:
            from . import blocks

            blocks.add(journal.sectors, _header(journal.serial))
            journal.ready.append(len(journal.sectors) - 1)
            journal.serial += 1
    except (OSError, Refusal):
        journal.stuck = True
        journal.faults.add("storage")
    yield


def make_room(journal: Journal) -> "Iterator[None]":
    """Tidy until the journal has all the sectors that it wants, or has grown by a good many."""
    most = len(journal.sectors) + _SECTORS_AT_ONCE
    while journal.needs_tidying() and len(journal.sectors) < most:
        yield from tidy(journal)
