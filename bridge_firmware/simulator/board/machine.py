"""`machine`, after ports/esp32/machine_pin.c, machine_bitstream.c and machine_i2s.c."""

import gc
import struct

from . import clock, link

_chip = link.config["chip"]
_RENDER_NS_PER_BYTE = 1875  # 900 instructions a pixel at 1.5 cycles and 240 MHz
_DMA_BUFFER_BYTES = 2048
PWRON_RESET, HARD_RESET, WDT_RESET, DEEPSLEEP_RESET, SOFT_RESET = range(1, 6)

_mhz = 160
_outputs = bytearray(64)  # 1 for an output that rests low, 2 for one that rests high
_pulses = bytearray(16)
_units: "dict[int, I2S]" = {}


def freq(hz: int) -> None:
    global _mhz
    if hz // 1_000_000 not in (20, 40, 80, 160, _chip["mhz"]):
        raise ValueError("frequency must be 20MHz, 40MHz, 80Mhz, 160MHz or 240MHz")
    _mhz = hz // 1_000_000


def reset() -> None:
    clock.reset("software")


def reset_cause() -> int:
    causes = {"power": PWRON_RESET, "watchdog": WDT_RESET}
    return causes.get(link.config["reset_cause"], HARD_RESET)


class WDT:
    def __init__(self, id: int = 0, timeout: int = 5000) -> None:
        self.timeout_ms = timeout
        self.feed()

    def feed(self) -> None:
        clock.watchdog_ms = clock.ms + self.timeout_ms


class Pin:
    IN, OUT, PULL_DOWN, PULL_UP = 1, 3, 1, 2

    def __init__(self, number: int, mode: int = 0, pull: int = 0, value: int = 1) -> None:
        if number not in _chip["pins"]:
            raise ValueError("invalid pin")
        self.number = number
        if mode:
            self.init(mode, pull, value)

    def init(self, mode: int, pull: int = 0, value: int = 1) -> None:
        """Without `value` the level is whatever it was; assume the worse."""
        if self.number in _chip["fatal_pins"]:
            clock.reset("crash")
        if mode == Pin.OUT and self.number in _chip["input_pins"]:
            raise ValueError("pin can only be input")
        _outputs[self.number] = 1 + value if mode == Pin.OUT else 0


def bitstream(pin: Pin, encoding: int, timing: "tuple[int, ...]", data: bytearray) -> None:
    if encoding:
        raise ValueError("encoding")
    if len(timing) != 4:
        raise ValueError("requested length 4")
    clock.charge(100 + len(data) * _RENDER_NS_PER_BYTE // 1000 * 240 // _mhz)
    for i in range(4):
        struct.pack_into("<I", _pulses, 4 * i, timing[i] // 25 * 25)
    link.emit(link.PULSES, clock.ms, clock.us, pin.number, _outputs[pin.number], 0, 16 + len(data))
    link.attach(_pulses, 0, 16)
    link.attach(data, 0, len(data))
    bit_ns = max(timing[0] // 25 + timing[1] // 25, timing[2] // 25 + timing[3] // 25) * 25
    clock.advance(len(data) * bit_ns // 125 + 1)
    clock.take_allocated()


def dma_free() -> int:
    """Return the internal memory that is left for rings. Without PSRAM, the heap has it all."""
    if not _chip["dma_bytes"]:
        return gc.mem_free()
    return int(_chip["dma_bytes"] - sum(unit.buffers for unit in clock.rings) * _DMA_BUFFER_BYTES)


class I2S:
    """A ring of DMA buffers, counted without wrapping: buffer n plays after n others."""

    RX, TX, MONO, STEREO = 1, 2, 0, 1

    def __init__(
        self,
        unit: int,
        *,
        sck: Pin,
        ws: Pin,
        sd: Pin,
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
        for pin in (sck, ws, sd):
            pin.init(Pin.OUT, value=0)
        self.buffers = max(2, ibuf // _DMA_BUFFER_BYTES)
        if self.buffers * _DMA_BUFFER_BYTES > dma_free():
            raise OSError(12, "ESP_ERR_NO_MEM")
        if not _chip["dma_bytes"]:
            self.memory = [bytearray(_DMA_BUFFER_BYTES) for _ in range(self.buffers)]
            clock.take_allocated()
        clock.charge(1000)
        self.pin = sd.number
        self.buffer_ns = 256_000_000_000 // rate
        self.playing = self.played_ns = 0
        # The driver hands out only buffers that have played, so the first lap is silent.
        self.writing = self.buffers - 1
        self.written = _DMA_BUFFER_BYTES
        self.polled = False
        _units[unit] = self
        clock.rings.append(self)
        clock.emit(link.STREAM_OPENED, self.pin, self.buffer_ns)

    def play(self, duration_us: int) -> None:
        while duration_us:
            step = min(duration_us, 500_000)  # keeps the nanoseconds a small integer
            duration_us -= step
            self.played_ns += step * 1000
            self.playing += self.played_ns // self.buffer_ns
            self.played_ns %= self.buffer_ns

    def write(self, data: bytearray, start: int = 0, size: int = 1 << 29) -> int:
        if self not in clock.rings:
            raise OSError(-259, "ESP_ERR_INVALID_STATE")
        size = min(size, len(data) - start)
        clock.charge(60)
        done = 0
        while done < size:
            # i2s_channel_write() also leaves a buffer, however empty, once it is next to play.
            if self.written == _DMA_BUFFER_BYTES or self.writing - self.playing <= 1:
                following = max(self.writing, self.playing) + 1
                if following >= self.playing + self.buffers:
                    if self.polled:
                        break
                    clock.advance(1000)
                    continue
                self.writing, self.written = following, 0
            count = min(size - done, _DMA_BUFFER_BYTES - self.written)
            where = link.STREAM_DATA
            link.emit(where, clock.ms, clock.us, self.pin, self.writing, self.written, count)
            link.attach(data, start + done, count)
            self.written += count
            done += count
        clock.advance(done // 4 * 240 // _mhz)  # rendering and expanding: 1 µs for each LED byte
        return done

    def deinit(self) -> None:
        if self in clock.rings:
            clock.rings.remove(self)
            self.memory = []
            clock.emit(link.STREAM_CLOSED, self.pin)
