"""Which formula or palette a full bridge unloads."""

from custom_components.brighttek.client import LightState, Own, OwnKind
from custom_components.brighttek.const import Kind
from custom_components.brighttek.features.library.room import Spare, Wish, find_spare

FIRST, SECOND, NEW = (Own(OwnKind.EFFECT, name) for name in ("First", "Second", "New"))


def light(light_id, effect, on=True):
    return {Kind.LIGHT.key(light_id): LightState(on, 255, (0, 0, 0), 2700, False, True, effect)}


def spare(states, wished_for=(9,), just_chosen=(), held=(FIRST, SECOND)):
    return find_spare(held, states, [Wish(NEW, wished_for)], set(just_chosen), 2)


def test_what_no_light_uses_goes_before_what_a_dark_light_has():
    assert spare(light(1, "First", on=False)) == Spare(SECOND, frozenset())


def test_a_dark_light_loses_its_effect_and_a_lit_one_does_not():
    states = light(1, "First + Zones") | light(2, "Second", on=False)
    assert spare(states) == Spare(SECOND, frozenset({2}))


def test_a_lit_light_gives_its_effect_up_only_for_the_one_that_it_is_about_to_get():
    states = light(1, "First") | light(2, "Second")
    assert spare(states) is None
    assert spare(states, wished_for=(2,)) == Spare(SECOND, frozenset())


def test_what_a_scene_has_just_chosen_stays_on_a_dark_light():
    states = light(1, "First") | light(2, "Second", on=False)
    assert spare(states, just_chosen=[SECOND]) is None


def test_a_new_effect_does_not_free_a_lights_palette():
    states = light(1, "First") | {Kind.PALETTE.key(1): "Flag"}
    held = FIRST, Own(OwnKind.PALETTE, "Flag")
    assert spare(states, wished_for=(1,), held=held) == Spare(FIRST, frozenset())
