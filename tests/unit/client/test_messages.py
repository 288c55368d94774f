"""Making sense of what a bridge says, and cutting what it is sent to size."""

import re

import pytest

from custom_components.brighttek.client import (
    Action,
    NoRowError,
    RefusedError,
    Signal,
    Status,
    bundle,
)
from custom_components.brighttek.const import Kind, Relation
from custom_components.brighttek.features.pictures.placing import cut
from custom_components.brighttek.features.signals import fitted
from tests.support.rig import ROOT


def test_every_action_of_the_client_is_in_the_protocol():
    documented = re.findall(r"^\| `(\w+)` \|", (ROOT / "docs/protocol.md").read_text(), re.M)
    assert {*Action, *Relation} - set(documented) == set()


@pytest.mark.parametrize(
    ("error", "may_pass"),
    [
        (RefusedError("no_memory: 5000"), True),
        (RefusedError("no_memory: 5001"), False),
        (RefusedError("no_memory"), False),
        (RefusedError("budget: 10"), False),
        (NoRowError("no_memory: 10"), False),
    ],
)
def test_only_a_small_lack_of_memory_is_worth_a_retry(error, may_pass):
    assert error.may_pass is may_pass


def test_firmware_1_0_shows_its_psram_by_its_free_memory():
    large, small = (Status(1, "1.0.0", "", 0, "ESP32", free_bytes=n) for n in (4_000_000, 90_000))
    assert (large.is_first_release, large.has_psram, large.runs_endless) == (True, True, True)
    assert (small.has_psram, small.runs_endless) == (False, False)


def test_one_number_is_another_kind_for_the_bridge_than_for_a_light():
    assert (Kind.FAULTS.key(), Kind.SIGNALS.key(4)) == (13, 4 * 16 + 13)
    assert (Kind.of(13), Kind.of(4 * 16 + 13)) == (Kind.FAULTS, Kind.SIGNALS)


def test_a_firmwares_mpy_version_is_that_of_its_machine_code():
    assert bundle.mpy_version({"plain": b"M\x06\x00", "viper": b"M\x06\x2b"}) == "6.3"


def test_a_signal_is_cut_off_at_the_end_of_a_shortened_chain():
    signal = Signal("Door", [(0, 2), (8, 5), (10, 1)], (255, 0, 0), 255, "steady")
    assert fitted(signal, 10).runs == [(0, 2), (8, 2)]


def test_a_picture_is_black_past_its_end():
    assert cut(b"a" * 6 + b"b" * 6, 1, 2) == b"b" * 6 + bytes(6)
