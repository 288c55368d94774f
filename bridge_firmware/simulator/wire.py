"""Pulses on a pin, as the RMT, a UART and an I2S unit make them."""

from __future__ import annotations

import functools
import re
from array import array
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

_BUFFER_BYTES = 2048
_SILENCE = re.compile(b"\0\0\0\0")
_SOUND = re.compile(b"[^\0]")


@dataclass(frozen=True, eq=False)
class Wave:
    """Pulses from a rising edge to a falling edge, so there is one low fewer than highs."""

    highs_ns: NDArray[np.float64]
    lows_ns: NDArray[np.float64]
    # Two waves that have the same value here, other than none, are made of the same pulses.
    pulse_kinds: bytes = b""

    @functools.cached_property
    def duration_ns(self) -> float:
        return float(self.highs_ns.sum() + self.lows_ns.sum())


@dataclass(frozen=True)
class Burst:
    start_ns: float
    wave: Wave

    @property
    def end_ns(self) -> float:
        return self.start_ns + self.wave.duration_ns


@functools.lru_cache(maxsize=32)
def rmt_wave(payload: bytes) -> Wave:
    """Expand four pulse times and the bytes after them, most significant bit first."""
    times = np.frombuffer(payload[:16], "<u4").astype(np.float64)
    bits = np.unpackbits(np.frombuffer(payload[16:], np.uint8))
    ones = np.count_nonzero(bits[:-1])
    kinds = bytes([*bits[:1], *bits[-1:], int(ones > 0), int(ones < len(bits) - 1)])
    return Wave(times[0::2].take(bits), times[1::2].take(bits[:-1]), payload[:16] + kinds)


@functools.lru_cache(maxsize=32)
def uart_wave(payload: bytes, sixteenths: int) -> Wave:
    """Expand characters on an inverted line. The divider spreads its fraction evenly over slots."""
    mhz, width = payload[:2]
    characters = np.frombuffer(payload[2:], np.uint8)[:, None]
    levels = np.zeros((len(characters), width + 2), np.uint8)
    levels[:, 0] = 1
    levels[:, 1:-1] = 1 - np.unpackbits(characters, axis=1, count=width, bitorder="little")
    edges = np.flatnonzero(np.diff(levels.ravel(), prepend=np.uint8(0)))
    lengths = np.diff(edges * sixteenths // 16) * (1000 / mhz)
    return Wave(lengths[0::2], lengths[1::2])


@functools.lru_cache(maxsize=32)
def _sampled_wave(samples: bytes, slot_ns: float) -> tuple[float, Wave]:
    """Return the time of the first rising edge in a run of levels, and its pulses."""
    levels = np.unpackbits(np.frombuffer(b"\0" + samples + b"\0", np.uint8))
    edges = np.flatnonzero(levels[1:] != levels[:-1]) - 7
    lengths = np.diff(edges) * slot_ns
    return float(edges[0] * slot_ns), Wave(lengths[0::2], lengths[1::2])


class SampleStream:
    """Cuts what an I2S unit will play into bursts. A buffer that is left out plays zeros."""

    def __init__(self, start_ns: float, buffer_ns: int) -> None:
        self._start_ns = start_ns
        self._byte_ns = buffer_ns / _BUFFER_BYTES
        self._position = 0  # This many bytes play before the pending ones.
        # These bytes are in the order of the wire. The first, if there is one, has a pulse.
        self._pending = bytearray()

    def next_pulse_ns(self) -> float:
        """Return when the unfinished burst starts."""
        return self._time(self._position) if self._pending else float("inf")

    def _time(self, position: int) -> float:
        return self._start_ns + position * self._byte_ns

    def write(self, buffer: int, data: bytes) -> list[Burst]:
        position = buffer * _BUFFER_BYTES
        bursts = []
        if position != self._position + len(self._pending):
            bursts = self._cut(len(self._pending))
            self._position = position
        samples = array("I", data)
        samples.byteswap()
        searched = max(0, len(self._pending) - 3)
        self._pending += samples.tobytes()
        while silence := _SILENCE.search(self._pending, searched):
            bursts += self._cut(silence.end())
            searched = 0
        return bursts

    def run_dry(self, now_ns: float) -> list[Burst]:
        """End the unfinished burst if the unit has played past it."""
        dry = self._pending and now_ns > self._time(self._position + len(self._pending))
        return self._cut(len(self._pending)) if dry else []

    def _cut(self, end: int) -> list[Burst]:
        samples = bytes(self._pending[:end]).rstrip(b"\0")
        bursts = []
        if samples:
            lead_ns, wave = _sampled_wave(samples, self._byte_ns / 8)
            bursts.append(Burst(self._time(self._position) + lead_ns, wave))
        sound = _SOUND.search(self._pending, end)
        end = sound.start() if sound else len(self._pending)
        del self._pending[:end]
        self._position += end
        return bursts
