"""Frames through the RMT, for parts that hold their colour."""

from time import sleep_us

import micropython
from machine import Pin, bitstream

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


class Rmt:
    ring_bytes = latency_ms = pattern_ua = 0
    unit = -1

    def __init__(self, profile: "dict[str, Any]") -> None:
        # Between frames the pin falls back to this value.
        pin = Pin(profile["pin"], Pin.OUT, Pin.PULL_DOWN, value=0)
        # bitstream() adds no reset time, and sleep_us() may return 5 µs early.
        reset_us = profile["reset_us"] + 5
        self.signal = (pin, tuple(profile["pulses_ns"]), reset_us)
        sleep_us(reset_us)

    @micropython.viper
    def send(self, wire: object) -> object:
        pin, pulses_ns, reset_us = self.signal
        bitstream(pin, 0, pulses_ns, wire)
        sleep_us(reset_us)

    def close(self, blank: "bytearray | None" = None) -> None:
        """Turn the LEDs off with this wire, if one is given. The pin stays low, and so quiet."""
        if blank:
            for i in range(len(blank)):
                blank[i] = 0
            self.send(blank)
