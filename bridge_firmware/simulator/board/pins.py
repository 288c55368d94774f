"""`machine.Pin`, after ports/esp32/machine_pin.c."""

from . import clock, link, rendering

_chip = link.config["chip"]
INPUT, LOW, HIGH = range(3)
GPIO, MATRIX, IO_MUX = range(3)

levels = bytearray(64)  # Each pin rests at INPUT, LOW or HIGH.
held = bytearray(64)  # A held pad keeps its level, whatever is routed to it.
routes = bytearray(64)  # A UART reaches a pad through MATRIX or IO_MUX. GPIO means that none does.


class Pin:
    IN, OUT, PULL_DOWN, PULL_UP = 1, 3, 1, 2

    def __init__(self, number: int, mode: int = 0, pull: int = 0, value: int = 1) -> None:
        if number not in _chip["pins"]:
            raise ValueError("invalid pin")
        self.number = number
        if mode:
            self.init(mode, pull, value)

    def init(
        self, mode: int = 0, pull: int = 0, value: int = 1, hold: "bool | None" = None
    ) -> None:
        """Set the pin up. Without `value` a chip keeps the old level, so this assumes a high."""
        if self.number in _chip["fatal_pins"]:
            clock.reset("crash")
        if mode == Pin.OUT and self.number in _chip["input_pins"]:
            raise ValueError("pin can only be input")
        rendering.charge_for_frames()
        # Every call selects the pad's GPIO function. Only a mode also resets the GPIO matrix.
        if mode or routes[self.number] == IO_MUX:
            routes[self.number] = GPIO
        if hold is not None:
            held[self.number] = hold
        if mode:
            self._rest(LOW + value if mode == Pin.OUT else INPUT)

    def value(self, level: int) -> None:
        if levels[self.number] != INPUT:
            self._rest(LOW + level)

    def _rest(self, level: int) -> None:
        if level != levels[self.number]:
            levels[self.number] = level
            clock.emit(link.PIN, self.number, level)
