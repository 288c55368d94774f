"""Frames through the RMT, for parts that hold their colour."""

from time import sleep_us, ticks_diff

from machine import Pin, bitstream

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from ..lights.chain import Chain


class Rmt:
    ring_bytes = latency_ms = pattern_ua = 0
    unit = -1
    pattern: "tuple[bytes, int, int, int] | None" = None

    def __init__(self, profile: "dict[str, Any]") -> None:
        # Between frames the pin falls back to this value.
        self.pin = Pin(profile["pin"], Pin.OUT, Pin.PULL_DOWN, value=0)
        self.pulses_ns = tuple(profile["pulses_ns"])
        # bitstream() adds no reset time, and sleep_us() may return 5 µs early.
        self.reset_us = profile["reset_us"] + 5
        sleep_us(self.reset_us)

    def service(self, chain: "Chain", now: int) -> None:
        if ticks_diff(now, chain.due) >= 0:
            chain.render(now)
            self._send(chain.wire)

    def _send(self, wire: bytearray) -> None:
        bitstream(self.pin, 0, self.pulses_ns, wire)
        sleep_us(self.reset_us)

    def blank(self, wire: bytearray) -> None:
        for i in range(len(wire)):
            wire[i] = 0
        self._send(wire)

    def close(self) -> None:
        """Leave the pin low: a floating line would show noise."""
