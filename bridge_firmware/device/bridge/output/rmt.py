"""Frames through the RMT, for parts that hold their colour."""

from time import sleep_ms, sleep_us, ticks_diff

from machine import Pin, bitstream

from .base import Output

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from .base import Frames


class Rmt(Output):
    name = "rmt"

    def __init__(self, profile: "dict[str, Any]", frames: "Frames") -> None:
        self.frames = frames
        # Between frames the pin falls back to this value.
        self.pin = Pin(profile["pin"], Pin.OUT, Pin.PULL_DOWN, value=0)
        self.pulses_ns = tuple(profile["pulses_ns"])
        # bitstream() adds no reset time, and sleep_us() may return 5 µs early.
        self.reset_us = profile["reset_us"] + 5
        sleep_us(self.reset_us)

    def _transmit(self, wire: bytearray) -> bool:
        try:
            bitstream(self.pin, 0, self.pulses_ns, wire)
        except OSError:  # Each call takes some of ESP-IDF's memory before the first pulse.
            self.dropouts += 1
            return False
        sleep_us(self.reset_us)
        return True

    def send(self, now: int) -> int:
        frames = self.frames
        wait_ms = ticks_diff(frames.due, now)
        if wait_ms > 0:
            return wait_ms
        if not self._transmit(frames.render(now)):
            frames.dropped(now)
        return 0

    def close(self, blank: bool) -> None:
        if blank and not self.paused:
            wire = self.frames.wire
            for i in range(len(wire)):
                wire[i] = 0
            for _ in range(5):
                if self._transmit(wire):
                    break
                sleep_ms(2)
