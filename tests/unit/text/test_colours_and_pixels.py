"""Colours and pixels as people write them, and the pictures that actions draw."""

import struct

import home_assistant_intents
import pytest
from homeassistant.exceptions import ServiceValidationError

from custom_components.brighttek.actions.drawing import gradient, progress, runs
from custom_components.brighttek.text.colours import read_colour, read_colours
from custom_components.brighttek.text.pixels import read_indices, read_picture

RED, BLUE, DARK = (255, 0, 0), (0, 0, 255), (0, 0, 0)


@pytest.mark.parametrize(
    "typed",
    [
        [255, 165, 0],
        ["255", 165.2, "0"],
        "#FFA500",
        " ffa500\n",
        "0xFFa500",
        "Orange",
        "[255, 165, 0]",
        "(255,165,0)",
        "255, 165, 0",
        "rgb(255 165 0)",
    ],
)
def test_a_colour_is_read_however_it_is_written(typed):
    assert read_colour(typed) == (255, 165, 0)


def test_names_with_spaces_short_hex_and_hex_that_became_a_number_are_read():
    assert read_colour("Dark Blue") == read_colour("dark_blue") == (0, 0, 139)
    assert read_colour("#F80") == (255, 136, 0)
    assert read_colour(102030) == (16, 32, 48)


def test_pixels_are_read_as_numbers_ranges_and_lists():
    assert read_indices(3, 60) == read_indices(3.0, 60) == [3]
    for typed in ("1-3,7", " 7; 1 – 3,", "1..3, 2, 7", "1 to 3, 7", ["1-3", 7], "[1-3, '7']"):
        assert read_indices(typed, 60) == [1, 2, 3, 7]


def test_lists_and_mappings_are_read_from_text_with_or_without_quotes():
    for typed in (
        "[red, blue]",
        "['red', \"blue\"]",
        "[#f00, #0000ff,]",
        "[0xff0000, 0x0000ff]",
        "[[255, 0, 0], (0, 0, 255)]",
        "[255, 0, 0], [0, 0, 255]",
        "red; rgb(0, 0, 255)",
        "red\nblue\n",
        ["255, 0, 0", "(0 0 255)"],
        '[{"color": [255, 0, 0]}, {"color": "blue"}]',
    ):
        assert read_colours(typed) == [RED, BLUE], typed
    assert read_colours("[000001, 102030, 405060]") == [(0, 0, 1), (16, 32, 48), (64, 80, 96)]
    for typed in ("[red, blue]", "{0: red, 1: #00f}", '{"0,1": "red", "1": [0, 0, 255]}'):
        assert read_picture(typed, 60) == {0: RED, 1: BLUE}, typed


def test_the_editors_rows_are_read_alone_and_mixed_with_yaml():
    row = {"pixels": "1", "color": list(BLUE)}
    for edited in (
        [{"pixels": "0-1", "color": list(RED)}, row],
        [{"0": "red"}, row],
        [{"0": "red", **row}],
        ['{"0": "red"}', row],
        ["red", {"0": "t", "1": "a", "2": "n", **row}],
        ["red", {"0": 9, "1": 9, "2": 9, **row}],
    ):
        assert read_picture(edited, 60) == {0: RED, 1: BLUE}, edited
    assert read_colours(["red, blue", {"color": list(RED)}]) == [RED, BLUE, RED]


def test_every_white_that_assist_knows_is_a_colour():
    whites = home_assistant_intents.get_intents("en")["lists"]["color_temperature_names"]["values"]
    for white in whites:
        for which in (1, 2):
            name = white["in"].replace("(cold|cool)", ("cold", "cool")[which - 1])
            name = name.replace("[ ]", " " * (which - 1))
            assert read_colour(name.title()) == read_colour(f"{white['out']}K")
    assert len({read_colour(k) for k in ("2700k", "2700 K", "2,700 kelvin", "warm_white")}) == 1


def test_ranges_that_overlap_give_each_pixel_once():
    assert read_indices("7-9, 2-4, 3, 0-2, 8-10, 7-9", 60) == [0, 1, 2, 3, 4, 7, 8, 9, 10]


@pytest.mark.parametrize("typed", ["", "bleu", "#12345", [1, 2], [0, 0, 256], [-1, 0, 0], None])
def test_what_is_no_colour_is_refused(typed):
    with pytest.raises(ServiceValidationError) as caught:
        read_colour(typed)
    assert caught.value.translation_key == "bad_colour"


@pytest.mark.parametrize("typed", ["", 60, "58-60", -1, 1.5, "a"])
def test_what_is_no_pixel_of_the_light_is_refused(typed):
    with pytest.raises(ServiceValidationError) as caught:
        read_indices(typed, 60)
    assert caught.value.translation_key == "bad_pixel"


def test_a_gradient_meets_each_stop_and_mixes_as_light():
    half = (186, 0, 186)
    picture = gradient([RED, BLUE, RED], 5)
    assert list(picture.values()) == [RED, half, BLUE, half, RED]
    assert gradient([RED, BLUE], 1) == {0: RED}


@pytest.mark.parametrize(
    ("percent", "reds"), [(0, [0] * 4), (37.5, [255, 186, 0, 0]), (100, [255] * 4)]
)
def test_a_progress_bar_has_a_partly_lit_tip(percent, reds):
    assert [red for red, _, _ in progress(percent, RED, DARK, 4).values()] == reds


def test_only_neighbours_of_one_colour_make_a_run():
    packed = runs({2047: BLUE, 0: RED, 1: RED, 2: BLUE, 4: BLUE})
    assert [struct.unpack(">HH3B", run) for run in packed] == [
        (0, 2, *RED),
        (2, 1, *BLUE),
        (4, 1, *BLUE),
        (2047, 1, *BLUE),
    ]
