"""The limit's arithmetic, by itself, on a MicroPython with the chip's 32-bit words."""

import numpy as np
import pytest

from .adapter import limit

CHANNEL_UA = [20_000, 16_500, 12_345]
PLENTY_UA = 2**30 - 1


def profile(pixels, bits=8, **changes):
    plain = {"order": "RGB", "reversed": False, "dither": False, "idle_ua": 0, "budget_ma": 1}
    return plain | {"pixels": pixels, "bits": bits, "channel_ua": CHANNEL_UA} | changes


def duties(result, bits):
    """Return the wire as rows of three shares of full duty."""
    return np.frombuffer(bytes(result.wire), f">u{bits // 8}").reshape(-1, 3) / (2**bits - 1)


@pytest.mark.parametrize("dither", [False, True])
def test_every_8_bit_level_comes_through_unchanged(dither):
    levels = [level for level in range(256) for _ in range(3)]
    (result,) = limit([(profile(256, dither=dither), [257 * n for n in levels], PLENTY_UA)])
    assert (result.wire, result.is_limited) == (levels, False)


def test_the_wire_has_the_parts_order_direction_and_width():
    frame = [257 * n for n in (1, 2, 3, 4, 5, 6)]
    plain, backwards, wide = limit(
        [
            (profile(2, order="GRB"), frame, PLENTY_UA),
            (profile(2, order="BRG", reversed=True), frame, PLENTY_UA),
            (profile(1, 16, order="GBR"), [0x0102, 0x0304, 0xFFFE], PLENTY_UA),
        ]
    )
    assert plain.wire == [2, 1, 3, 5, 4, 6]
    assert backwards.wire == [6, 4, 5, 3, 1, 2]
    assert wide.wire == [3, 4, 0xFF, 0xFE, 1, 2]


@pytest.mark.parametrize("pixels", [7, 60, 300])
def test_dithering_gives_the_level_between_two_steps_on_average(pixels):
    levels = range(1, 65535, 2731)
    results = limit([(profile(pixels, dither=True), [n] * 3 * pixels, PLENTY_UA) for n in levels])
    for level, result in zip(levels, results, strict=True):
        assert np.ptp(result.wire) <= 1
        # The thresholds lie 1/pixels apart, and are themselves rounded to 8 bits.
        assert np.mean(result.wire) == pytest.approx(level / 257, abs=0.5 / pixels + 1 / 256)


@pytest.mark.parametrize(("bits", "dither"), [(8, False), (8, True), (16, False)])
def test_no_frame_draws_more_than_it_may_or_than_is_reported(bits, dither):
    luck, cases = np.random.default_rng(bits + dither), []
    for pixels in [*luck.integers(1, 80, 150).tolist(), 2048]:
        frame = luck.integers(0, luck.choice([300, 65536]), 3 * pixels).tolist()
        allowed_ua = int(luck.random() ** 3 * pixels * sum(CHANNEL_UA))
        cases.append((profile(pixels, bits, dither=dither), frame, allowed_ua))
    results = limit(cases)
    for (_, _, allowed_ua), result in zip(cases, results, strict=True):
        true_ua = duties(result, bits).sum(axis=0) @ CHANNEL_UA
        assert true_ua <= result.drawn_ua <= allowed_ua
        assert result.drawn_ua == pytest.approx(true_ua, rel=1e-4, abs=8)
    assert {result.is_limited for result in results} == {False, True}


@pytest.mark.parametrize("bits", [8, 16])
@pytest.mark.parametrize("pixels", [60, 2048])
def test_a_limited_frame_keeps_its_colour_and_uses_its_budget(pixels, bits):
    colour = np.array([65535, 32768, 16384])
    allowed_ua = int(pixels * (colour / 65535) @ CHANNEL_UA / 2)
    (result,) = limit([(profile(pixels, bits, dither=True), colour.tolist() * pixels, allowed_ua)])
    assert result.is_limited
    assert duties(result, bits).mean(axis=0) == pytest.approx(colour / 65535 / 2, rel=0.01)


def test_without_any_current_to_spare_the_chain_is_dark():
    (result,) = limit([(profile(5, dither=True), [65535] * 15, 0)])
    assert result == ([0] * 15, 0, True)
