"""`machine.UART`'s sending, after ports/esp32/machine_uart.c and ESP-IDF 5.5.1's uart.c.

The driver's interrupt is in IRAM, so what has been queued goes out whatever stalls the board.
Only masking all interrupts holds it off, as a walk of ESP-IDF's heap does.
"""

from . import clock, idf_heap, link, pins

_chip = link.config["chip"]
_DRIVER_BYTES = 1900  # The driver has an object, semaphores and receiving buffers.
_ITEM_BYTES = 8  # Each piece in the queue has a header of this size.
_FIFO_CHARACTERS = 128
_units: "dict[int, UART]" = {}
_format = bytearray(2)


def _pin(pin: "pins.Pin | int") -> pins.Pin:
    return pin if isinstance(pin, pins.Pin) else pins.Pin(pin)


class UART:
    INV_TX = 32

    def __init__(
        self,
        unit: int,
        *,
        baudrate: int,
        bits: int,
        parity: None,
        stop: int,
        tx: "pins.Pin | int | None" = None,
        rx: "pins.Pin | int | None" = None,
        txbuf: int = 256,
        invert: int = 0,
    ) -> None:
        if not 0 <= unit < _chip["uarts"]:
            raise ValueError("UART(%d) does not exist" % unit)
        if not unit:
            raise ValueError("REPL UART buffer size is fixed")
        if (parity, stop, invert) != (None, 1, UART.INV_TX):
            raise NotImplementedError("only an inverted UART with one stop bit is simulated")
        if unit in _units:  # It finishes its frame, and then lets go of its queue and its pin.
            clock.advance(_units[unit]._left_us())
            _units[unit].deinit()
        self.queue_bytes = txbuf & 0xFFFF
        self.cost = self.queue_bytes + _DRIVER_BYTES
        if self.queue_bytes <= 128 or not idf_heap.take(self.cost):
            raise OSError(-1, "ESP_FAIL")
        default_rx, default_tx = ((9, 10), (16, 17))[unit - 1]
        if _pin(default_rx if rx is None else rx).number in _chip["fatal_pins"]:
            clock.reset("crash")
        self.pin = _pin(default_tx if tx is None else tx)
        if not pins.held[self.pin.number]:
            clock.emit(link.VIOLATION, self.pin.number, data="the UART idled high as it started")
        self.pin.init(pins.Pin.OUT, value=0)
        if not 5 <= bits <= 8:
            raise ValueError("invalid data bits")
        self.bits = bits
        self.sixteenths = _chip["uart_mhz"] * 16_000_000 // baudrate
        self.character_ns = (bits + 2) * self.sixteenths * 125 // (2 * _chip["uart_mhz"]) + 1
        self.ends_ms = self.ends_us = 0
        self.unit = unit
        _units[unit] = self
        self._connect()
        clock.take_allocated()
        clock.charge(1000)

    def _connect(self) -> None:
        is_own = self.pin.number == _chip["uart_mux_pins"][self.unit - 1]
        pins.routes[self.pin.number] = pins.IO_MUX if is_own else pins.MATRIX

    def init(self) -> None:
        """Connect the pin again. Every setting stays, so the line is inverted throughout."""
        if _units.get(self.unit) is not self:
            raise NotImplementedError("only a running UART can be initialised again")
        clock.advance(self._left_us())
        self._connect()
        clock.charge(200)

    def _left_us(self) -> int:
        return max(0, max(-1, self.ends_ms - clock.ms) * 1000 + self.ends_us - clock.us)

    def txdone(self) -> bool:
        clock.charge(10)
        return not self._left_us()

    def write(self, data: bytearray) -> int:
        if _units.get(self.unit) is not self:
            raise OSError(11)
        clock.charge(40)
        delay_us = self._left_us()
        if pins.routes[self.pin.number] != pins.GPIO and not pins.held[self.pin.number]:
            _format[0], _format[1] = _chip["uart_mhz"], self.bits
            size = len(_format) + len(data)
            link.emit(
                link.CHARACTERS,
                clock.ms,
                clock.us,
                self.pin.number,
                delay_us,
                self.sixteenths,
                size,
            )
            link.attach(_format, 0, len(_format))
            link.attach(data, 0, len(data))
        self.ends_ms = clock.ms
        self.ends_us = clock.us + delay_us + len(data) * self.character_ns // 1000 + 1
        self.ends_ms += self.ends_us // 1000
        self.ends_us %= 1000
        # It returns once all is queued. A piece is a quarter of the queue, and is never split.
        room = self.queue_bytes * 3 // 4 - 6 * _ITEM_BYTES
        clock.advance(max(len(data) // 50, self._left_us() - room * self.character_ns // 1000))
        clock.take_allocated()
        return len(data)

    def deinit(self) -> None:
        if _units.pop(self.unit, None):
            if self._left_us():
                clock.emit(link.VIOLATION, self.pin.number, data="the UART stopped in a frame")
            idf_heap.give_back(self.cost)
            self.pin.init(pins.Pin.IN)


def _on_walk() -> None:
    """Report any frame with more left than the FIFO holds, since a heap walk may tear it."""
    for unit in _units:
        uart = _units[unit]
        if uart._left_us() > _FIFO_CHARACTERS * uart.character_ns // 1000:
            clock.emit(link.VIOLATION, uart.pin.number, data="a heap walk tore the UART's frame")


idf_heap.on_walk.append(_on_walk)
