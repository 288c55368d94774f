"""An endless stream of frames through I2S and its DMA ring, for parts that go dark without one.

One LED bit is four I2S bits, 1000 or 1110, so one LED byte is one 32-bit sample.
"""

import select
from array import array
from time import ticks_diff

import micropython
from machine import I2S, Pin
from micropython import const

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from ..lights.chain import Chain

_BUFFER_BYTES = const(2048)  # the driver's DMA buffers are 256 stereo frames each
_CHUNK_WORDS = const(256)
_TURN_CHUNKS = const(8)
_NIBBLES = array("H", [0x8888 + 6 * int("{:b}".format(n), 16) for n in range(16)])  # noqa: UP032


def ring_bytes(bit_ns: int, stall_ms: int) -> int:
    """Return the size of a ring that plays on through a stall.

    Three buffers do not count: one is playing, one is partly written, and ESP-IDF gives up on the
    buffer that is next to play.
    """
    return (stall_ms * 1_000_000 // (bit_ns * _BUFFER_BYTES * 2) + 1 + 3) * _BUFFER_BYTES


@micropython.viper
def _expand(out: ptr16, o: int, wire: ptr8, at: int, size: int, period: int, words: int) -> int:
    """Write `words` samples to `out` from `o` = 0, and return the next position in the period.

    The period is `size` bytes of `wire` and then silence. `at` is where in it to start.
    """
    nibbles = ptr16(_NIBBLES)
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


class Stream:
    def __init__(self, profile: "dict[str, Any]", unit: int, ring: int, frame_bytes: int) -> None:
        self.unit = unit
        self.ring_bytes = ring
        self.data_pin = profile["pin"]
        self.clock_pins = profile["clock_pins"]
        self.bit_ns = profile["bit_ns"]
        self.reset_us = profile["reset_us"]
        self.latency_ms = (ring // 4 + 2 * frame_bytes) * self.bit_ns // 125_000 + 3
        self.chunk = bytearray(4 * _CHUNK_WORDS)
        # Bytes to send in place of frames, the pin, the silence after them in µs, and the end time.
        self.pattern: tuple[bytes, int, int, int] | None = None
        self.pattern_ua = 0  # what those bytes would draw as colours
        self.primed = False
        self._open(self.data_pin)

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
        self.source: bytes | bytearray | None = None
        self.at = self.period = self.filled = self.sent = 0

    def close(self, blank: "bytearray | None" = None) -> None:
        """Stop. These LEDs then go dark by themselves."""
        self.i2s.deinit()
        self.pin.init(Pin.OUT, Pin.PULL_DOWN, value=0)

    def _next_frame(self, chain: "Chain", now: int) -> None:
        """Choose what to send. This runs only between frames, so none is ever torn."""
        if self.pattern and ticks_diff(now, self.pattern[3]) >= 0:
            self.pattern = None
            self.pattern_ua = 0
        source: bytes | bytearray = chain.render(now)
        pin = self.data_pin
        reset_us = self.reset_us
        if self.pattern:
            source, pin, reset_us, _ = self.pattern
            chain.touch(now)  # come back to look at the clock
        if pin != self.open_pin:
            self.close()
            self._open(pin)
        self.source = source
        self.period = len(source) + (reset_us * 125 - 1) // self.bit_ns + 1

    def fill(self, chain: "Chain", now: int) -> bool:
        """Add to the ring, having the chain render when due. Returns whether it may take more."""
        for _ in range(_TURN_CHUNKS):
            if not self.primed:
                # In a ring that has run empty the driver skips buffers, so silence goes first.
                self.primed = self.i2s.write(self.chunk) < len(self.chunk)
                continue
            if self.sent == self.filled:
                words = _CHUNK_WORDS
                if ticks_diff(now, chain.due) >= 0 or not self.source:
                    if self.at:
                        words = min(words, self.period - self.at)
                    else:
                        self._next_frame(chain, now)
                source = self.source or chain.wire
                self.at = _expand(self.chunk, 0, source, self.at, len(source), self.period, words)
                self.filled = words << 2
                self.sent = 0
            # The stubs lack the offset and length that every stream's write() takes.
            self.sent += self.i2s.write(self.chunk, self.sent, self.filled - self.sent)  # type: ignore[call-arg]
            if self.sent < self.filled:
                return False
        return True
