"""What holds for a chain and its zones after any commands, over seeded random sequences."""

import itertools
import random

import pytest

from .adapter import CHAIN, Lights

ALL = (CHAIN, "left", "right")
ORDERS = list(itertools.permutations(ALL))
COLOURS = ((255, 0, 0), (0, 255, 0), (0, 0, 255), 2000, 5000)
EFFECTS = ("off", "Comet", "Fire")
CHAIN_EFFECTS = (*EFFECTS, "Zones", "Solid + Zones", "Comet + Zones", "Fire + Zones")
ZONE_EFFECTS = (*EFFECTS, "Follow chain", "Chain's effect")
STORIES = 300


def a_command(luck, effects=EFFECTS):
    if luck.random() < 0.25:
        return {"on": False}
    fields = {
        "brightness": luck.randint(1, 255),
        "colour": luck.choice(COLOURS),
        "effect": luck.choice(effects),
    }
    return {name: value for name, value in fields.items() if luck.random() < 0.35}


def tell_a_story(lights, luck):
    """Send some random commands, and return them."""
    story = []
    for name in luck.choices(ALL, k=luck.randint(1, 8)):
        story.append((name, a_command(luck, CHAIN_EFFECTS if name == CHAIN else ZONE_EFFECTS)))
        lights.send(name, **story[-1][1])
    return story


@pytest.fixture
def luck(request):
    return random.Random(request.node.name)


@pytest.fixture
def states(luck):
    """Return many sets of lights, each with the commands that it has had."""
    many = [Lights(*ALL[1:]) for _ in range(STORIES)]
    return [(lights, tell_a_story(lights, luck)) for lights in many]


def is_lit(lights):
    return any(lights.picture().values())


def test_lights_say_what_shows(states):
    for lights, story in states:
        picture = lights.picture()
        for zone in ALL[1:]:
            said, shown = lights.says(zone), picture[zone]
            assert (said and said[:2]) == (shown and shown[:2]), story
        said, lit = lights.says(CHAIN), [look for look in picture.values() if look]
        leader = picture[CHAIN] or max(lit, key=lambda look: look.brightness, default=None)
        assert (said and said[:2]) == (leader and leader[:2]), story


def test_off_and_a_bare_on_bring_back_the_picture(states, luck):
    for lights, story in states:
        picture = lights.picture()
        for _ in range(luck.randint(1, 2)):
            if luck.random() < 0.5:
                lights.send(CHAIN, on=False)
            else:
                lights.send_as_one_call(luck.choice(ORDERS), on=False)
            assert not is_lit(lights), story
        lights.send(CHAIN)
        assert is_lit(lights), story
        assert lights.picture() == picture or not any(picture.values()), story


def test_a_colour_to_the_chain_shows_on_every_pixel(states, luck):
    for lights, story in states:
        colour = luck.choice(COLOURS)
        (look,) = set(lights.send(CHAIN, colour=colour).picture().values())
        assert look.colour == colour, story


def test_a_plain_command_to_a_zone_changes_no_other_pixel(states, luck):
    for lights, story in states:
        before, command = lights.picture(), a_command(luck)
        after = lights.send("left", **command).picture()
        assert after | {"left": None} == before | {"left": None}, (story, command)
        assert bool(after["left"]) == command.get("on", True), (story, command)


def test_dimming_the_chain_brightens_lights_darkens_and_recolours_no_pixel(states, luck):
    for lights, story in states:
        if not is_lit(lights):
            continue
        before, wanted = lights.picture(), luck.randint(1, lights.says(CHAIN).brightness)
        after = lights.send(CHAIN, brightness=wanted).picture()
        assert lights.says(CHAIN).brightness == wanted, story
        for name, old in before.items():
            if old:
                assert 1 <= after[name].brightness <= old.brightness, story
                assert after[name]._replace(brightness=old.brightness) == old, story
            else:
                assert after[name] is None, story


def test_one_call_has_one_result_in_any_order(states, luck):
    for lights, story in states:
        command = a_command(luck)
        results = [lights.copy().send_as_one_call(order, **command) for order in ORDERS]
        seen = [(each.picture(), [each.says(name) for name in ALL]) for each in results]
        assert seen == seen[:1] * len(ORDERS), (story, command)
        for look in results[0].picture().values():
            assert bool(look) == command.get("on", True), (story, command)
            if "brightness" in command:
                assert look.brightness == command["brightness"], (story, command)


def as_a_scene_sends(said):
    if not said:
        return {"on": False}
    return {"brightness": said.brightness, "colour": said.colour, "effect": said.effect or "off"}


def test_the_reported_states_restore_the_picture_from_any_state_and_in_any_order(states, luck):
    for lights, story in states:
        picture = lights.picture()
        scene = {name: as_a_scene_sends(lights.says(name)) for name in ALL}
        between = tell_a_story(lights, luck)
        for order in ORDERS:
            restored = lights.copy()
            for name in order:
                restored.send(name, **scene[name])
            assert restored.picture() == picture, (story, between, order)
