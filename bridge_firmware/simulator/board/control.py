"""Orders from the simulator, one a line: running ahead, and faults."""

import gc
import select

from . import clock, flash, link, network, sockets

_pipe = open(link.config["orders_fd"], "rb")
_poll = select.poll()
_poll.register(_pipe, select.POLLIN)
_announced = False
_unanswered = False


def _carry_out(order: bytes, value: int) -> None:
    if order == b"advance":
        clock.hurry_until_ms = clock.ms + value
    elif order == b"wifi":
        network.in_range = bool(value)
    elif order == b"disk_full":
        flash.full = bool(value)
    elif order == b"cut_power_after":
        flash.cut_after = value
    elif order == b"real_time_stalls":
        clock.patient = bool(value)
    elif order == b"stall":
        clock.stall(value * 1000)
    elif order == b"interrupt":
        raise KeyboardInterrupt
    elif order == b"collect":
        gc.collect()


def obey() -> None:
    global _announced, _unanswered
    if not _announced and (network.online() or clock.ms > 1000) and sockets.opened:
        _announced = True
        clock.emit(link.READY)
    for _ in _poll.ipoll(0):
        line = _pipe.readline()
        if not line:
            raise SystemExit  # the simulator is gone
        clock.charge(0)
        order, value = line.split()
        _carry_out(order, int(value))
        _unanswered = True
        if order == b"collect":
            clock.emit(link.DONE, len(sockets.opened), gc.mem_free())
            _unanswered = False
        clock.take_allocated()
    if _unanswered and clock.ms >= clock.hurry_until_ms:
        _unanswered = False
        clock.emit(link.DONE)
