"""An endless stream of frames through I2S and its DMA ring, for parts that go dark without one.

One LED bit is four I2S bits, 1000 or 1110. So one LED byte is one 32-bit sample, called a word.

The ring plays on whatever happens. If it runs dry, or an erase holds off its interrupt, the driver
hands out its buffers out of step. Writing silence until it takes no more brings it back in step.
"""

import select
from array import array
from time import ticks_add, ticks_diff, ticks_ms

import micropython
from machine import I2S, Pin
from micropython import const

from .base import Output

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from .base import Frames

_BUFFER_BYTES = const(2048)  # Each of the driver's DMA buffers holds 256 stereo frames.
_CHUNK_WORDS = const(256)
_TURN_CHUNKS = const(8)
_TICK_MS = const(11)
_NIBBLES = array("H", [0x8888 + 6 * int("{:b}".format(n), 16) for n in range(16)])  # noqa: UP032
# Used in place of _NIBBLES, this table sends any frame as black.
_ZEROS = array("H", [0x8888] * 16)

# These are the states of the output.
_PRIMING = const(0)  # It fills the ring with silence.
_SENDING = const(1)
_ENDING = const(2)  # It sends one last frame, which is black.
_STOPPED = const(3)  # It writes nothing, and lets the ring play out.


def ring_bytes(bit_ns: int, stall_ms: int) -> int:
    """Return the size of a ring that plays on through a stall.

    Three buffers do not count: one is playing, one is partly written, and one is the margin by
    which an underrun is noticed before it garbles a frame.
    """
    return (stall_ms * 1_000_000 // (bit_ns * _BUFFER_BYTES * 2) + 1 + 3) * _BUFFER_BYTES


@micropython.viper
def _expand(
    out: ptr16, o: int, wire: ptr8, at: int, size: int, period: int, words: int, nibbles: ptr16
) -> int:
    """Write `words` samples to `out` from `o` = 0, and return the next position in the period.

    The period is `size` bytes of `wire` and then silence. `at` is where in it to start.
    """
    words <<= 1
    while o < words:
        if at < size:
            byte = wire[at]
            out[o] = nibbles[byte & 15]
            out[o + 1] = nibbles[byte >> 4]
        else:
            out[o] = 0
            out[o + 1] = 0
        o += 2
        at += 1
        if at == period:
            at = 0
    return at


class Pattern:
    """A test pattern, whose bytes are sent in place of frames up to the tick `until`."""

    def __init__(self, data: bytes, pin: int, reset_us: int, until: int) -> None:
        self.data = data
        self.pin = pin
        self.reset_us = reset_us
        self.until = until


class Endless(Output):
    name = "i2s"
    pattern: "Pattern | None" = None

    def __init__(self, profile: "dict[str, Any]", frames: "Frames", unit: int, ring: int) -> None:
        self.frames = frames
        self.unit = unit
        self.ring_bytes = ring
        self.data_pin = profile["pin"]
        self.clock_pins = profile["clock_pins"]
        self.bit_ns = profile["bit_ns"]
        self.reset_us = profile["reset_us"]
        self.latency_ms = self._duration_ms(ring + 8 * len(frames.wire)) + 3
        self.chunk = bytearray(4 * _CHUNK_WORDS)
        self.source: bytes | bytearray = b""  # This is the frame or pattern that is being repeated.
        # `at` is the place in the source, and `period` is its length with the reset time. Both
        # count words.
        self.at = self.period = 0
        # These count the chunk's bytes that are ready, and those that have gone into the ring.
        self.filled = self.sent = 0
        # These are the tick at which the ring was last full, and the bytes written since then.
        self.full_at = self.since_full = 0
        self._open(self.data_pin)
        self.state = _STOPPED
        self.silent_at = ticks_ms()

    def _duration_ms(self, size: int) -> int:
        return (size >> 2) * self.bit_ns // 125_000

    def _open(self, pin: int) -> None:
        self.pin = Pin(pin, Pin.OUT, Pin.PULL_DOWN, value=0)
        self.i2s = I2S(
            self.unit,
            sck=Pin(self.clock_pins[0]),
            ws=Pin(self.clock_pins[1]),
            sd=self.pin,
            mode=I2S.TX,
            bits=32,
            format=I2S.STEREO,
            rate=62_500_000 // self.bit_ns,
            ibuf=self.ring_bytes,
        )
        # Once it has been polled, write() takes what fits instead of blocking.
        poller = select.poll()
        poller.register(self.i2s, select.POLLOUT)
        poller.poll(0)
        self.open_pin = pin

    def close(self, blank: bool) -> None:
        """Stop the waveform. These LEDs then go dark by themselves, whatever `blank` says."""
        self.i2s.deinit()
        self.pin.init(Pin.OUT, Pin.PULL_DOWN, value=0)

    def send(self, now: int) -> int:
        return _TICK_MS

    def is_silent(self, now: int) -> bool:
        return self.state == _STOPPED and not 0 < ticks_diff(self.silent_at, now) < 1000

    def _restart(self) -> None:
        _expand(self.chunk, 0, self.chunk, 0, 0, 1, _CHUNK_WORDS, _ZEROS)
        self.state = _PRIMING
        self.source = b""
        self.at = self.filled = self.sent = 0

    def _next_frame(self, now: int, hushed: bool) -> None:
        """Choose what to send. This runs only between frames, so none is ever torn."""
        if self.pattern and ticks_diff(now, self.pattern.until) >= 0:
            self.pattern = None
            self.pattern_ua = 0
        source: bytes | bytearray = self.frames.render(now)
        pin, reset_us = self.data_pin, self.reset_us
        if hushed:
            self.state = _ENDING
        elif pattern := self.pattern:
            source, pin, reset_us = pattern.data, pattern.pin, pattern.reset_us
        if pin != self.open_pin:
            self.close(True)
            self._open(pin)
            self.full_at, self.since_full = ticks_ms(), 0
        self.source = source
        self.period = len(source) + (reset_us * 125 - 1) // self.bit_ns + 1

    def _next_chunk(self, hushed: bool) -> None:
        now = ticks_ms()
        words = _CHUNK_WORDS
        if self.state == _ENDING and not self.at:
            self.state = _STOPPED
            self.silent_at = ticks_add(now, self._duration_ms(self.ring_bytes + _BUFFER_BYTES) + 2)
            return
        changes = hushed or not self.source or ticks_diff(now, self.frames.due) >= 0
        if self.pattern and ticks_diff(now, self.pattern.until) >= 0:
            changes = True
        if changes and not self.at:
            self._next_frame(now, hushed)
        ending = self.state == _ENDING
        if ending or (changes and self.at):
            words = min(words, self.period - self.at)
        source, nibbles = self.source, _ZEROS if ending else _NIBBLES
        self.at = _expand(self.chunk, 0, source, self.at, len(source), self.period, words, nibbles)
        self.filled = words << 2
        self.sent = 0

    def _write(self) -> bool:
        """Write what is left of the chunk, unless it is too late. Returns whether all fitted."""
        now = ticks_ms()
        ahead = self.ring_bytes - 2 * _BUFFER_BYTES + self.since_full
        if ticks_diff(now, self.full_at) >= self._duration_ms(ahead):
            self.dropouts += 1
            self._restart()
            return True
        # The stubs lack the offset and length that every stream's write() takes.
        count = self.i2s.write(self.chunk, self.sent, self.filled - self.sent)  # type: ignore[call-arg]
        self.sent += count
        self.since_full += count
        if self.sent < self.filled:
            self.full_at, self.since_full = now, 0
        return self.sent == self.filled

    def fill(self, hushed: bool) -> bool:
        if self.state == _STOPPED and not hushed:
            self._restart()
        for _ in range(_TURN_CHUNKS):
            if self.state == _PRIMING:
                now = ticks_ms()
                if self.i2s.write(self.chunk) < len(self.chunk):
                    self.state = _SENDING
                    self.full_at, self.since_full = now, 0
                continue
            if self.sent == self.filled and self.state != _STOPPED:
                self._next_chunk(hushed)
            if self.state == _STOPPED or not self._write():
                return False
        return True
