"""Sending pulses and I2S streams. pieces.py runs these on the board."""

from .loops_on_board import _expander


def _open_stream(pins: "list[int]", rate: int, ring_bytes: int, unit: int = 0) -> object:
    """Return I2S on a data pin and two clock pins, with its ring full of silence."""
    from machine import I2S, Pin

    data, bit_clock, word_clock = (Pin(pin, Pin.OUT, Pin.PULL_DOWN, value=0) for pin in pins)
    i2s = I2S(
        unit,
        sck=bit_clock,
        ws=word_clock,
        sd=data,
        mode=I2S.TX,
        bits=32,
        format=I2S.STEREO,
        rate=rate,
        ibuf=ring_bytes,
    )
    _silence(i2s, 2 * ring_bytes)
    return i2s


def _silence(i2s: object, size: int) -> None:
    zeros = bytes(1024)
    for _ in range(size // 1024):
        i2s.write(zeros)


def _close_stream(i2s: object, pins: "list[int]") -> None:
    from machine import Pin

    i2s.deinit()
    for pin in pins:
        Pin(pin, Pin.OUT, Pin.PULL_DOWN, value=0)


def free_rings(pins: "list[int]", units: int) -> None:
    """Stop the firmware's streams, which are out of reach, by taking their units over."""
    for unit in range(units):
        _close_stream(_open_stream(pins, 50_000, 4096, unit), pins)


def stream_time(pins: "list[int]", rate: int, size: int) -> int:
    """Return the µs in which I2S takes `size` bytes of silence into a ring that is full."""
    from time import ticks_diff, ticks_us

    i2s = _open_stream(pins, rate, 8192)
    try:
        started = ticks_us()
        _silence(i2s, size)
        return ticks_diff(ticks_us(), started)
    finally:
        _close_stream(i2s, pins)


def _paint(wire: bytearray, spans: "list[tuple[int, int]]", pixel: bytes) -> None:
    size = len(pixel)
    for first, end in spans:
        for at in range(first * size, end * size, size):
            wire[at : at + size] = pixel


def show_pulses(
    waveform: "tuple[int, tuple[int, ...], int]",
    size: int,
    spans: "list[tuple[int, int]]",
    colours: "list[bytes]",
    step_ms: int,
) -> None:
    """Give the spans of an 8-bit chain each colour in turn, in frame after frame; then go dark."""
    from time import sleep_ms, ticks_diff, ticks_ms

    from machine import Pin, bitstream

    number, pulses_ns, reset_us = waveform
    pin = Pin(number, Pin.OUT, Pin.PULL_DOWN, value=0)
    wire = bytearray(size)
    pause_ms = 10 + reset_us // 1000
    try:
        for colour in colours:
            _paint(wire, spans, colour)
            started = ticks_ms()
            while ticks_diff(ticks_ms(), started) < step_ms:
                sleep_ms(pause_ms)
                bitstream(pin, 0, pulses_ns, wire)
    finally:
        _paint(wire, spans, bytes(3))
        sleep_ms(pause_ms)
        bitstream(pin, 0, pulses_ns, wire)
        sleep_ms(pause_ms)


def show_stream(
    waveform: "tuple[list[int], int, int, int]",
    size: int,
    spans: "list[tuple[int, int]]",
    colours: "list[bytes]",
    step_ms: int,
) -> None:
    """Give the spans of a 2020 each colour in turn. It goes dark when its waveform ends."""
    import gc
    from time import ticks_diff, ticks_ms

    pins, rate, ring_bytes, gap = waveform
    expand, wire, chunk = _expander(), bytearray(size), bytearray(1024)
    # Painting ahead leaves only a few pixels to change once the ring plays.
    _paint(wire, spans, colours[0])
    gc.collect()
    i2s = _open_stream(pins, rate, ring_bytes)
    try:
        for index, colour in enumerate(colours):
            if index:
                _paint(wire, spans, colour)
            started = ticks_ms()
            while ticks_diff(ticks_ms(), started) < step_ms:
                for place in range(0, size + gap, 256):
                    words = min(256, size + gap - place)
                    expand(chunk, wire, place, size, size + gap, words)
                    i2s.write(chunk, 0, 4 * words)
    finally:
        _silence(i2s, ring_bytes + 2048)  # This lets the last frame play to its end.
        _close_stream(i2s, pins)
