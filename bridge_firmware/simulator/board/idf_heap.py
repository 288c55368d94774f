"""ESP-IDF's heap, which pays for Wi-Fi, sockets, rings, machine code and Python's own areas.

It is counted, not laid out: a region's free bytes are all one block. Small things go into the small
regions first, which leaves as much as possible for Python's heap to take in one go.
"""

from . import clock, link

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

# These are ESP-IDF's MALLOC_CAP_ flags.
CODE, DATA, DMA, SPIRAM, INTERNAL, DEFAULT = 1, 4, 8, 1 << 10, 1 << 11, 1 << 12
_PACKET_BYTES = 1600
_WALK_US = 150
_chip = link.config["chip"]


class Region:
    def __init__(self, size: int, capabilities: int) -> None:
        self.size = self.free = self.least = size
        self.capabilities = capabilities

    def take(self, size: int) -> None:
        global _least
        self.free -= size
        self.least = min(self.least, self.free)
        if free() < _least:
            _least = free()
            clock.emit(link.LOW_WATER, 0, _least)


regions = [Region(size, CODE | DATA | DMA | INTERNAL | DEFAULT) for size in _chip["region_bytes"]]
if _chip["code_only_bytes"]:
    regions.insert(0, Region(_chip["code_only_bytes"], CODE | INTERNAL))
if _chip["psram_bytes"]:
    regions.append(Region(_chip["psram_bytes"], DATA | SPIRAM | DEFAULT))
_starving = False
_least = 1 << 29
# These functions tell the UARTs that their interrupt is held off.
on_walk: "list[Callable[[], None]]" = []


def free(capabilities: int = DMA) -> int:
    total = 0
    for region in regions:
        if region.capabilities & capabilities == capabilities:
            total += region.free
    return total


def take(size: int, capabilities: int = DMA) -> bool:
    """Allocate in small pieces, all or nothing."""
    if size > free(capabilities):
        return False
    for region in regions:
        if region.capabilities & capabilities == capabilities:
            piece = min(size, region.free)
            region.take(piece)
            size -= piece
    return True


def give_back(size: int) -> None:
    """Free internal memory that `take` gave."""
    for i in range(len(regions) - 1, -1, -1):
        region = regions[i]
        if region.capabilities & DMA:
            piece = min(size, region.size - region.free)
            region.free += piece
            size -= piece


def largest() -> Region:
    """Return the region that a new area of Python's heap would come from."""
    best = regions[-1]
    for region in regions:
        if region.capabilities & DEFAULT and region.free > best.free:
            best = region
    return best


def network_has_room() -> bool:
    """Return whether a packet can come in and its answer go out. If not, the simulator is told."""
    global _starving
    starving = _least < 2 * _PACKET_BYTES and free() < 2 * _PACKET_BYTES
    if starving and not _starving:
        clock.emit(link.STARVED)
    _starving = starving
    return not starving


def walk() -> None:
    """Visit every block of this heap, which ESP-IDF does with interrupts masked."""
    clock.charge(0)
    for listener in on_walk:
        listener()
    clock.advance(_WALK_US, True, True)


def idf_heap_info(capabilities: int) -> "list[tuple[int, int, int, int]]":
    clock.charge(150)
    walk()
    found = [region for region in regions if region.capabilities & capabilities == capabilities]
    return [(region.size, region.free, region.free, region.least) for region in found]
