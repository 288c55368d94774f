"""Small values that change often, appended to sectors that were erased earlier.

`appending` saves values, and never erases. `tidying` erases one sector at a time, when its caller
knows that this harms no light. `replay` reads the journal at boot, and docs/reliability.md gives
its format.
"""

from micropython import const

from .sectors import SECTOR_BYTES

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .sectors import Sectors

FORMAT = const(1)
HEADER_BYTES = const(12)
# A record adds this to its value: the size and flags, the key and a checksum.
RECORD_BYTES = const(10)
OPENS = const(0x4000)  # This flag marks the first record of a save.
CLOSES = const(0x2000)  # This flag marks the last record. Without it, none of the save counts.
OLDEST = const(0)  # Under this key is the serial number of the oldest sector that counts.
_USABLE_BYTES = const(3600)  # A sector holds at least this much, however long the values are.


class Journal:
    """Keys are below 2**30, and values at most 400 bytes."""

    serial = 0  # The next sector to be made ready gets this serial number.
    oldest = 0  # This is the serial number of used[0].
    end = SECTOR_BYTES  # The records in used[-1] end at this offset.
    unsound = -1  # Sectors up to this serial number are to be emptied, because one was damaged.
    stuck = False  # Tidying has failed, and is not tried again until the next save.

    def __init__(self, sectors: "Sectors", faults: "set[str]") -> None:
        self.sectors = sectors
        self.faults = faults
        self.index: dict[int, int] = {}
        # A sector holds records, is erased and ready, or is spent and awaits erasing. The first two
        # lists are in order of age.
        self.used: list[int] = []
        self.ready: list[int] = []
        self.spent: list[int] = []
        self.reserve(0, 0)

    def reserve(self, value_bytes: int, extra_sectors: int) -> None:
        """Have tidying make room for replacing this many bytes at once, and some sectors more."""
        self.wanted = 2 * (value_bytes // _USABLE_BYTES) + 6 + extra_sectors

    def read(self, sector: int, offset: int, size: int) -> bytes:
        data = bytearray(size)
        self.sectors.read(sector, offset, data)
        return bytes(data)

    def get(self, key: int) -> bytes:
        """Return a value, or an empty one."""
        at = self.index.get(key, 0)
        return self.read(at >> 21, (at >> 9) & 4095, at & 511) if at else b""

    def has_waste(self) -> bool:
        """Return whether emptying the oldest sector would gain room."""
        live = sum((at & 511) + RECORD_BYTES for at in self.index.values())
        return len(self.used) > live // _USABLE_BYTES + 2

    def needs_tidying(self) -> bool:
        if self.stuck or "newer:states" in self.faults:
            return False
        return bool(
            self.spent
            or len(self.sectors) < self.wanted
            or len(self.ready) < 2
            or self.oldest <= self.unsound
            or (len(self.used) > 2 and self.has_waste())
        )
