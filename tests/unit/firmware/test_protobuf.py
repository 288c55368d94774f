"""The firmware's protobuf, against the library that Home Assistant talks to it with."""

import random
import struct

import pytest
from aioesphomeapi import api_pb2

from .adapter import decode, encode, start_field


@pytest.mark.parametrize("length", [0, 1, 127, 128, 16_384])
def test_what_is_encoded_is_read_by_the_library(length):
    name = "é" * length
    data = encode(-2, 0xFFFFFFFF, 3, name, 9, 153.5, 11, ["Fire", b"Ice"], 12, (11, 35), 13, True)
    assert api_pb2.ListEntitiesLightResponse.FromString(data) == api_pb2.ListEntitiesLightResponse(
        key=0xFFFFFFFF,
        name=name,
        min_mireds=153.5,
        effects=["Fire", "Ice"],
        supported_color_modes=[11, 35],
        disabled_by_default=True,
    )
    assert start_field(3, 2 * length) + name.encode() == encode(3, name)


@pytest.mark.parametrize("number", [0, 1, 127, 128, 2**14, 2**30, 2**32 - 1])
def test_what_the_library_encodes_is_read(number):
    sent = api_pb2.LightCommandRequest(
        key=number, state=True, brightness=0.25, transition_length=number, effect="Feu 🔥"
    )
    message = decode(sent.SerializeToString())
    assert (message.fixed32(1), message.integer(3), message.integer(15)) == (number, 1, number)
    assert (message.real(5, 0, 1), message.text(19)) == (0.25, "Feu 🔥")
    assert api_pb2.LightCommandRequest.FromString(encode(15, number)).transition_length == number


@pytest.mark.parametrize("data", [b"", encode(2, 7), encode(40, "far"), b"\x09" + bytes(range(8))])
def test_a_field_that_is_absent_or_of_another_type_reads_as_zero(data):
    message = decode(data)
    assert (message.integer(1), message.fixed32(1), message.fixed32(2)) == (0, 0, 0)
    assert (message.real(2, -1, 1), message.text(2), message.text(40)) == (0, "", "")


@pytest.mark.parametrize(("sent", "read"), [(-3.0, 0), (0.5, 0.5), (float("inf"), 1)])
def test_a_float_is_held_to_its_range(sent, read):
    assert decode(encode(1, sent)).real(1, 0, 1) == read


@pytest.mark.parametrize(
    "data",
    [b"\x08", b"\x08\x80", b"\x08" + b"\xff" * 10 + b"\1", b"\x0a\x05abcd", b"\x0d\0\0\0", b"\x0b"],
    ids=["no value", "cut varint", "endless varint", "cut text", "cut float", "group"],
)
def test_a_malformed_message_is_refused(data):
    with pytest.raises(ValueError, match=r"^$"):
        decode(data)


def test_nan_and_text_that_is_not_utf_8_are_refused():
    with pytest.raises(ValueError, match=r"^$"):
        decode(b"\x0d" + struct.pack("<f", float("nan"))).real(1, 0, 1)
    with pytest.raises(UnicodeError):
        decode(encode(1, b"\xff")).text(1)


def test_random_bytes_are_read_or_refused_and_nothing_else():
    luck, outcomes = random.Random(1), set()
    for _ in range(5000):
        try:
            message = decode(luck.randbytes(luck.randint(0, 12)))
            assert 0 <= message.fixed32(1) < 2**32
            outcomes.add("read")
        except ValueError:
            outcomes.add("refused")
    assert outcomes == {"read", "refused"}
