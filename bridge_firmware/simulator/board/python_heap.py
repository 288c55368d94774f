"""`gc`, with the ESP32 port's heap that grows by areas out of ESP-IDF's (py/gc.c).

This interpreter's heap has one size. So what the chip has not taken yet is plugged with ballast,
and growing pulls plugs. A failed allocation cannot be seen from here, except a bytearray's, so the
heap also grows when no 1.5 kB are left in one piece. With PSRAM, areas are only counted.
"""

import builtins
import gc
import sys

import micropython

from . import clock, idf_heap, link

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_chip = link.config["chip"]
_WORD_BYTES = 8 if sys.maxsize > 1 << 32 else 4
_PLUG_BYTES = 1024
# A plug is a tuple, which is one allocation with a header of two words.
_PLUG_ITEMS = _PLUG_BYTES // _WORD_BYTES - 2
_NONE = (None,)
_NAME_START = "g"
_LOW_BYTES = 1536  # The heap grows when a datagram of this size would no longer fit.
# It first grows sooner, as imports make large allocations and a boot always needs the room.
_BOOT_LOW_BYTES = 16_000
_LARGEST_GAP_BYTES = 16_000  # A larger object lands above all that the stand-ins hold.
_PSRAM_GARBAGE_BYTES = 500_000
_WALK_NS_PER_KIB = 18_750  # The official image takes 4.2 ms for 224 KiB.
# A 64-bit interpreter gets this extra room, half in each of the first two areas.
_WIDE_BYTES = link.config["wide_bytes"]
# The pools that hold the firmware's names on the chip, at 7 bytes a name (py/qstr.c).
_NAME_POOLS = (20, 40, 80, 160, 320, 640)
_bytearray = builtins.bytearray
_mem_total = micropython.mem_total  # type: ignore[attr-defined]


class _Area:
    def __init__(self, size: int, region: "idf_heap.Region | None", first: int, end: int) -> None:
        self.size = size
        self.region = region
        self.first = first  # The plugs from `first` up to `end` were pulled for this area.
        self.end = end


_areas: "list[_Area]" = []
_plugs: "list[Any]" = []
_flooded: "list[Any]" = []
_ballast: "list[Any]" = []
_name_pools: "list[bytearray]" = []
_hidden_bytes = 0  # With PSRAM, the stand-ins' own memory is left out of the count.
_look_at = 0  # The heap cannot be low before `mem_total()` reaches this.
_modules: "set[str]" = set()
_module_count = _shortened_ms = 0
_threshold = -1


def _usable(size: int) -> int:
    return size * 125 // 128  # The collector's tables take the rest.


def _total_size() -> int:
    size = 0
    for area in _areas:
        size += area.size
    return size


def _total() -> int:
    total = _WIDE_BYTES // 2 * min(len(_areas), 2)
    for area in _areas:
        total += _usable(area.size)
    return total


def _free_inside() -> int:
    if _chip["psram_bytes"]:
        return _total() - (gc.mem_alloc() - _hidden_bytes)
    return gc.mem_free()


def _flood(into: "list[Any]") -> int:
    """Put a plug wherever one fits, from the lowest address up, and return how many that made."""
    gc.collect()
    gc.disable()
    count = 0
    try:
        while True:
            into[count] = _NONE * _PLUG_ITEMS
            count += 1
    except MemoryError:
        gc.enable()
    return count


def _plug(area: _Area) -> bool:
    """Plug the newest area again, if nothing is in it."""
    size = area.end - area.first
    count = _flood(_flooded)
    for i in range(count):
        if i >= count - size >= 0:
            _plugs[area.end - count + i] = _flooded[i]
        _flooded[i] = None
    gc.collect()
    # The plug below the area never left, and a full row starts right after it.
    if id(_plugs[area.first]) == id(_plugs[area.first - 1]) + _PLUG_BYTES:
        return True
    _unplug(area.first, area.end)
    return False


def _unplug(first: int, end: int) -> None:
    for place in range(first, end):
        _plugs[place] = None
    gc.collect()


def _add_area(size: int, region: "idf_heap.Region | None") -> None:
    # One plug stays in between, so that no object spans two areas.
    first = _areas[-1].end + 1 if _areas else 0
    wide = _WIDE_BYTES // 2 if len(_areas) < 2 else 0
    # Rounding up pays for the stand-ins' sockets and pins, which are larger than the port's.
    end = first + (_usable(size) + wide) // _PLUG_BYTES + 1 if _plugs else first
    _unplug(first, end)
    _areas.append(_Area(size, region, first, end))


def _grow(wanted: int) -> bool:
    """Take as much again as the heap has, or else all of the largest free block."""
    region = idf_heap.largest()
    needed = wanted + max(2048, wanted * 13 // 512)
    if region.free < needed:
        return False
    size = min(region.free, max(_total_size(), needed))
    region.take(size)
    _add_area(size, region)
    return True


def _shrink() -> None:
    """Give the newest area back if it is empty, as every collection does on the chip."""
    area = _areas[-1]
    if len(_areas) <= 2 or not area.region:
        return
    if _plug(area) if _plugs else _free_inside() > _usable(area.size) + _LOW_BYTES:
        area.region.free += area.size
        _areas.pop()


def _room() -> int:
    """Return how much more can be allocated before the heap grows, or -1 if it must grow now."""
    try:
        room = _free_inside() - (_LOW_BYTES if len(_areas) > 1 else _BOOT_LOW_BYTES)
        _NONE * (_LOW_BYTES // _WORD_BYTES)
    except MemoryError:
        return -1
    return room


def _settle() -> None:
    global _look_at
    gc.collect()
    _shrink()
    while (room := _room()) < 0 and _grow(16):
        pass
    # Small objects are rounded up to whole blocks, so they fill more than they count. With PSRAM,
    # growing takes nothing from the network, so it may be noticed late.
    soonest = _PSRAM_GARBAGE_BYTES if _chip["psram_bytes"] else 256
    _look_at = _mem_total() + max(room // 2, soonest) & 0x3FFFFFFF


def _charge_for_code() -> None:
    """Take each newly imported module's machine code from ESP-IDF's heap, which never frees it."""
    global _module_count
    _module_count = len(sys.modules)
    are_joined = hasattr(sys.modules.get("bridge.effects"), "fire")  # Release 1.1 joined them.
    for name, size in link.config["code_bytes"].items():
        if name not in sys.modules and not (are_joined and name.startswith("bridge.effects.")):
            _modules.discard(name)
        elif name not in _modules:
            if not idf_heap.take(size, idf_heap.CODE):
                raise MemoryError
            _modules.add(name)


def watch() -> None:
    """Catch up with what the firmware has allocated. Any call into the port may do this."""
    if not _areas:
        return
    if len(sys.modules) != _module_count:
        _charge_for_code()
    if (_mem_total() - _look_at) & 0x3FFFFFFF < 0x20000000:
        clock.charge(0)
        _settle()
        clock.take_allocated()


def shorten_searches() -> None:
    """Tell the allocator where the free memory starts, which only saves the host's time.

    After a collection it searches from the start of the heap, through all the ballast, until
    something asks for a single block. Joining two strings into a known name takes one block and
    gives it straight back.
    """
    global _shortened_ms
    if clock.ms - _shortened_ms >= 10:
        _shortened_ms = clock.ms
        _NAME_START + "c"


def _growing_bytearray(source: "Any" = 0, encoding: "str | None" = None) -> bytearray:
    try:
        return _bytearray(source, encoding) if encoding else _bytearray(source)
    except MemoryError:
        if not _grow(source if isinstance(source, int) else len(source)):
            raise
    return _bytearray(source)


def start() -> None:
    """Take all of the heap that the stand-ins did not need, and open the first area."""
    global _hidden_bytes
    gc.collect()
    if _chip["psram_bytes"]:
        _fill_gaps()
        _hidden_bytes = gc.mem_alloc()
    else:
        _open_name_pool()
        _plug_all()
    _add_area(_chip["first_area_bytes"], None)
    _name_pools.extend([_bytearray(7 * size) for size in _NAME_POOLS])
    builtins.bytearray = _growing_bytearray  # type: ignore[assignment,misc]
    _settle()


def _fill_gaps() -> None:
    """Fill the gaps between the stand-ins, so that allocations need not search past them."""
    end = id(_NONE * (_LARGEST_GAP_BYTES // _WORD_BYTES))
    _ballast.append(None)
    while not _ballast[0] or id(_ballast[0]) < end:
        _ballast[0] = (_ballast[0],)
    gc.collect()


def _open_name_pool() -> None:
    """Give the firmware's names a pool that the stand-ins have paid for, and left all but empty."""
    for number in range(900):
        hasattr(sys, "n%d" % number)


def _plug_all() -> None:
    """Fill the whole heap with plugs.

    Those at the top lie in a row, and are pulled as the heap grows. Those below stay for good, and
    so do the small tuples that fill the gaps between them.
    """
    global _plugs, _flooded, _ballast
    most = _chip["first_area_bytes"] + sum(_chip["region_bytes"]) + _WIDE_BYTES
    most = most // _PLUG_BYTES + 8
    _plugs = [None] * most
    _flooded = [None] * most
    _ballast = [None] * (gc.mem_free() // _PLUG_BYTES + 1)
    count = _flood(_ballast)
    for i in range(most):
        _plugs[i] = _ballast[count - most + i]
        _ballast[count - most + i] = None
    for items in (14, 2):
        try:
            while True:
                _ballast[-1] = (_ballast[-1],) * items
        except MemoryError:
            pass


def collect() -> None:
    clock.charge(0)
    clock.collect()
    if _chip["psram_bytes"]:
        gc.collect()  # Measuring a large heap is slow, and `watch` notices when it has to grow.
    else:
        _settle()
    clock.take_allocated()


def _walk() -> None:
    """Charge for counting the heap, which visits all of its blocks and then all of ESP-IDF's."""
    watch()
    clock.charge(0)
    clock.stall(_total_size() // 1024 * _WALK_NS_PER_KIB // 1000)
    idf_heap.walk()


def mem_free() -> int:
    """Like the port, count the largest block that the heap could still take."""
    _walk()
    return max(0, _free_inside()) + idf_heap.largest().free


def mem_alloc() -> int:
    """Leave out what a 64-bit interpreter was given on top."""
    _walk()
    return _total() - _WIDE_BYTES // 2 * min(len(_areas), 2) - max(0, _free_inside())


def free_inside() -> int:
    """Return the free bytes of the areas after a collection, for the simulator."""
    _settle()
    return _free_inside()


def threshold(amount: int = -2) -> "int | None":
    global _threshold
    if amount == -2:
        return _threshold
    _threshold = amount
    most = clock.MOST_GARBAGE_BYTES
    clock.collect_after_bytes = most if amount < 0 else min(amount, most)
    # The clock is charged for the chip's collections either way. Where they only pack a small heap
    # tightly, a board with PSRAM can spare the host most of them.
    is_spared = _chip["psram_bytes"] and amount >= 0
    gc.threshold(max(amount, _PSRAM_GARBAGE_BYTES) if is_spared else amount)
    return None
