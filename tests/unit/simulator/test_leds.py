"""The virtual LEDs are as strict as their datasheets."""

import struct

import numpy as np
import pytest

from bridge_firmware.simulator import datasheets
from bridge_firmware.simulator.leds import Strip
from bridge_firmware.simulator.wire import Burst, rmt_wave

SIDE_VIEW, QUARTERS = (300, 625, 625, 300), (300, 900, 900, 300)


def receive(part, *frames, pulses=SIDE_VIEW, gap_us=300, after_us=300):
    strip, now_ns = Strip(datasheets.find(part), 2), 0
    for frame in frames:
        burst = Burst(now_ns + gap_us * 1000, rmt_wave(struct.pack("<4I", *pulses) + frame))
        strip.expect([burst])
        now_ns = burst.end_ns
    strip.run_to(now_ns + after_us * 1000)
    return strip


def test_pixels_take_their_bytes_in_the_parts_order_and_pass_on_the_rest():
    strip = receive("4020", bytes(range(1, 10)))
    assert (strip.pixels.tolist(), strip.violations) == ([[2, 1, 3], [5, 4, 6]], [])
    assert receive("3535", b"\1\2\3", pulses=QUARTERS).pixels.tolist() == [[1, 2, 3], [0, 0, 0]]


def test_nothing_shows_before_the_reset_has_passed():
    assert not receive("4020", b"\xff" * 6, after_us=79).pixels.any()


@pytest.mark.parametrize("index", range(4))
@pytest.mark.parametrize("side", [0, 1])
@pytest.mark.parametrize("part", ["4017", "4020", "4516", "3535"])
def test_one_nanosecond_outside_any_window_is_reported(part, index, side):
    pulses = list(SIDE_VIEW if part in ("4017", "4020") else QUARTERS)
    name = ("T0H", "T0L", "T1H", "T1L")[index]
    for beyond in (0, 1):
        edge = datasheets.find(part).windows_ns[index][side]
        pulses[index] = edge + (beyond if side else -beyond)
        violations = receive(part, b"\x55" * 6, pulses=pulses).violations
        assert any(violation.startswith(name) for violation in violations) == bool(beyond)


def test_a_short_reset_is_reported_and_the_next_frame_is_not_taken():
    strip = receive("4020", b"\1" * 6, b"\2" * 6, gap_us=50)
    assert strip.violations == ["reset of 50 µs is too short"]
    assert np.all(strip.pixels == 1)


def test_a_torn_frame_is_reported():
    assert receive("4020", b"\1" * 4).violations == ["a frame ended in the middle of a pixel"]


def test_a_starved_2020_goes_dark():
    frame = bytes.fromhex("000200010003") * 2
    fed = receive("2020", frame, frame, pulses=QUARTERS, gap_us=999, after_us=999)
    assert (fed.pixels.tolist(), fed.violations) == ([[1, 2, 3]] * 2, [])
    starved = receive("2020", frame, pulses=QUARTERS, after_us=1001)
    assert (starved.pixels.any(), len(starved.violations)) == (False, 1)
