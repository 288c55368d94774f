"""Orders from the simulator, one a line: running ahead, and faults."""

import os
import select

from . import clock, flash, idf_heap, link, machine, network, python_heap, sockets

_pipe = open(link.config["orders_fd"], "rb")
_poll = select.poll()
_poll.register(_pipe, select.POLLIN)
_FILLING = bytes(511)
_announced = False
_unanswered = False
_is_held = False  # A held board stands still until its next order.
_first_poll_ms = -1


def _fill_disk(full: int) -> None:
    """Have files take every free block, or remove them."""
    flash.timeless = True
    if full and "filler" not in os.listdir():
        # littlefs drops a file that hits the end, so a large one is followed by single blocks.
        os.mkdir("filler")
        blocks = os.statvfs("/")[3] - 8
        try:
            for number in range(64):
                with open("filler/%d" % number, "wb") as file:
                    for _ in range(8 if number else 8 * blocks):
                        file.write(_FILLING)
        except OSError:
            pass
    elif not full and "filler" in os.listdir():
        for name in os.listdir("filler"):
            os.remove("filler/" + name)
        os.rmdir("filler")
    flash.timeless = False


def _carry_out(order: bytes, value: int) -> None:
    global _is_held
    if order == b"advance":
        clock.hurry_until_ms = clock.ms + value
    elif order == b"hold":
        _is_held = bool(value)
    elif order == b"skip":
        clock.skip(value)
    elif order == b"wifi":
        network.in_range = bool(value)
    elif order == b"lose_client":
        [item for item in sockets.opened if item.sender][value].is_lost = True
    elif order == b"leak":
        idf_heap.take(idf_heap.free() - value)
    elif order == b"disk_full":
        _fill_disk(value)
    elif order == b"worn_flash":
        flash.worn = bool(value)
    elif order == b"erase":
        clock.stall_masked(flash.ERASE_US)
    elif order == b"fail_bitstream":
        machine.failing_bitstreams = value
    elif order == b"cut_power_after":
        flash.cut_after = value
    elif order == b"real_time_stalls":
        clock.patient = bool(value)
    elif order == b"stall":
        clock.stall(value * 1000)
    elif order == b"interrupt":
        raise KeyboardInterrupt


def _take_order() -> None:
    global _unanswered
    line = _pipe.readline()
    if not line:
        raise SystemExit  # The simulator is gone.
    clock.charge(0)
    order, value = line.split()
    _carry_out(order, int(value))
    _unanswered = True
    if order == b"collect":
        clock.emit(link.DONE, len(sockets.opened), python_heap.free_inside(), idf_heap.free())
        _unanswered = False
    clock.take_allocated()


def obey() -> None:
    global _announced, _unanswered, _first_poll_ms
    if _first_poll_ms < 0:
        _first_poll_ms = clock.ms
    if not _announced and (network.online() or clock.ms > _first_poll_ms + 1000) and sockets.opened:
        _announced = True
        clock.emit(link.READY)
    for _ in _poll.ipoll(0):
        _take_order()
    if _unanswered and clock.ms >= clock.hurry_until_ms and not clock.is_behind():
        _unanswered = False
        clock.emit(link.DONE)
    while _is_held and not _unanswered:
        _take_order()
