"""WLED's maps."""

import json

from custom_components.brighttek.leds.shape import Shape
from custom_components.brighttek.wled_files import ledmap

from .test_pasted import SAVED, refusal


def test_a_short_map_leaves_later_pixels_their_own_numbers():
    for content, width, leds in (
        ({"map": [1, 0]}, 0, (1, 0, 2, 3, 4, 5)),
        ({"map": [0, 3]}, 0, (0, 3, 2, -1, 4, 5)),
        ({"map": [0, 1, 4, 5]}, 0, (0, 1, 4, 5)),
        ({"map": [1, 0], "width": 2, "height": 2, "n": "Small"}, 2, (1, 0, 2, 3)),
        ({"map": [-1, 0.0], "width": 4, "height": 2}, 4, (-1, 0, 2, 3, 4, 5, -1, -1)),
        ({"map": [1, 0], "width": 2}, 2, (1, 0, 2, 3, 4, 5)),
        ({"map": [5, 4, 3, 0, 1, 2], "height": 2}, 3, (5, 4, 3, 0, 1, 2)),
    ):
        shape = ledmap.read(json.dumps(content), 6)
        assert shape == Shape(kind="map", width=width, map=leds)
        assert ledmap.read(ledmap.write(shape), 6) == shape
    clean = json.dumps({"width": 2, "map": [1, 0, -1, 2], "n": "x"}, indent=1) + "\n"
    for name, save in SAVED.items():
        assert ledmap.read(save(clean), 3).map == (1, 0, -1, 2), name
    assert ledmap.read(clean, 3, width=4).width == 4


def test_a_mistake_in_a_map_is_named():
    for content, message in (
        ({"palette": [0]}, 'no list called "map"'),
        ({"map": [0, "1"]}, 'Pixel 1 of the map has "1"'),
        ({"map": [0, 1, -2]}, 'Pixel 2 of the map has "-2"'),
        ({"map": [float("inf")]}, 'Pixel 0 of the map has "inf"'),
        ({"map": [0], "width": 1.5}, 'width is "1.5"'),
        ({"map": [0, 1, 2], "width": 2, "height": 1}, "3 pixels, which is more than its size of 2"),
        ({"map": [0], "width": 255, "height": 255}, "at most 2048"),
    ):
        assert message in refusal(lambda text: ledmap.read(text, 6), json.dumps(content))
