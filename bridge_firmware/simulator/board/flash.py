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
_BLOCK_COUNT, _BLOCK_SIZE, _BLOCK_ERASE = 4, 5, 6  # ioctl's operations

_image = open(link.config["flash"], "r+b")
_cells = bytearray(_BLOCK_BYTES)
_ERASED = b"\xff" * _BLOCK_BYTES

cut_after = -1  # programs and erases until the power fails in the middle of one
worn = False  # programming has no effect
timeless = False  # for what the simulator itself does to the flash
_luck = 1


@micropython.viper
def _program(cells: ptr8, data: ptr8, size: int) -> object:
    """Programming can only turn ones into zeros."""
    for i in range(size):
        cells[i] = cells[i] & data[i]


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
    at = block * _BLOCK_BYTES + offset
    if not 0 <= at <= _BLOCKS * _BLOCK_BYTES - size:
        raise OSError(-260, "ESP_ERR_INVALID_SIZE")
    return at


class Partition:
    """After ports/esp32/esp32_partition.c, with the extended block protocol that littlefs uses."""

    def readblocks(self, block: int, buffer: bytearray, offset: int = 0) -> None:
        _image.seek(_address(block, offset, len(buffer)))
        _image.readinto(buffer)
        if not timeless:
            clock.stall(READ_US + len(buffer) * READ_NS_PER_BYTE // 1000)
            python_heap.watch()

    def writeblocks(self, block: int, data: "bytes | bytearray", offset: int) -> None:
        size = len(data)
        at = _address(block, offset, size)
        if size > _BLOCK_BYTES:
            raise NotImplementedError("only writes of up to a block are simulated")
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
