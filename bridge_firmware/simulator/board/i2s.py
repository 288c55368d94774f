"""`machine.I2S`, after ports/esp32/machine_i2s.c and ESP-IDF 5.5.1's i2s_common.c.

The DMA plays round a ring of buffers whatever is in them. As each ends, an interrupt clears it and
queues it for writing. Interrupts that were held off come as one, for the last buffer alone: the
others keep their old content and miss their turn in the queue.
"""

import micropython

from . import clock, idf_heap, link

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .pins import Pin

_BUFFER_BYTES = 2048
_DESCRIPTOR_BYTES = 32
_DRIVER_BYTES = 600
_MOST_BUFFERS = 80
_SAMPLE_CYCLES = 120  # Making a sample and copying it take this long.
_chip = link.config["chip"]
# On the chip the rings are outside Python's heap. Here they are in a file of the host, because each
# garbage collection would search them for pointers.
_rings = open("i2s_rings.bin", "w+b")
_playing = bytearray(_BUFFER_BYTES)
_SILENCE = bytes(_BUFFER_BYTES)
_units: "dict[int, I2S]" = {}


def _buffer_ns(rate: int) -> int:
    """Return how long a buffer plays at the nearest rate that the chip can make.

    The master clock is 256 times the rate, and is 160 MHz over a fraction whose denominator has
    six bits.
    """
    fractions = [((625_000 * below + rate // 2) // rate, below) for below in range(1, 64)]
    above, below = min(
        fractions, key=lambda each: abs(each[0] * rate - 625_000 * each[1]) / each[1]
    )
    return 409_600 * above // below


class I2S:
    RX, TX, MONO, STEREO = 1, 2, 0, 1

    def __init__(
        self,
        unit: int,
        *,
        sck: "Pin",
        ws: "Pin",
        sd: "Pin",
        mode: int,
        bits: int,
        format: int,
        rate: int,
        ibuf: int,
    ) -> None:
        if not 0 <= unit < _chip["i2s_units"]:
            raise ValueError("invalid id")
        if (mode, bits, format) != (I2S.TX, 32, I2S.STEREO):
            raise NotImplementedError("only 32-bit stereo output is simulated")
        if unit in _units:
            _units[unit].deinit()
        self.buffers = max(2, ibuf // _BUFFER_BYTES)
        self.cost = self.buffers * (_BUFFER_BYTES + _DESCRIPTOR_BYTES) + _DRIVER_BYTES
        if self.buffers > _MOST_BUFFERS or not idf_heap.take(self.cost):
            raise OSError(12, "ESP_ERR_NO_MEM")
        for pin in (sck, ws, sd):
            pin.init(pin.OUT, value=0)
        self.ring_at = unit * _MOST_BUFFERS * _BUFFER_BYTES
        self.has_data = bytearray(self.buffers)  # A buffer without data counts as cleared.
        self.queue = bytearray(self.buffers - 1)
        self.queue_start = self.queued = 0
        self.writing = 0
        self.written = _BUFFER_BYTES
        # `playing` counts the buffers since the start, and `played_ns` the time into this one.
        self.playing = self.played_ns = 0
        self.finished = -1  # This buffer's interrupt is pending.
        self.pin = sd.number
        self.buffer_ns = _buffer_ns(rate)
        self.polled = False
        clock.take_allocated()
        clock.charge(1000)
        _units[unit] = self
        clock.rings.append(self)
        clock.emit(link.STREAM_OPENED, self.pin, self.buffer_ns)

    @micropython.native
    def play(self, duration_us: int, masked: bool) -> None:
        while duration_us:
            step = min(duration_us, 500_000)  # So the nanoseconds stay a small integer.
            duration_us -= step
            self.played_ns += step * 1000
            while self.played_ns >= self.buffer_ns:
                self.played_ns -= self.buffer_ns
                self.finished = self.playing % self.buffers
                self.playing += 1
                self._send(self.playing % self.buffers)
                if not masked:
                    self._interrupt()
        self._interrupt()

    @micropython.native
    def _send(self, buffer: int) -> None:
        """A buffer goes out as it is when it starts: what is written into it later is lost."""
        if self.has_data[buffer]:
            link.emit(link.STREAM_DATA, clock.ms, clock.us, self.pin, self.playing, 0, 2048)
            _rings.seek(self.ring_at + buffer * _BUFFER_BYTES)
            _rings.readinto(_playing)
            link.attach(_playing, 0, _BUFFER_BYTES)

    def _interrupt(self) -> None:
        if self.finished >= 0:
            if self.queued == len(self.queue):
                self._dequeue()
            self.has_data[self.finished] = 0
            self.queue[(self.queue_start + self.queued) % len(self.queue)] = self.finished
            self.queued += 1
            self.finished = -1

    def _dequeue(self) -> int:
        buffer = self.queue[self.queue_start]
        self.queue_start = (self.queue_start + 1) % len(self.queue)
        self.queued -= 1
        return buffer

    @micropython.native
    def write(self, data: bytearray, start: int = 0, size: int = 1 << 29) -> int:
        if self not in clock.rings:
            raise OSError(-259, "ESP_ERR_INVALID_STATE")
        size = min(size, len(data) - start)
        if (start | size) & 3:
            raise NotImplementedError("only whole samples are simulated")
        clock.charge(60)
        done = 0
        while done < size:
            if self.written == _BUFFER_BYTES:
                if not self.queued:
                    if self.polled:
                        break
                    clock.advance(1000)
                    continue
                self.writing, self.written = self._dequeue(), 0
            at = self.ring_at + self.writing * _BUFFER_BYTES
            if not self.has_data[self.writing]:
                self.has_data[self.writing] = 1
                _rings.seek(at)
                _rings.write(_SILENCE)
            count = min(size - done, _BUFFER_BYTES - self.written)
            _rings.seek(at + self.written)
            _rings.write(data, start + done, count)  # type: ignore[call-arg]
            self.written += count
            done += count
        clock.advance(done // 4 * _SAMPLE_CYCLES // clock.mhz)
        return done

    def deinit(self) -> None:
        if self in clock.rings:
            clock.rings.remove(self)
            idf_heap.give_back(self.cost)
            clock.emit(link.STREAM_CLOSED, self.pin)
