"""How the names of effects, palettes and pictures are compared and cleaned."""

import pytest

from custom_components.brighttek.text import effect_names, markdown


@pytest.mark.parametrize("typed", ["Colour loop", "colorloop", " COLOUR_LOOP ", "color-loop"])
def test_a_name_is_found_whatever_its_case_spacing_and_spelling(typed):
    assert effect_names.find(typed, ["Comet", "Colour loop"]) == "Colour loop"


def test_accents_count_but_not_how_they_are_encoded():
    assert effect_names.find("Cafe\u0301", ["Cafe", "Caf\xe9"]) == "Caf\xe9"
    assert effect_names.find("Com", ["Comet"]) is None


def test_a_name_is_stored_with_single_spaces_and_composed_letters():
    assert effect_names.clean(" Cafe\u0301 \t lights\n") == "Caf\xe9 lights"
    assert effect_names.clean("x" * 40) == "x" * 40


@pytest.mark.parametrize("typed", ["", " ", "_-", "x" * 41, "a\x1bb", "a\ud800"], ids=ascii)
def test_some_texts_cannot_be_a_name(typed):
    assert effect_names.clean(typed) is None


def test_the_words_of_a_lights_state_are_reserved():
    reserved = [
        "OFF",
        "none",
        "Solid",
        "pixels",
        "follow_chain",
        "Zones",
        "chain's fire",
        "A+zones",
    ]
    free = ["Office", "Solid gold", "Time zones", "Chains"]
    assert list(filter(effect_names.is_reserved, reserved + free)) == reserved


def test_a_name_in_a_dialog_has_its_markdown_escaped():
    assert markdown.plain("*Zoë* <b> [1]_`\\") == r"\*Zoë\* \<b\> \[1\]\_\`\\"
