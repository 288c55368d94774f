"""Settings as the layout that a bridge gets, and back."""

import json

import pytest

from custom_components.brighttek.leds import profile
from tests.support.rig import PACKAGES, chain

STEP_NS = 25


def line_of(settings):
    return profile.layout([settings], 0, STEP_NS).lines[0]


def test_a_profile_has_the_parts_figures_in_the_bridges_units():
    shelf = chain(zones=[("Left", 10, 19)], supply_v=4.8, transition_s=0.5, red_ma=10.0004)
    expected = {
        "pulses_ns": [300, 625, 625, 300],
        "reset_us": 100,
        "order": "GRB",
        "bits": 8,
        "channel_ua": [10_001, 14_400, 14_400],  # A budget must round up.
        "idle_ua": 1000,
        "supply_mv": 4800,
        "transition_ms": 500,
        "zones": [[400, "Left", 10, 10]],
    }
    assert expected.items() <= json.loads(line_of(shelf)).items()


@pytest.mark.parametrize(
    ("key", "changes"),
    [
        ("background", {"output": "uart"}),
        ("power", {"power_pin": 6}),
        ("span_budget", {"span_budget": True}),
        ("stream", {"ddp_offset": 0, "stream_wakes": True}),
    ],
)
def test_what_is_off_is_left_out_so_that_old_layouts_keep_their_digest(key, changes):
    assert key in profile.profile(chain(**changes), STEP_NS)
    assert key not in profile.profile(chain(stream_wakes=True), STEP_NS)


def test_the_2020_has_a_bit_time_and_clock_pins_in_place_of_pulses():
    made = profile.profile(chain("2020", rate_khz=1600, output="auto"), STEP_NS)
    assert (made["bit_ns"], made["clock_pins"], made["bits"]) == (625, (17, 18), 16)
    assert not {"pulses_ns", "background"} & made.keys()


def test_the_digest_follows_the_content_and_not_the_order():
    shelf, desk = chain(), chain(name="Desk", pin=5)
    same, also_same, *others = (
        profile.layout(chains, budget_ma, STEP_NS).digest
        for chains, budget_ma in (
            ([shelf, desk], 0),
            ([desk, shelf], 0),
            ([shelf, desk], 900),
            ([shelf], 0),
        )
    )
    assert same == also_same
    assert len({same, *others}) == 3


@pytest.mark.parametrize("part", PACKAGES)
def test_a_chain_is_imported_from_its_profile_as_it_was(part):
    changes = {"trim": (90, 100, 70), "reversed": True, "power_pin": 6, "artnet_universe": 0}
    original = chain(part, name="Zoë 🏠", zones=[("Left", 0, 9)], **changes)
    assert "🏠" in line_of(original)
    assert profile.imported(line_of(original)) == original


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (None, "another program"),
        ({"version": 1}, "another program"),
        ({"version": 2}, "a newer release"),
        ({"version": 1, "part_number": "WS2812"}, "is not one of"),
    ],
)
def test_a_profile_that_we_did_not_make_is_not_imported(source, message):
    foreign = json.loads(line_of(chain())) | {"source": source}
    with pytest.raises(ValueError, match=message):
        profile.imported(json.dumps(foreign))
