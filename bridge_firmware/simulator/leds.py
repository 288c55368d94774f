"""A chain of virtual LEDs, which knows nothing but its datasheet and the pulses on its input."""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from .datasheets import SOLDER_TEST, Datasheet, Window
from .wire import Burst, SampleStream, Wave

Pixels = NDArray[np.int64]
_MAX_VIOLATIONS = 50
_SOLDER_BITS = np.unpackbits(np.frombuffer(SOLDER_TEST, np.uint8))


@dataclass(frozen=True)
class Shown:
    """What a chain showed from some moment on."""

    time_s: float
    pixels: Pixels
    current_ma: float


@dataclass(frozen=True)
class Switch:
    """A relay or MOSFET in a chain's supply. It is open while its pin is not driven."""

    pin: int
    level: int = 1  # This level on the pin closes the switch.
    wake_ms: int = 50  # The LEDs can take a frame this long after it closes.


class Strip:
    def __init__(self, sheet: Datasheet, count: int, order: str | None = None) -> None:
        """`order` is for a reel whose colours come in another order than its datasheet's."""
        self.sheet = sheet
        self.count = count
        self.switch: Switch | None = None
        self._awake_ns = math.inf  # A switched supply is up from this time on.
        self._columns = [(order or sheet.order).index(colour) for colour in "RGB"]
        self.pixels: Pixels = np.zeros((count, 3), np.int64)
        self.frames = 0
        self.solder_tests = 0
        self.violations: list[str] = []
        # Only a frame that changes the pixels is added.
        self.history: deque[Shown] = deque(maxlen=300_000 // count)
        self.on_change: Callable[[], None] | None = None
        self.recent: deque[Burst] = deque(maxlen=4)
        # The input is known to have stayed low from the last burst until this time.
        self.quiet_until_ns = 0.0
        self.stream: SampleStream | None = None
        self._coming: deque[Burst] = deque()
        self._frame_times: deque[float] = deque(maxlen=64)
        self._bits: NDArray[np.bool_] = np.zeros(0, np.bool_)
        self._last_wave: Wave | None = None
        self._right_kinds: set[bytes] = set()
        self._alive = False  # A part that needs an endless waveform is alive while it gets that.
        self._ended_dark = False  # A waveform may stop after whole black pixels.

    @property
    def has_power(self) -> bool:
        return not self.switch or self._awake_ns < math.inf

    @property
    def current_ma(self) -> float:
        if not self.has_power:
            return 0.0
        duties = self.pixels.sum(axis=0) / (2**self.sheet.bits - 1)
        return float(duties @ self.sheet.channel_ma + self.count * self.sheet.idle_ma)

    @property
    def frame_rate(self) -> float:
        """Return the frames a second, over the last few."""
        times = [time for time in self._frame_times if time > self.quiet_until_ns - 2.5e9]
        if len(times) == 1:
            times = list(self._frame_times)[-2:]  # A still chain's refreshes are seconds apart.
        return (len(times) - 1) * 1e9 / (times[-1] - times[0]) if len(times) > 1 else 0.0

    def report(self, violation: str) -> None:
        if violation not in self.violations and len(self.violations) < _MAX_VIOLATIONS:
            self.violations.append(violation)

    def expect(self, bursts: list[Burst]) -> None:
        """Take bursts that lie ahead of the clock."""
        self._coming.extend(bursts)

    def next_frame_ns(self) -> float:
        """Return when the next frame ends, if one is on its way."""
        return self._coming[0].end_ns if self._coming else math.inf

    def run_to(self, now_ns: float) -> None:
        """Latch every frame whose reset has passed."""
        if self.stream:
            self.expect(self.stream.run_dry(now_ns))
        while self._coming and self._coming[0].end_ns + self.sheet.min_reset_ns <= now_ns:
            self._receive(self._coming.popleft())
        upcoming = self.stream.next_pulse_ns() if self.stream else now_ns
        self._stay_low(min(now_ns, self._coming[0].start_ns if self._coming else upcoming))

    def drive_switch(self, now_ns: float, level: int | None) -> None:
        """Hear what the pin of its switch does."""
        if self.switch and (level == self.switch.level) != self.has_power:
            self.run_to(now_ns)
            self._awake_ns = math.inf if self.has_power else now_ns + self.switch.wake_ms * 1e6
            self._alive = False
            self._show(now_ns, np.zeros_like(self.pixels))

    def close_stream(self, now_ns: float) -> None:
        self.run_to(now_ns)
        is_sending = self._coming or (self.stream and self.stream.next_pulse_ns() < math.inf)
        if is_sending and not self.sheet.max_reset_ns:
            self.report("the I2S unit stopped in a frame")
        self.cut_off(now_ns)

    def cut_off(self, now_ns: float, power_lost: bool = False) -> None:
        """End the waveform on purpose. The LEDs may go dark, but nothing was violated."""
        self.run_to(now_ns)
        self.stream = None
        self._coming.clear()
        self._alive = False
        if power_lost or self.sheet.max_reset_ns:
            self._show(now_ns, np.zeros_like(self.pixels))

    def _stay_low(self, until_ns: float) -> None:
        self.quiet_until_ns = until_ns
        longest = self.sheet.max_reset_ns
        if self._alive and longest and until_ns - self.recent[-1].end_ns > longest:
            self._alive = False
            if not self._ended_dark:
                self.report(f"no signal for over {longest // 1000} µs, so the LEDs went dark")
            self._show(self.recent[-1].end_ns + longest, np.zeros_like(self.pixels))

    def _receive(self, burst: Burst) -> None:
        if self.switch and burst.start_ns < self._awake_ns:
            self.report("data came while the LEDs had no power")
            return
        self._stay_low(burst.start_ns)
        gap_ns = burst.start_ns - self.recent[-1].end_ns if self.recent else float("inf")
        self.recent.append(burst)
        repeated = self._alive and burst.wave is self._last_wave
        self._alive = True
        if gap_ns < self.sheet.min_reset_ns:
            # Without a reset the LEDs take this for more of the same frame.
            self.report(f"reset of {gap_ns / 1000:.0f} µs is too short")
            self._latch(burst.end_ns, np.concatenate([self._bits, self._decode(burst.wave)]))
            self._last_wave = None
            return
        self.frames += 1
        self._frame_times.append(burst.start_ns)
        if not repeated:
            self._last_wave = burst.wave
            self._latch(burst.end_ns, self._decode(burst.wave))

    def read(self, wave: Wave) -> tuple[NDArray[np.bool_], tuple[Window, ...]]:
        """Return a wave's bits, and the windows at its data rate."""
        windows = self.sheet.windows(float(wave.highs_ns[0] + wave.lows_ns[:1].sum()))
        return wave.highs_ns > (windows[0][1] + windows[2][0]) / 2, windows

    def _decode(self, wave: Wave) -> NDArray[np.bool_]:
        """Return the bits, and report each kind of pulse that is outside its window."""
        bits, windows = self.read(wave)
        # Waves that are made of the same pulses keep the same rules, so one check does for all.
        if wave.pulse_kinds and wave.pulse_kinds in self._right_kinds:
            return bits
        periods, is_right = wave.highs_ns[:-1] + wave.lows_ns, True
        for name, times, (low, high) in (
            ("T0H", wave.highs_ns[~bits], windows[0]),
            ("T0L", wave.lows_ns[~bits[:-1]], windows[1]),
            ("T1H", wave.highs_ns[bits], windows[2]),
            ("T1L", wave.lows_ns[bits[:-1]], windows[3]),
            ("a bit", periods, self.sheet.bit_ns),
        ):
            for time in (times.min(), times.max()) if len(times) else ():
                if not low <= round(time, 1) <= high:
                    self.report(f"{name} of {time:.0f} ns is outside {low:.0f}–{high:.0f} ns")
                    is_right = False
        if is_right:
            self._right_kinds.add(wave.pulse_kinds)
        return bits

    def _latch(self, time_ns: float, bits: NDArray[np.bool_]) -> None:
        depth = self.sheet.bits
        self._bits = bits[: self.count * 3 * depth]
        self._ended_dark = len(bits) % (3 * depth) == 0 and not bits.any()
        # A part that needs an endless waveform shows nothing on the pixels that get none.
        pixels = np.zeros_like(self.pixels) if self.sheet.max_reset_ns else self.pixels.copy()
        if self.sheet.max_reset_ns and np.array_equal(bits, _SOLDER_BITS):
            self.solder_tests += 1
            self._last_wave = None
        else:
            if len(bits) % (3 * depth):
                self.report("a frame ended in the middle of a pixel")
            reached = len(self._bits) // (3 * depth)
            data = np.packbits(self._bits[: reached * 3 * depth]).view(f">u{depth // 8}")
            pixels[:reached] = data.reshape(reached, 3)[:, self._columns]
        self._show(time_ns, pixels)

    def _show(self, time_ns: float, pixels: Pixels) -> None:
        if not np.array_equal(pixels, self.pixels):
            self.pixels = pixels
            self.history.append(Shown(time_ns / 1e9, pixels, self.current_ma))
            if self.on_change:
                self.on_change()
