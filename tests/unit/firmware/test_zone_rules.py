"""Each row of the tables in docs/lights.md."""

import re

import pytest

from tests.support.rig import ROOT

from .adapter import CHAIN, Lights, Look

RED, GREEN, BLUE = (255, 0, 0), (0, 255, 0), (0, 0, 255)
ALL = (CHAIN, "left", "middle", "right")
DARK = dict.fromkeys(ALL)


@pytest.fixture
def dark():
    return Lights(*ALL[1:])


@pytest.fixture
def mixed(dark):
    """Return a blue chain whose left is red, whose middle is off, and whose right follows."""
    dark.send(CHAIN, colour=BLUE, brightness=200)
    return dark.send("left", colour=RED, brightness=100).send("middle", on=False)


MIXED = {CHAIN: Look(BLUE, 200), "left": Look(RED, 100), "middle": None, "right": Look(BLUE, 200)}


def everywhere(*look):
    return dict.fromkeys(ALL, Look(*look))


def test_the_docs_table_and_the_rules_have_the_same_rows():
    rules = (ROOT / "bridge_firmware/device/bridge/lights/rules.py").read_text()
    table = re.findall(r"^\| (\d+) \|[^|]+\| (.+?) \|", (ROOT / "docs/lights.md").read_text(), re.M)
    assert table == re.findall(r"# (\d+)\. (.+)", rules) != []
    tested = {found[1] for name in globals() if (found := re.match(r"test_row_(\d+)_", name))}
    assert tested == {row for row, _ in table}


def test_a_new_chain_is_dark_and_first_comes_on_in_warm_white(dark):
    assert dark.picture() == DARK
    assert dark.send(CHAIN).picture() == everywhere(2700)


def test_row_1_off_darkens_everything_and_remembers_the_picture(mixed):
    assert mixed.picture() == MIXED
    assert mixed.send(CHAIN, on=False).picture() == DARK
    assert [mixed.says(name) for name in ALL] == [None] * 4
    assert mixed.send(CHAIN, on=False).send(CHAIN).picture() == MIXED


def test_row_2_a_colour_does_not_end_a_long_fade_out(mixed):
    mixed.send(CHAIN, on=False)
    mixed.has_faded_to(CHAIN, 80)
    mixed.has_faded_to("left", 40)
    assert mixed.says(CHAIN).brightness == 80
    assert mixed.send(CHAIN, colour=GREEN).picture() == DARK
    back = mixed.send(CHAIN).picture()
    assert (back[CHAIN], back["left"]) == (Look(GREEN, 200), Look(GREEN, 100))


def test_row_2_a_colour_with_a_brightness_ends_a_long_fade_out(mixed):
    mixed.send(CHAIN, on=False).has_faded_to(CHAIN, 80)
    assert mixed.send(CHAIN, colour=GREEN, brightness=50).picture() == everywhere(GREEN, 50)


def test_row_3_zones_turns_only_the_chains_own_settings_off(mixed):
    assert mixed.send(CHAIN, effect="Zones").picture() == MIXED | {CHAIN: None}
    assert mixed.says(CHAIN) == Look(BLUE, 200, "Zones")


def test_row_4_with_zones_leaves_the_zones_that_have_their_own_settings(mixed):
    comet = Look(BLUE, 200, "Comet")
    assert mixed.send(CHAIN, effect="Comet + Zones").picture() == MIXED | {
        CHAIN: comet,
        "right": comet,
    }
    assert mixed.says(CHAIN).effect == "Comet + Zones"
    assert mixed.send(CHAIN, effect="Solid + Zones").picture() == MIXED


def test_row_4_with_zones_leaves_dark_zones_dark(dark):
    dark.send("left", colour=RED).send(CHAIN, effect="Solid + Zones", colour=BLUE)
    assert dark.picture() == DARK | {CHAIN: Look(BLUE), "left": Look(RED)}


@pytest.mark.parametrize(
    ("command", "look"),
    [
        ({"colour": GREEN}, (GREEN, 200)),
        ({"colour": 4000, "brightness": 9}, (4000, 9)),
        ({"effect": "Comet"}, (BLUE, 200, "Comet")),
        ({"effect": "off"}, (BLUE, 200)),
    ],
)
def test_row_5_a_colour_or_an_effect_makes_all_zones_follow(mixed, command, look):
    assert mixed.send(CHAIN, **command).picture() == everywhere(*look)
    assert all(map(mixed.follows, ALL[1:]))
    assert mixed.says(CHAIN) == Look(*look)


def test_row_5_a_chain_with_only_zones_lit_keeps_the_brightness_that_it_reported(dark):
    dark.send("left", brightness=30).send("right", brightness=60)
    assert dark.send(CHAIN, colour=GREEN).picture() == everywhere(GREEN, 60)


def test_row_5_a_zone_takes_the_colour_and_finishes_its_fade_of_brightness(mixed):
    mixed.is_fading("left", "brightness")
    mixed.send(CHAIN, colour=GREEN)
    assert mixed.picture() == everywhere(GREEN, 200) | {"left": Look(GREEN, 100)}


def test_row_5_a_zone_follows_if_the_command_names_what_it_is_fading(mixed):
    mixed.is_fading("left", "colour")
    assert mixed.send(CHAIN, colour=GREEN).picture() == everywhere(GREEN, 200)


@pytest.mark.parametrize(("chain", "left"), [(100, 50), (255, 128), (1, 1)])
@pytest.mark.parametrize("was_off", [False, True])
def test_row_6_a_brightness_scales_what_is_lit(mixed, was_off, chain, left):
    if was_off:
        mixed.send(CHAIN, on=False)
    scaled = {CHAIN: Look(BLUE, chain), "left": Look(RED, left), "right": Look(BLUE, chain)}
    assert mixed.send(CHAIN, brightness=chain).picture() == MIXED | scaled


def test_row_6_a_scaled_zone_stays_between_1_and_255(dark):
    dark.send(CHAIN, brightness=100).send("left", brightness=200).send("right", brightness=1)
    assert dark.copy().send(CHAIN, brightness=255).says("left").brightness == 255
    assert dark.copy().send(CHAIN, brightness=2).says("right").brightness == 1


def test_row_6_a_brightness_leaves_the_chain_dark_around_its_lit_zones(dark):
    dark.send("left", colour=RED, brightness=200).send("right", colour=GREEN, brightness=100)
    lit = {"left": Look(RED, 100), "right": Look(GREEN, 50)}
    assert dark.send(CHAIN, brightness=100).picture() == DARK | lit


def test_row_6_a_brightness_lights_all_of_a_chain_without_a_remembered_picture(dark):
    assert dark.send(CHAIN, brightness=7).picture() == everywhere(2700, 7)


def test_row_7_a_bare_on_brings_back_a_picture_of_only_zones(dark):
    dark.send("left", colour=RED).send(CHAIN, on=False)
    assert dark.send(CHAIN).picture() == DARK | {"left": Look(RED)}


def test_row_7_a_bare_on_lights_the_dark_pixels_and_keeps_lit_zones(mixed):
    assert mixed.send(CHAIN).picture() == MIXED | {"middle": Look(BLUE, 200)}


def test_row_7_lighting_a_zone_forgets_the_remembered_picture(mixed):
    mixed.send(CHAIN, on=False).send("middle", colour=GREEN).send("middle", on=False)
    assert mixed.send(CHAIN).picture() == everywhere(BLUE, 200)


def test_row_8_off_does_nothing_to_a_zone_that_follows_a_dark_chain(mixed):
    mixed.send(CHAIN, on=False).send("right", on=False)
    assert mixed.follows("right")
    assert mixed.send(CHAIN).picture() == MIXED


def test_row_9_a_zone_goes_back_to_following(mixed):
    assert mixed.send("left", effect="Follow chain").picture() == MIXED | {"left": Look(BLUE, 200)}
    assert mixed.says("left") == Look(BLUE, 200, "Follow chain")


def test_row_9_following_lights_the_chain_and_no_other_zone(dark):
    lit = {CHAIN: Look(2700), "left": Look(2700)}
    assert dark.send("left", effect="Follow chain").picture() == DARK | lit


def test_row_10_a_zone_shows_its_chains_effect_at_its_own_brightness(mixed):
    mixed.send(CHAIN, effect="Comet + Zones").send("left", effect="Chain's effect")
    assert mixed.picture()["left"] == Look(BLUE, 100, "Comet")
    assert mixed.says("left") == Look(BLUE, 100, "Chain's effect")
    mixed.send(CHAIN, effect="Chase + Zones", colour=GREEN)
    assert mixed.picture()["left"] == Look(GREEN, 100, "Chase")


def test_row_10_borrowing_lights_the_chain_and_no_other_zone(dark):
    dark.send("left", effect="Chain's effect", brightness=9)
    assert dark.picture() == DARK | {CHAIN: Look(2700), "left": Look(2700, 9)}


def test_row_11_a_zones_own_settings_start_as_its_chains(mixed):
    dimmed, green = mixed.copy().send("right", brightness=5), mixed.send("right", colour=GREEN)
    assert dimmed.picture() == MIXED | {"right": Look(BLUE, 5)}
    assert green.picture() == MIXED | {"right": Look(GREEN, 200)}


def test_row_11_a_colour_does_not_end_a_zones_long_fade_out(mixed):
    mixed.send("left", on=False).has_faded_to("left", 40)
    assert mixed.send("left", colour=GREEN).picture() == MIXED | {"left": None}
    assert mixed.send("left").picture() == MIXED | {"left": Look(GREEN, 100)}


def test_a_dimmed_zone_keeps_its_part_of_an_effect_until_it_gets_a_colour(dark):
    dark.send(CHAIN, effect="Comet", colour=BLUE).send("left", brightness=50)
    assert dark.says("left") == Look(BLUE, 50, "Chain's effect")
    assert dark.send("left", colour=RED).says("left") == Look(RED, 50, "Comet")


def test_a_zone_runs_its_own_copy_of_an_effect_while_the_chain_is_dark(dark):
    dark.send(CHAIN, effect="Comet").send(CHAIN, on=False).send("left")
    assert dark.says("left") == Look(2700, 255, "Comet")


@pytest.mark.parametrize("effect", ["Fire", "Pixels"])
def test_a_light_has_no_colour_under_a_palette_or_a_painting_and_a_colour_ends_those(dark, effect):
    assert dark.send(CHAIN, effect=effect).says(CHAIN) == Look(None, 255, effect)
    assert dark.send(CHAIN, colour=RED).says(CHAIN) == Look(RED)


def test_a_chain_reports_its_own_settings_or_else_its_brightest_zone(mixed):
    mixed.send("right", colour=GREEN, brightness=250)
    assert mixed.says(CHAIN) == Look(BLUE, 200, "Solid + Zones")
    assert mixed.send(CHAIN, effect="Zones").says(CHAIN) == Look(GREEN, 250, "Zones")


@pytest.mark.parametrize("name", ["No such effect", "Zones", "Follow chain", "Chain's effect"])
def test_a_chain_without_zones_ignores_an_effect_that_it_does_not_have(name):
    plain = Lights().send(CHAIN, effect="Comet")
    assert plain.send(CHAIN, effect=name).says(CHAIN) == Look(2700, 255, "Comet")


@pytest.mark.parametrize(
    ("command", "picture"),
    [
        ({"on": False}, DARK),
        ({"colour": GREEN}, everywhere(GREEN, 200)),
        ({"effect": "Comet"}, everywhere(BLUE, 200, "Comet")),
        ({"brightness": 60}, everywhere(BLUE, 60) | {"left": Look(RED, 60)}),
        ({}, MIXED | {"middle": Look(BLUE, 200)}),
    ],
)
def test_a_call_to_the_whole_area_has_the_documented_result(mixed, command, picture):
    assert mixed.send_as_one_call(ALL[::-1], **command).picture() == picture
