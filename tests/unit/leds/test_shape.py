"""Shapes as settings: their LEDs, their checks, and their way through a profile."""

import json
import math
import random
from dataclasses import replace

import pytest

from custom_components.brighttek.leds import catalogue, profile
from custom_components.brighttek.leds.settings import Chain, SettingError, Zone, check_chain
from custom_components.brighttek.leds.shape import MAX_PIECES, Shape, pieces

PART = next(part.number for part in catalogue.PARTS if not part.max_pixels)
_ = None


def shaped(pixels, zones=(), reversed=False, **shape):
    return Chain(
        id=1,
        name="Panel",
        part_number=PART,
        pin=4,
        pixels=pixels,
        budget_ma=9000,
        reversed=reversed,
        zones=zones,
        shape=Shape(**shape),
    )


def as_map(chain):
    leds = chain.leds()
    found = sorted(range(len(leds)), key=leds.__getitem__)
    return replace(chain, shape=Shape(kind="map", width=chain.shape.width, map=found))


def shuffled(count):
    return random.Random(count).sample(range(count), count)


def rings():
    places, led = [-1] * 361, 0
    for radius in range(9, 0, -1):
        for step in range(6 * radius):
            angle = step * math.tau / (6 * radius)
            at = round(9 + radius * math.sin(angle)) * 19 + round(9 + radius * math.cos(angle))
            if places[at] < 0:
                places[at], led = led, led + 1
    return shaped(led, kind="map", width=19, map=places)


MATRIX = {"kind": "matrix", "width": 3}


@pytest.mark.parametrize(
    ("chain", "length", "leds"),
    [
        (shaped(3), 3, [0, 1, 2]),
        (shaped(5, skip=2), 3, [_, _, 0, 1, 2]),
        (shaped(5, skip=2, reversed=True), 3, [_, _, 2, 1, 0]),
        (shaped(4, mirrored=True), 2, [0, 1, 1, 0]),
        (shaped(6, skip=1, mirrored=True), 3, [_, 0, 1, 2, 1, 0]),
        (shaped(7, **MATRIX), 6, [0, 1, 2, 3, 4, 5, _]),
        (shaped(6, **MATRIX, serpentine=True), 6, [0, 1, 2, 5, 4, 3]),
        (shaped(6, **MATRIX, corner="top_right"), 6, [2, 1, 0, 5, 4, 3]),
        (shaped(6, **MATRIX, corner="bottom_left", serpentine=True), 6, [3, 4, 5, 2, 1, 0]),
        (shaped(6, **MATRIX, vertical=True, serpentine=True), 6, [0, 3, 4, 1, 2, 5]),
        (shaped(6, **MATRIX, vertical=True, corner="bottom_right"), 6, [5, 2, 4, 1, 3, 0]),
        (shaped(4, kind="map", width=3, map=[3, -1, 0, 1]), 6, [2, 3, _, 0]),
    ],
)
def test_each_led_has_its_pixel(chain, length, leds):
    assert (chain.length, chain.leds()) == (length, leds)


FAR = (Zone(id=2, name="Far", first=4, last=6),)


@pytest.mark.parametrize(
    ("chain", "field", "reason"),
    [
        (shaped(5, skip=5), "skip", "skips_all"),
        (shaped(5, kind="matrix"), "width", "no_row"),
        (shaped(5, kind="matrix", width=5, skip=1), "width", "no_row"),
        (shaped(5, kind="map", width=3, map=[0, 1]), "width", "no_row"),
        (shaped(5, kind="map", map=[-1]), "map", "map_empty"),
        (shaped(5, kind="map", map=[0, 5]), "map", "map_outside"),
        (shaped(5, kind="map", map=[0, -2]), "map", "map_outside"),
        (shaped(5, kind="map", map=[1, 0, 1]), "map", "map_twice"),
        (shaped(5, kind="map", map=[0] + [-1] * 2048), "map", "map_too_long"),
        (shaped(700, kind="map", map=shuffled(700)), "map", "map_too_intricate"),
        (shaped(6, FAR), "pixels", "zone_cut_off"),
        (shaped(8, FAR, mirrored=True), "mirrored", "zone_cut_off"),
        (shaped(8, FAR, **MATRIX), "width", "zone_cut_off"),
    ],
)
def test_a_shape_that_does_not_suit_is_refused_on_its_field(chain, field, reason):
    with pytest.raises(SettingError) as caught:
        check_chain(chain, [], [4])
    assert (caught.value.field, caught.value.reason) == (field, reason)


@pytest.mark.parametrize(
    "chain",
    [
        shaped(9, skip=2, mirrored=True),
        shaped(9, **MATRIX, serpentine=True, corner="bottom_right", vertical=True),
        shaped(3, FAR, kind="map", map=[-1, -1, 2, -1, 0, -1, 1]),
        as_map(shaped(2048, kind="matrix", width=32, serpentine=True)),
        as_map(shaped(2048, kind="matrix", width=64, serpentine=True, vertical=True)),
        shaped(MAX_PIECES, kind="map", map=shuffled(MAX_PIECES)),
        rings(),
    ],
)
def test_a_shape_comes_back_from_the_settings_and_from_a_bridge(chain):
    check_chain(chain, [], [4])
    assert Chain.from_dict(json.loads(json.dumps(chain.to_dict()))) == chain
    (line,) = profile.layout([chain], 0, 25).lines
    assert profile.imported(line) == chain
    assert "shape" not in json.loads(line)["source"]


def test_a_plain_line_leaves_no_trace_and_a_kind_keeps_only_its_own_fields():
    chain = shaped(9, width=3, serpentine=True, map=[1])
    assert "shape" not in json.dumps([chain.to_dict(), profile.profile(chain, 25)])


def test_the_longest_profile_with_a_map_fits_one_message():
    zones = [Zone(id=0xFFFF00 + i, name="n" * 64, first=1000 + i, last=1000 + i) for i in range(16)]
    chain = shaped(2048, tuple(zones), kind="map", width=100, skip=100, map=shuffled(MAX_PIECES))
    assert len(pieces(chain.shape)) > MAX_PIECES - 5
    numbers = ("ddp_offset", "universe", "artnet_universe", "wled_offset", "start_channel")
    chain = replace(
        chain,
        **dict.fromkeys((*numbers, "wake_ms", "power_pin", "universe_size"), 30_000),
        **dict.fromkeys(("red_ma", "green_ma", "blue_ma", "supply_v", "transition_s"), 12.3),
        **dict.fromkeys(("power_inverted", "span_budget", "stream_dims", "stream_wakes"), True),
        name="n" * 64,
        output="auto",
        clock_pins=(40, 41),
        trim=(101, 102, 103),
    )
    (line,) = profile.layout([chain], 0, 25).lines
    assert len(line) < 4150
