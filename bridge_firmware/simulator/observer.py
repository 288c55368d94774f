"""What can be seen of a virtual board from outside: its pins, its flash and its radio."""

from __future__ import annotations

import socket
import time
from collections import deque
from typing import NamedTuple

from .events import Event, Kind
from .leds import Strip
from .options import Network, Options
from .wire import Burst, SampleStream, rmt_wave, uart_wave

_RESET_NS = 300_000_000


class FlashChange(NamedTuple):
    time_s: float
    erase: bool  # If it is no erase, it is a program.
    block: int


class Observer:
    """Passes a board's events on to its LEDs, and keeps a record of the others."""

    def __init__(self, options: Options) -> None:
        self.options = options
        self.strips = options.strips
        self.flash_log: deque[FlashChange] = deque(maxlen=100_000)
        self.starved: list[float] = []  # At these times the network ran out of memory.
        # This is the least that ESP-IDF's heap has had free, over all boots.
        self.low_water_bytes = sum(options.chip.region_bytes)
        self.joined: list[str] = []  # A multicast group is added each time that it is joined.
        self.driven: set[int] = set()  # These pins have been outputs at some time.
        self.access_point: Network | None = None  # This is the board's own, while it is open.
        self.pulsed_s = 0.0  # The RMT started its last frame at this time.monotonic().
        self._now_ns = self._boot_ns = 0

    @property
    def time_s(self) -> float:
        """Return the board's time, which goes on through resets."""
        return self._now_ns / 1e9

    def _observe(self, event: Event) -> str | None:
        """Act on an event, and return the cause if the board resets."""
        self._now_ns = now_ns = self._boot_ns + event.uptime_ns
        if event.kind == Kind.RESET:
            return event.data.decode()
        if event.kind in (Kind.CLOCK, Kind.DONE):
            # Chains take their frames in the order of time, so that their currents add up right.
            for strip in sorted(self.strips.values(), key=Strip.next_frame_ns):
                strip.run_to(now_ns)
            if self._is_browning_out():
                return "power"
        elif event.kind == Kind.FLASH:
            self.flash_log.append(FlashChange(self.time_s, bool(event.b), event.a))
        elif event.kind == Kind.STARVED:
            self.starved.append(self.time_s)
        elif event.kind == Kind.LOW_WATER:
            self.low_water_bytes = min(self.low_water_bytes, event.a)
        elif event.kind == Kind.ACCESS_POINT:
            ssid, _, password = event.data.decode().partition("\n")
            self.access_point = Network(ssid, password) if ssid else None
        elif event.kind == Kind.JOINED:
            self.joined.append(socket.inet_ntoa(event.data))
        elif event.kind == Kind.PIN:
            self.driven.update([event.pin] if event.a else [])
            for strip in self.strips.values():
                if strip.switch and strip.switch.pin == event.pin:
                    strip.drive_switch(now_ns, event.a - 1 if event.a else None)
        elif event.pin in self.strips:
            if event.kind == Kind.PULSES:
                host_us = time.monotonic_ns() // 1000
                self.pulsed_s = (host_us - (host_us - event.b) % 2**30) / 1e6
            _pass_to(self.strips[event.pin], event, now_ns)
        return None

    def _is_browning_out(self) -> bool:
        limit_ma = self.options.brownout_ma
        return limit_ma < float("inf") and limit_ma < sum(
            strip.current_ma for strip in self.strips.values()
        )

    def _observe_reset(self, power_lost: bool) -> None:
        """Stop all that the board was driving, and let the time of a reset pass."""
        self.access_point = None
        for strip in self.strips.values():
            strip.cut_off(self._now_ns, power_lost)
            strip.drive_switch(self._now_ns, None)
        self._boot_ns = self._now_ns = self._now_ns + _RESET_NS


def _pass_to(strip: Strip, event: Event, now_ns: int) -> None:
    """Tell LEDs what happened on their data pin."""
    if event.kind == Kind.PULSES:
        if event.a != 1:
            strip.report("the pin does not rest low between frames")
        strip.expect([Burst(now_ns, rmt_wave(event.data))])
    elif event.kind == Kind.CHARACTERS:
        strip.expect([Burst(now_ns + 1000 * event.a, uart_wave(event.data, event.b))])
    elif event.kind == Kind.VIOLATION:
        strip.report(event.data.decode())
    elif event.kind == Kind.STREAM_OPENED:
        strip.stream = SampleStream(now_ns, event.a)
    elif strip.stream and event.kind == Kind.STREAM_DATA:
        strip.expect(strip.stream.write(event.a, event.data))
    elif event.kind == Kind.STREAM_CLOSED:
        strip.close_stream(now_ns)
