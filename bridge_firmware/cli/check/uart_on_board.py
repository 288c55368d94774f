"""Sending through the firmware's own UART output. pieces.py runs these on the board."""

from .wire_on_board import _paint


def _open_uart(waveform: "tuple[int, int, dict[str, int], int]", wire: bytearray) -> object:
    """Return the output, which always finds a new frame in `wire`."""
    from time import ticks_ms

    from machine import Pin

    from bridge.output.uart import Uart

    class Frames:
        def render(self, now: int) -> bytearray:
            return wire

    frames = Frames()
    frames.due, frames.wire = ticks_ms(), wire
    number, unit, settings, reset_us = waveform
    return Uart(settings, Pin(number, Pin.OUT, Pin.PULL_DOWN, value=0), reset_us, frames, unit)


def _send_frame(output: object) -> None:
    """Send one frame, and wait until the LEDs have latched it."""
    from time import sleep_ms, ticks_ms

    while output.send(ticks_ms()):
        sleep_ms(1)
    sleep_ms(10)


def uart_time(waveform: "tuple[int, int, dict[str, int], int]", size: int, count: int) -> int:
    """Return the µs that `count` characters of black take, through the queue for `size` bytes."""
    from time import sleep_ms, ticks_diff, ticks_us

    output = _open_uart(waveform, bytearray(size))
    try:
        _send_frame(output)
        black, times_us = bytes((output.buffer[0],)) * count, []
        for _ in range(5):
            started = ticks_us()
            output.uart.write(black)
            while not output.uart.txdone():
                pass
            times_us.append(ticks_diff(ticks_us(), started))
            sleep_ms(10)
        # The others may have had a collection or Wi-Fi's work in them.
        return min(times_us)
    finally:
        output.close(False)


def show_characters(
    waveform: "tuple[int, int, dict[str, int], int]",
    size: int,
    spans: "list[tuple[int, int]]",
    colours: "list[bytes]",
    step_ms: int,
) -> None:
    """Give the spans of an 8-bit chain each colour in turn, in frame after frame; then go dark."""
    from time import ticks_diff, ticks_ms

    wire = bytearray(size)
    output = _open_uart(waveform, wire)
    try:
        for colour in colours:
            _paint(wire, spans, colour)
            started = ticks_ms()
            while ticks_diff(ticks_ms(), started) < step_ms:
                _send_frame(output)
    finally:
        _paint(wire, spans, bytes(3))
        _send_frame(output)
        _send_frame(output)  # Ctrl-C can leave a lit frame waiting, which goes out first.
        output.close(False)
