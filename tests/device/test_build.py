"""What goes on the board."""

import re

import pytest

from bridge_firmware import build
from bridge_firmware.device.bridge import PROTOCOL
from custom_components.brighttek import const
from custom_components.brighttek.leds import catalogue

SOURCES = {path: path.read_text() for path in build.DEVICE.rglob("*.py")}


@pytest.mark.parametrize(("architecture", "number"), [("xtensawin", 10), ("rv32imc", 11)])
def test_all_of_it_compiles_for_the_chips(architecture, number):
    files = build.firmware(architecture)
    files["main.mpy"] = build.compile_source("main", build.loader().decode(), architecture)
    assert len(files) == len(SOURCES)
    assert all(content[:2] == b"M\x06" for content in files.values())
    assert files["bridge/render/limit.mpy"][2] >> 2 == number


def test_a_file_that_does_not_compile_is_named():
    with pytest.raises(build.BuildError, match="odd does not compile for rv32imc"):
        build.compile_source("odd", "def", "rv32imc")


def test_it_knows_no_part_and_no_simulator():
    words = "|".join(["simulat", r"sys\.platform", *(part.number for part in catalogue.PARTS)])
    assert [path for path, text in SOURCES.items() if re.search(words, text, re.I)] == []


def test_both_halves_speak_the_same_protocol():
    assert PROTOCOL == const.PROTOCOL
