"""Noticing that a boot went wrong: restarts in a row, and new firmware that nobody can reach."""

import os
from binascii import hexlify

import machine
from micropython import const

from ..refusal import Refusal
from .journal import Journal

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

# After this many short boots in a row the lights stay off, and after IDLE_AFTER no chain is
# started. A boot is short if it ends before STABLE_S.
DARK_AFTER = const(4)
IDLE_AFTER = const(6)
STABLE_S = const(30)
_PROBATION_S = const(300)
_BOOTS = const(1)  # Under this key, the journal has the slot's letter and its count of short boots.


class Health:
    def __init__(self, slot: str, on_probation: bool, journal: Journal) -> None:
        self.slot = slot
        self.on_probation = on_probation
        self.journal = journal
        self.boot_id = hexlify(os.urandom(4)).decode()
        self.uptime_s = 0
        # Newly installed firmware is in the other slot, and so starts with a clean record.
        record = journal.get(_BOOTS)
        self.failed_boots = record[1] if record[:1] == slot.encode() else 0

    def _record(self, count: int) -> "Iterator[None]":
        """Save the count of short boots. It is in flash, as a brown-out may wipe other memory."""
        from .appending import save

        try:
            yield from save(self.journal, [(_BOOTS, self.slot.encode() + bytes([count]))])
        except Refusal:
            pass

    def count_boot(self) -> "Iterator[None]":
        return self._record(min(self.failed_boots + 1, IDLE_AFTER))

    def forgive(self) -> "Iterator[None]":
        """Clear the count of short boots."""
        return self._record(0)

    def each_second(self) -> int:
        """Count a second, and return the uptime. Resets if new firmware was not reached in time."""
        self.uptime_s += 1
        if self.uptime_s == _PROBATION_S and self.on_probation:
            machine.reset()
        return self.uptime_s
