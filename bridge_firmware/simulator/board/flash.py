"""`flashbdev`: NOR flash in a host file, which takes time, wears out and loses power half way.

The real littlefs runs on it. The times are our assumptions, from typical SPI flash datasheets.
"""

import micropython

from . import clock, link, python_heap

_BLOCK_BYTES = 4096
_BLOCKS = 512
READ_US, READ_NS_PER_BYTE = 45, 250
PROGRAM_US, PROGRAM_NS_PER_BYTE = 100, 3000
ERASE_US = 50_000
_BLOCK_COUNT, _BLOCK_SIZE, _BLOCK_ERASE = 4, 5, 6  # These are ioctl's operations.

_image = open(link.config["flash"], "r+b")
_cells = bytearray(_BLOCK_BYTES)
# littlefs reads the same few blocks over and over, so the host's file is spared most reads.
_KEPT_BLOCKS = 13
_kept = [bytearray(_BLOCK_BYTES) for _ in range(_KEPT_BLOCKS)]
_kept_numbers = [-1] * _KEPT_BLOCKS
_ERASED = b"\xff" * _BLOCK_BYTES

cut_after = -1  # After this many programs and erases, the power fails in the middle of the next.
worn = False  # Programming a worn flash has no effect.
timeless = False  # While the simulator itself uses the flash, that takes no time.
_luck = 1


@micropython.viper
def _program(cells: ptr8, data: ptr8, size: int) -> object:
    """Programming can only turn ones into zeros."""
    for i in range(size):
        cells[i] = cells[i] & data[i]


@micropython.viper
def _fetch(target: ptr8, cells: ptr8, at: int, size: int) -> object:
    for i in range(size):
        target[i] = cells[at + i]


def _below(limit: int) -> int:
    global _luck
    _luck = (_luck * 75 + 74) % 65537
    return _luck % limit


def _tear(at: int, size: int, data: "bytes | bytearray | None") -> None:
    """Leave an operation unfinished: a program stops at some bit, an erase lifts some bits."""
    _image.seek(at)
    _image.readinto(_cells, size)  # type: ignore[call-arg]
    reached = _below(size + 1)
    for i in range(reached):
        if data is None:
            _cells[i] |= _below(256) | _below(256)
        else:
            _cells[i] &= data[i] | (_below(256) if i == reached - 1 else 0)
    _image.seek(at)
    _image.write(_cells, size)  # type: ignore[call-arg]
    clock.reset("power")


def _change(at: int, size: int, data: "bytes | bytearray | None", duration_us: int) -> None:
    """Account for a program, or without data an erase. Both hold off interrupts."""
    global cut_after, _luck
    _kept_numbers[at // _BLOCK_BYTES % _KEPT_BLOCKS] = -1
    if timeless:
        return
    clock.charge(0)
    clock.emit(link.FLASH, 0, at // _BLOCK_BYTES, data is None)
    _luck = (_luck + at + clock.us) % 65537
    if cut_after == 0:
        _tear(at, size, data)
    cut_after -= 1
    clock.stall_masked(duration_us)


def _address(block: int, offset: int, size: int) -> int:
    if not 0 <= block < _BLOCKS:
        raise OSError(-260, "ESP_ERR_INVALID_SIZE")
    if not 0 <= offset <= _BLOCK_BYTES - size:
        raise NotImplementedError("only accesses within a block are simulated")
    return block * _BLOCK_BYTES + offset


class Partition:
    """After ports/esp32/esp32_partition.c, with the extended block protocol that littlefs uses."""

    @micropython.native  # As bytecode, each call would take its frame from the firmware's heap.
    def readblocks(self, block: int, buffer: bytearray, offset: int = 0) -> None:
        size, place = len(buffer), block % _KEPT_BLOCKS
        if _kept_numbers[place] != block or offset + size > _BLOCK_BYTES:
            _image.seek(_address(block, offset, size) - offset)
            _image.readinto(_kept[place])
            _kept_numbers[place] = block
        _fetch(buffer, _kept[place], offset, size)
        if not timeless:
            clock.advance(READ_US + size * READ_NS_PER_BYTE // 1000, clock.patient)
            python_heap.watch()

    def writeblocks(self, block: int, data: "bytes | bytearray", offset: int) -> None:
        size = len(data)
        at = _address(block, offset, size)
        _change(at, size, data, PROGRAM_US + size * PROGRAM_NS_PER_BYTE // 1000)
        if not worn:
            _image.seek(at)
            _image.readinto(_cells, size)  # type: ignore[call-arg]
            _program(_cells, data, size)
            _image.seek(at)
            _image.write(_cells, size)  # type: ignore[call-arg]

    def ioctl(self, operation: int, block: int) -> int:
        if operation == _BLOCK_ERASE:
            at = _address(block, 0, _BLOCK_BYTES)
            _change(at, _BLOCK_BYTES, None, ERASE_US)
            _image.seek(at)
            _image.write(_ERASED)
        if operation == _BLOCK_COUNT:
            return _BLOCKS
        return _BLOCK_BYTES if operation == _BLOCK_SIZE else 0


bdev = Partition()
