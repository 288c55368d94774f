"""`time`, on the board's own clock.

The clock moves only by what the firmware does: waiting, sending, writing flash and computing. So a
busy host makes no gap on the wire. Computing is charged by the memory that it allocates, which
follows big-integer and protocol work well; rendering allocates none, and has rendering.py.
"""

import sys
import time

import micropython

from . import link

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Any

_TICKS = 0x3FFFFFFF
_TICK_US = 10_000
_LEAP_US = 2_000_000
_RUN_UP_US = 200_000  # Every frame is made in this last part of a skip.
_ON_TIME_US = 2000
_TELL_EVERY_MS = 16
_NEVER_MS = _TICKS
_WORD_BYTES = 8 if sys.maxsize > 1 << 32 else 4
_BYTES_PER_US = _WORD_BYTES // 2
# A collection takes longer in PSRAM.
_COLLECT_US = 12_000 if link.config["chip"]["psram_bytes"] else 4000
MOST_GARBAGE_BYTES = 6000 * _WORD_BYTES
_mem_total = micropython.mem_total  # type: ignore[attr-defined]

ms = us = 0  # This is the time since the reset.
mhz = 160
rings: "list[Any]" = []  # These are the running I2S units.
watchdog_ms = 0  # The watchdog resets the board at this time, unless that is 0.
alarm_ms = _NEVER_MS  # At this time `on_alarm` does the network's background work.
on_alarm: "Callable[[], object]" = bool
hurry_until_ms = 0  # Until this time, the board does not wait for the wall clock.
collect_after_bytes = MOST_GARBAGE_BYTES
_first_tick = link.config["first_tick_ms"]
patient = link.config["real_time_stalls"]
_allocated = _garbage = _ahead_us = _told_ms = 0
_drift_ppm = link.config["drift_ppm"]
on_axis = link.config["boot_host_us"] is not None  # See simulator/time_axis.py.
_wall_us = link.config["boot_host_us"] if on_axis else link.host_us()


def emit(kind: int, pin: int = 0, a: int = 0, b: int = 0, data: "bytes | str" = b"") -> None:
    link.emit(kind, ms, us, pin, a, b, len(data))
    if data:
        link.attach(data, 0, len(data))


def tell_time() -> None:
    """Let the LEDs catch up. In a hurry nobody watches them, and each message costs the host."""
    global _told_ms
    if ms >= hurry_until_ms or ms - _told_ms >= _TELL_EVERY_MS:
        _told_ms = ms
        emit(link.CLOCK)


def reset(cause: str) -> None:
    emit(link.RESET, data=cause)
    link.halt()


@micropython.native
def advance(duration_us: int, paced: bool = True, masked: bool = False) -> None:
    global ms, us, _ahead_us, alarm_ms
    if on_axis or (paced and ms >= hurry_until_ms):
        _ahead_us += duration_us
    for ring in rings:
        ring.play(duration_us, masked)
    us += duration_us
    ms += us // 1000
    us %= 1000
    if ms >= alarm_ms:
        alarm_ms = _NEVER_MS
        on_alarm()
    if 0 < watchdog_ms <= ms:
        reset("watchdog")


def stall(duration_us: int) -> None:
    """Take time that tests need not sit through."""
    advance(duration_us, patient)


def stall_masked(duration_us: int) -> None:
    """Stall with the interrupts held off that are not in IRAM, as writing to the flash does."""
    advance(duration_us, patient, True)


def collect() -> None:
    global _garbage
    _garbage = 0
    stall(_COLLECT_US)


@micropython.native
def take_allocated() -> int:
    """Return the bytes allocated since the last call."""
    global _allocated
    before, _allocated = _allocated, _mem_total() & _TICKS
    if before == _allocated:
        return 0
    return max(0, ticks_diff(_allocated, before))  # Shrinking a buffer lowers the count.


@micropython.native
def charge(duration_us: int) -> None:
    """Account for a call into the port, and for the computing since the last one."""
    global _garbage
    spent = take_allocated()
    if spent:
        stall(spent // _BYTES_PER_US)
        _garbage += spent
        if _garbage > collect_after_bytes:
            collect()
    advance(duration_us)


def lead_us() -> int:
    """Return how far the board is ahead of the wall clock. Off an axis, long lags are let go."""
    global _ahead_us, _wall_us
    now = link.host_us()
    _ahead_us -= ticks_diff(now, _wall_us)
    _wall_us = now
    if not on_axis:
        _ahead_us = max(-100_000, _ahead_us)
    return _ahead_us if ms >= hurry_until_ms else 0


def skip(duration_ms: int) -> None:
    global _ahead_us
    _ahead_us -= duration_ms * 1000


def is_behind() -> bool:
    """Return whether the board has yet to reach the time of its axis."""
    return on_axis and lead_us() < -_ON_TIME_US


def leap() -> None:
    """Cover some of a long way to the axis's time, as if the loop had stalled."""
    if on_axis and lead_us() < -3 * _RUN_UP_US:
        advance(min(_LEAP_US, -lead_us() - _RUN_UP_US))


def keep_pace(slack_us: int = 1000) -> None:
    lead = lead_us() - slack_us
    if lead > 0:
        time.sleep_us(lead)


def to_tick_us(ticks: int) -> int:
    """Return the time to one of FreeRTOS's coming ticks."""
    return ticks * _TICK_US - ms % 10 * 1000 - us


def _drifted_us() -> int:
    """Return `us` by the board's crystal. In two parts, so that no product is a big integer."""
    return us + ms // 1000 * _drift_ppm + ms % 1000 * _drift_ppm // 1000  # type: ignore[no-any-return]


@micropython.native
def ticks_ms() -> int:
    charge(10)
    if on_axis:
        keep_pace()  # Otherwise an answer could tell of a tick that is yet to come.
    if not (_first_tick or _drift_ppm):
        return ms & _TICKS
    return ticks_add(_first_tick, (ms + _drifted_us() // 1000) & _TICKS)


def ticks_us() -> int:
    charge(1)
    return (ms % (1 << 27) * 1000 + _drifted_us()) & _TICKS


def ticks_add(ticks: int, delta: int) -> int:
    # In two halves, because the sum of two ticks need not be a small integer.
    low = (ticks & 0x7FFF) + (delta & 0x7FFF)
    return ((ticks >> 15) + (delta >> 15) + (low >> 15) & 0x7FFF) << 15 | low & 0x7FFF


@micropython.native
def ticks_diff(end: int, start: int) -> int:
    difference = (end - start) & _TICKS
    return difference if difference < 0x20000000 else difference - _TICKS - 1


def sleep_us(duration_us: int) -> None:
    # The port takes 5 µs off for its own overhead, which may in fact be less.
    charge(max(0, duration_us - 5))


def sleep_ms(duration_ms: int) -> None:
    charge(duration_ms * 1000)
    keep_pace()


def sleep(seconds: int) -> None:
    charge(0)
    stall(seconds * 1_000_000)
    keep_pace()
